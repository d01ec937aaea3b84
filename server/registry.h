// A server's languages and documents, by name. It knows no gRPC.

#ifndef HEDGEROW_SERVER_REGISTRY_H_
#define HEDGEROW_SERVER_REGISTRY_H_

#include <cstdint>
#include <map>
#include <memory>
#include <mutex>
#include <string>
#include <string_view>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "hedgerow/v1/service.pb.h"
#include "server/host.h"
#include "server/hosted_document.h"
#include "server/store/store.h"

namespace hedgerow::server {

// Thread-safe. No lock of its own is held during a compile, a load or an edit,
// so different documents do not wait for each other. Compiles and loads heed
// the thread's CancellationScope.
class Registry {
 public:
  // Gives a Load call's next message; false after the last.
  using LoadReader = absl::FunctionRef<bool(v1::LoadRequest&)>;

  // Reads back all that `store` holds, and writes nothing unless that succeeds.
  // With a null store, all stays in memory.
  static absl::StatusOr<std::unique_ptr<Registry>> Open(
      const HostOptions& options, std::unique_ptr<Store> store);

  absl::StatusOr<v1::Language> AddLanguage(
      const v1::AddLanguageRequest& request);
  absl::StatusOr<v1::Language> GetLanguage(const std::string& name) const;
  v1::ListLanguagesResponse ListLanguages() const;
  absl::Status RemoveLanguage(const std::string& name);

  absl::StatusOr<Outcome> Create(const v1::CreateRequest& request);
  // `notes`, if given, gets the warnings about a language that a DOCTYPE gave.
  absl::StatusOr<Outcome> Load(LoadReader read,
                               std::vector<std::string>* notes = nullptr);
  // The result must not outlive the registry.
  absl::StatusOr<std::shared_ptr<HostedDocument>> Find(
      const std::string& name) const;
  absl::StatusOr<v1::ListResponse> List() const;
  absl::Status Drop(const std::string& name);

  const Limits& limits() const { return host_.options.limits; }
  uint64_t memory_used() const { return host_.memory.used(); }
  bool durable() const { return host_.journal != nullptr; }

 private:
  struct LanguageEntry {
    int64_t id = 0;
    std::shared_ptr<const Language> language;
    v1::Language summary;
  };
  struct DocumentEntry {
    std::string language;
    std::shared_ptr<HostedDocument> document;  // Null while it is being made.
  };
  using Builder = absl::FunctionRef<absl::StatusOr<std::unique_ptr<Document>>(
      const DocumentIdentity&, MemoryAccount&)>;

  explicit Registry(const HostOptions& options) : host_(options) {}

  absl::Status RestoreAll(const std::vector<Extent>& extents);
  absl::Status RestoreLanguage(int64_t id, std::string_view bytes);
  // Gives the id of its snapshot.
  absl::StatusOr<int64_t> RestoreDocument(int64_t id, std::string_view bytes);

  absl::StatusOr<LanguageEntry> FindLanguage(const std::string& name) const;
  // Takes the name, and fills in the language and the options that the server
  // decides.
  absl::Status Reserve(DocumentIdentity& identity);
  absl::StatusOr<Outcome> Make(DocumentIdentity identity, Builder build);

  Host host_;
  // Held from checking that a language may be added or removed until that is
  // done. Comes before mutex_.
  std::mutex language_changes_;
  mutable std::mutex mutex_;
  // Guarded by mutex_:
  std::map<std::string, LanguageEntry> languages_;
  std::map<std::string, DocumentEntry> documents_;
};

}  // namespace hedgerow::server

#endif  // HEDGEROW_SERVER_REGISTRY_H_
