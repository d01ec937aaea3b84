#include "core/document/tree/loader.h"

#include <algorithm>
#include <optional>
#include <set>
#include <utility>

#include "core/base/status.h"
#include "core/document/tree/advice.h"
#include "core/document/tree/draft.h"
#include "core/document/tree/snapshot.h"
#include "core/document/tree/tree_document.h"
#include "core/languages/dtd/dtd_schema.h"
#include "core/xml/relay.h"

namespace hedgerow::tree {
namespace {

absl::StatusOr<std::unique_ptr<Document>> Build(
    std::unique_ptr<Labeller> labeller, Surroundings surroundings,
    const Algorithm& algorithm, Draft draft, uint64_t next_number) {
  auto document = std::make_unique<TreeDocument>(
      std::move(labeller), std::move(surroundings), algorithm);
  RETURN_IF_ERROR(document->Load(std::move(draft), next_number));
  return document;
}

// The files that a document names.
class LoadFiles final : public xml::FileSource {
 public:
  explicit LoadFiles(LoadSource& source)
      : files_(std::move(source.named)), fetch_(std::move(source.fetch)) {}

  absl::StatusOr<std::string_view> Read(
      const xml::FileReference& reference) override {
    const std::string identifier = reference.Identifier();
    if (!files_.contains(identifier)) {
      if (!fetch_) return xml::MissingFileError(reference);
      ASSIGN_OR_RETURN(files_[identifier], fetch_(reference));
    }
    if (in_prolog_) read_in_prolog_.insert(identifier);
    return files_[identifier];
  }

  void EndProlog() { in_prolog_ = false; }
  // Those that the prolog read, which a snapshot needs.
  NamedFiles TakeDtdFiles() {
    std::erase_if(files_, [&](const auto& file) {
      return !read_in_prolog_.contains(file.first);
    });
    return std::move(files_);
  }

 private:
  NamedFiles files_;
  decltype(LoadSource::fetch) fetch_;
  std::set<std::string> read_in_prolog_;
  bool in_prolog_ = true;
};

class Loader final : public DocumentLoader, private xml::DocumentHandler {
 public:
  Loader(std::shared_ptr<const Language> language, LoadSource source,
         const Algorithm& algorithm)
      : language_(
            std::static_pointer_cast<const TreeLanguage>(std::move(language))),
        algorithm_(algorithm),
        files_(source),
        surroundings_{.file_name = std::move(source.file_name)},
        reader_(surroundings_.file_name, source.encoding, files_, *this) {}

  absl::Status Feed(std::string_view bytes) override {
    absl::Status fed = reader_.Feed(bytes);
    if (!fed.ok()) RETURN_IF_ERROR(Drain());
    return fed;
  }

  absl::StatusOr<std::unique_ptr<Document>> Finish() override {
    RETURN_IF_ERROR(FinishReading());
    SteadyVector<Element>& elements = builder_->draft().elements;
    for (size_t i = 0; i < elements.size(); ++i) elements[i].number = i + 1;
    return Assemble(elements.size() + 1);
  }

  absl::StatusOr<std::unique_ptr<Document>> FinishAs(SnapshotHeader header) {
    RETURN_IF_ERROR(FinishReading());
    surroundings_.flaws = std::move(header.flaws);
    SteadyVector<Element>& elements = builder_->draft().elements;
    if (elements.size() != header.nodes.size()) {
      return absl::DataLossError("its header counts other nodes than its XML");
    }
    for (size_t i = 0; i < elements.size(); ++i) {
      elements[i].number = header.nodes[i].number;
      elements[i].line = header.nodes[i].line;
    }
    return Assemble(header.next_number);
  }

 private:
  absl::Status Drain() { return relay_ ? relay_->Drain() : absl::OkStatus(); }
  absl::Status FinishReading() {
    absl::StatusOr<xml::Ending> ending = reader_.Finish();
    RETURN_IF_ERROR(Drain());
    ASSIGN_OR_RETURN(surroundings_.ending, std::move(ending));
    return absl::OkStatus();
  }

  absl::StatusOr<const xml::Dtd*> Begin(std::string prolog,
                                        xml::Dtd dtd) override {
    surroundings_.prolog = std::move(prolog);
    files_.EndProlog();
    std::shared_ptr<const xml::Dtd> doctype;
    if (language_ == nullptr) {
      ASSIGN_OR_RETURN(const std::shared_ptr<const Schema> schema,
                       CompileDoctype(surroundings_.file_name, std::move(dtd)));
      doctype = {schema, schema->dtd()};
      language_ = schema;
    } else {
      // A DTD that is named as the language stands in for a missing one.
      const Schema* schema = language_->schema();
      if (!dtd.missing_subset.ok() && schema != nullptr &&
          schema->dtd() != nullptr) {
        const xml::Dtd& named = *schema->dtd();
        dtd.entities.insert(named.entities.begin(), named.entities.end());
        dtd.attributes.insert(named.attributes.begin(), named.attributes.end());
      }
      doctype = std::make_shared<xml::Dtd>(std::move(dtd));
    }
    labeller_ = std::make_unique<Labeller>(language_, doctype);
    builder_.emplace(*labeller_, labeller_->outermost(),
                     algorithm_.options.memory_budget);
    relay_.emplace(surroundings_.file_name, *builder_);
    return doctype.get();
  }
  absl::Status Open(std::string_view before, const xml::Tag& tag) override {
    return relay_->Open(before, tag);
  }
  void Close(std::string_view before) override { relay_->Close(before); }

  absl::StatusOr<std::unique_ptr<Document>> Assemble(uint64_t next_number) {
    surroundings_.dtd_files = files_.TakeDtdFiles();
    return Build(std::move(labeller_), std::move(surroundings_), algorithm_,
                 std::move(builder_->draft()), next_number);
  }

  std::shared_ptr<const TreeLanguage> language_;
  Algorithm algorithm_;
  LoadFiles files_;
  Surroundings surroundings_;
  std::unique_ptr<Labeller> labeller_;
  std::optional<DraftBuilder> builder_;
  std::optional<xml::Relay> relay_;
  xml::Reader reader_;
};

// A schema may supply the root's namespace or, if it allows only one root, all
// of its label.
absl::StatusOr<std::string> CompleteRoot(const Schema* schema,
                                         const std::string& root) {
  std::vector<std::string> labels;
  if (schema != nullptr) labels = RootLabels(*schema, xml::Scope());
  if (std::count(labels.begin(), labels.end(), root) > 0) return root;
  std::erase_if(labels, [&](const std::string& label) {
    return label.ends_with('*') ||
           !(root.empty() || label.ends_with("}" + root));
  });
  if (labels.size() == 1) return labels[0];
  if (!root.empty()) return root;
  return absl::InvalidArgumentError(
      "a tree needs a label for its root; name one with --root");
}

}  // namespace

absl::StatusOr<std::unique_ptr<Document>> Create(
    std::shared_ptr<const Language> language, const std::string& root,
    const DocumentOptions& options) {
  ASSIGN_OR_RETURN(const Algorithm algorithm, ChooseAlgorithm(options));
  auto labeller = std::make_unique<Labeller>(
      std::static_pointer_cast<const TreeLanguage>(std::move(language)),
      std::make_shared<xml::Dtd>());
  ASSIGN_OR_RETURN(const std::string label,
                   CompleteRoot(labeller->schema(), root));
  DraftBuilder builder(*labeller, labeller->outermost(), options.memory_budget);
  RETURN_IF_ERROR(builder.AddLeaf(label));
  builder.draft().elements[0].number = 1;
  return Build(std::move(labeller), {}, algorithm, std::move(builder.draft()),
               2);
}

absl::StatusOr<std::unique_ptr<DocumentLoader>> StartLoad(
    std::shared_ptr<const Language> language, LoadSource source,
    const DocumentOptions& options) {
  ASSIGN_OR_RETURN(const Algorithm algorithm, ChooseAlgorithm(options));
  return std::make_unique<Loader>(std::move(language), std::move(source),
                                  algorithm);
}

absl::StatusOr<std::unique_ptr<Document>> Restore(
    std::shared_ptr<const Language> language, std::string_view snapshot,
    const DocumentOptions& options) {
  ASSIGN_OR_RETURN(const Algorithm algorithm, ChooseAlgorithm(options));
  ASSIGN_OR_RETURN(SnapshotHeader header, ReadSnapshotHeader(snapshot));
  Loader loader(std::move(language),
                {.file_name = header.file_name,
                 .encoding = "UTF-8",
                 .named = std::move(header.dtd_files)},
                algorithm);
  const absl::Status fed = loader.Feed(snapshot);
  auto document = fed.ok() ? loader.FinishAs(std::move(header)) : fed;
  if (absl::IsDataLoss(document.status()) ||
      FaultOf(document.status()) == Fault::kUnreadableDocument) {
    return absl::DataLossError("the snapshot is damaged: " +
                               std::string{document.status().message()});
  }
  return document;
}

}  // namespace hedgerow::tree
