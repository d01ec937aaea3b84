#include "server/registry.h"

#include <algorithm>
#include <set>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "core/base/cancellation.h"
#include "core/base/state_limit.h"
#include "core/base/status.h"
#include "core/document/planner.h"
#include "core/languages/compile.h"
#include "proto/convert.h"
#include "server/load.h"
#include "server/log.h"

namespace hedgerow::server {
namespace {

constexpr size_t kMaxNameBytes = 255;

absl::Status CheckName(const char* kind, const std::string& name) {
  if (!name.empty() && name.size() <= kMaxNameBytes &&
      std::none_of(name.begin(), name.end(), absl::ascii_iscntrl)) {
    return absl::OkStatus();
  }
  return absl::InvalidArgumentError(absl::StrFormat(
      "a %s's name has 1 to 255 bytes and no control characters", kind));
}

absl::Status Unknown(const char* kind, const std::string& name) {
  return absl::NotFoundError(absl::StrFormat(R"(there is no %s "%s")", kind,
                                             name.substr(0, kMaxNameBytes)));
}

absl::Status Taken(const char* kind, const std::string& name) {
  return absl::AlreadyExistsError(
      absl::StrFormat(R"(there is already a %s "%s")", kind, name));
}

absl::StatusOr<std::shared_ptr<const Language>> Compile(
    const v1::AddLanguageRequest& request) {
  SourceFiles source{request.file().name(), request.file().content()};
  for (const v1::File& file : request.named_files()) {
    source.named[file.name()] += file.content();
  }
  return CompileLanguage(source, request.start());
}

absl::Status CheckStates(uint64_t states, const Limits& limits) {
  if (states <= limits.max_states) return absl::OkStatus();
  return OverLimit("the language's least number of states", states,
                   "--max-states", limits.max_states);
}

// Runs work that may compile a language. A compile that is stopped blames its
// file, so the true cause goes first.
template <typename Work>
auto WithinLimits(const Limits& limits, const Work& work) -> decltype(work()) {
  StateLimitScope scope(limits.max_states);
  auto result = work();
  RETURN_IF_ERROR(CheckCancelled());
  RETURN_IF_ERROR(CheckStates(scope.reached(), limits));
  return result;
}

// From a CreateRequest or a LoadRequest.
template <typename Request>
DocumentIdentity IdentityOf(const Request& request) {
  DocumentIdentity identity{request.document(), request.language()};
  if (!request.algorithm().empty()) {
    identity.options.algorithm = request.algorithm();
  }
  if (request.has_epsilon()) identity.options.epsilon = request.epsilon();
  return identity;
}

}  // namespace

absl::StatusOr<std::unique_ptr<Registry>> Registry::Open(
    const HostOptions& options, std::unique_ptr<Store> store) {
  std::unique_ptr<Registry> registry(new Registry(options));
  if (store == nullptr) return registry;
  ASSIGN_OR_RETURN(const std::vector<Extent> extents, store->Extents());
  int64_t last_id = 0;
  for (const Extent& extent : extents)
    last_id = std::max(last_id, extent.owner);
  registry->host_.journal =
      std::make_unique<Journal>(std::move(store), last_id + 1);
  RETURN_IF_ERROR(registry->RestoreAll(extents));
  return registry;
}

absl::Status Registry::RestoreAll(const std::vector<Extent>& extents) {
  Journal& journal = *host_.journal;
  std::set<int64_t> owners;
  // What a crash left of loads, snapshots and drops.
  std::vector<Extent> unused;
  for (const Extent& extent : extents) {
    if (extent.kind != RecordKind::kLanguage &&
        extent.kind != RecordKind::kDocument) {
      if (!owners.contains(extent.owner)) unused.push_back(extent);
      continue;
    }
    RETURN_IF_ERROR(journal.store().Scan(
        extent, [&](int64_t, std::string_view bytes) -> absl::Status {
          if (extent.kind == RecordKind::kLanguage) {
            return RestoreLanguage(extent.owner, bytes);
          }
          ASSIGN_OR_RETURN(const int64_t snapshot,
                           RestoreDocument(extent.owner, bytes));
          owners.insert({extent.owner, snapshot});
          return absl::OkStatus();
        }));
  }
  journal.Discard(unused);
  return absl::OkStatus();
}

absl::Status Registry::RestoreLanguage(int64_t id, std::string_view bytes) {
  v1::AddLanguageRequest request;
  RETURN_IF_ERROR(ParseRecord(bytes, request));
  const auto language = Compile(request);
  if (!language.ok()) {
    return absl::DataLossError(
        absl::StrCat("the stored language ", request.name(),
                     " no longer compiles: ", language.status().message()));
  }
  languages_[request.name()] = {
      id, *language, ToProto(request.name(), (*language)->Summary())};
  return absl::OkStatus();
}

absl::StatusOr<int64_t> Registry::RestoreDocument(int64_t id,
                                                  std::string_view bytes) {
  store::v1::DocumentRecord record;
  RETURN_IF_ERROR(ParseRecord(bytes, record));
  DocumentIdentity identity{record.name(), record.language()};
  identity.options.algorithm = record.algorithm();
  identity.options.epsilon = record.epsilon();
  RETURN_IF_ERROR(Reserve(identity));
  ASSIGN_OR_RETURN(documents_[record.name()].document,
                   HostedDocument::Restore(host_, std::move(identity),
                                           std::make_unique<DocumentLog>(
                                               *host_.journal, id, record)));
  return record.snapshot().id();
}

absl::StatusOr<v1::Language> Registry::AddLanguage(
    const v1::AddLanguageRequest& request) {
  const std::string& name = request.name();
  RETURN_IF_ERROR(CheckName("language", name));
  if (FindLanguage(name).ok()) return Taken("language", name);
  LanguageEntry entry;
  ASSIGN_OR_RETURN(entry.language,
                   WithinLimits(limits(), [&] { return Compile(request); }));
  entry.summary = ToProto(name, entry.language->Summary());
  RETURN_IF_ERROR(CheckStates(entry.summary.states(), limits()));

  const std::lock_guard changing(language_changes_);
  if (FindLanguage(name).ok()) return Taken("language", name);
  if (host_.journal) {
    entry.id = host_.journal->NewId();
    RETURN_IF_ERROR(host_.journal->Commit(
        Put{RecordKind::kLanguage, entry.id, 0, request.SerializeAsString()}));
  }
  Log(LogLevel::kInfo, "added the language " + name);
  const std::lock_guard lock(mutex_);
  return (languages_[name] = std::move(entry)).summary;
}

absl::StatusOr<v1::Language> Registry::GetLanguage(
    const std::string& name) const {
  ASSIGN_OR_RETURN(LanguageEntry entry, FindLanguage(name));
  return std::move(entry.summary);
}

v1::ListLanguagesResponse Registry::ListLanguages() const {
  v1::ListLanguagesResponse response;
  const std::lock_guard lock(mutex_);
  for (const auto& entry : languages_) {
    *response.add_languages() = entry.second.summary;
  }
  return response;
}

absl::Status Registry::RemoveLanguage(const std::string& name) {
  const std::lock_guard changing(language_changes_);
  ASSIGN_OR_RETURN(const LanguageEntry entry, FindLanguage(name));
  {
    const std::lock_guard lock(mutex_);
    for (const auto& [user, document] : documents_) {
      if (document.language != name) continue;
      return absl::FailedPreconditionError(absl::StrFormat(
          R"(the document "%s" uses the language "%s"; drop it first)", user,
          name));
    }
  }
  if (host_.journal) {
    RETURN_IF_ERROR(
        host_.journal->Commit(Extent{RecordKind::kLanguage, entry.id}));
  }
  Log(LogLevel::kInfo, "removed the language " + name);
  const std::lock_guard lock(mutex_);
  languages_.erase(name);
  return absl::OkStatus();
}

absl::StatusOr<Outcome> Registry::Create(const v1::CreateRequest& request) {
  if (request.language().empty()) {
    return absl::InvalidArgumentError("a new document needs a language");
  }
  return Make(IdentityOf(request), [&](const DocumentIdentity& identity,
                                       MemoryAccount& /*account*/) {
    return CreateDocument(identity.language, request.root(), identity.options);
  });
}

absl::StatusOr<Outcome> Registry::Load(LoadReader read,
                                       std::vector<std::string>* notes) {
  v1::LoadRequest request;
  if (!read(request)) {
    return absl::InvalidArgumentError("a load needs at least one message");
  }
  return Make(IdentityOf(request), [&](const DocumentIdentity& identity,
                                       MemoryAccount& account) {
    auto document = LoadDocument(request, read, identity, limits(), account);
    const Language* own = document.ok() ? DoctypeLanguage(**document) : nullptr;
    if (own != nullptr && notes != nullptr) *notes = own->Summary().notes;
    return document;
  });
}

absl::StatusOr<std::shared_ptr<HostedDocument>> Registry::Find(
    const std::string& name) const {
  const std::lock_guard lock(mutex_);
  const auto found = documents_.find(name);
  if (found == documents_.end()) return Unknown("document", name);
  if (found->second.document == nullptr) {
    return absl::NotFoundError(absl::StrFormat(
        R"(the document "%s" is still being loaded; try again later)", name));
  }
  return found->second.document;
}

absl::StatusOr<v1::ListResponse> Registry::List() const {
  std::vector<std::shared_ptr<HostedDocument>> documents;
  {
    const std::lock_guard lock(mutex_);
    for (const auto& entry : documents_) {
      if (entry.second.document) documents.push_back(entry.second.document);
    }
  }
  v1::ListResponse response;
  for (const auto& document : documents) {
    auto description = document->Describe();
    if (absl::IsNotFound(description.status())) continue;
    ASSIGN_OR_RETURN(*response.add_documents(), std::move(description));
  }
  return response;
}

absl::Status Registry::Drop(const std::string& name) {
  ASSIGN_OR_RETURN(const auto document, Find(name));
  RETURN_IF_ERROR(document->Drop([&] {
    const std::lock_guard lock(mutex_);
    documents_.erase(name);
  }));
  Log(LogLevel::kInfo, "dropped the document " + name);
  return absl::OkStatus();
}

absl::StatusOr<Registry::LanguageEntry> Registry::FindLanguage(
    const std::string& name) const {
  const std::lock_guard lock(mutex_);
  const auto found = languages_.find(name);
  if (found == languages_.end()) return Unknown("language", name);
  return found->second;
}

absl::Status Registry::Reserve(DocumentIdentity& identity) {
  const std::lock_guard changing(language_changes_);
  if (!identity.language_name.empty()) {
    ASSIGN_OR_RETURN(const LanguageEntry entry,
                     FindLanguage(identity.language_name));
    identity.language = entry.language;
    identity.kind = entry.summary.kind();
  }
  identity.options.mode = host_.options.mode;
  identity.options.memory_budget = host_.memory.available();
  const std::lock_guard lock(mutex_);
  if (!documents_.insert({identity.name, {identity.language_name}}).second) {
    return Taken("document", identity.name);
  }
  return absl::OkStatus();
}

absl::StatusOr<Outcome> Registry::Make(DocumentIdentity identity,
                                       Builder build) {
  const std::string name = identity.name;
  RETURN_IF_ERROR(CheckName("document", name));
  RETURN_IF_ERROR(Reserve(identity));
  Outcome outcome;
  const auto hosted = [&]() -> absl::StatusOr<std::shared_ptr<HostedDocument>> {
    MemoryAccount account(host_.memory);
    ASSIGN_OR_RETURN(auto document, WithinLimits(limits(), [&] {
                       return build(identity, account);
                     }));
    outcome = document->first_outcome();
    return HostedDocument::Adopt(host_, std::move(identity),
                                 std::move(document), std::move(account));
  }();
  if (hosted.ok()) Log(LogLevel::kInfo, "made the document " + name);
  const std::lock_guard lock(mutex_);
  if (!hosted.ok()) {
    documents_.erase(name);
    return hosted.status();
  }
  documents_[name].document = *hosted;
  return outcome;
}

}  // namespace hedgerow::server
