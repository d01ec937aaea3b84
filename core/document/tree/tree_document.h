// A Document that is a tree of XML elements.

#ifndef HEDGEROW_CORE_DOCUMENT_TREE_TREE_DOCUMENT_H_
#define HEDGEROW_CORE_DOCUMENT_TREE_TREE_DOCUMENT_H_

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "core/base/source_files.h"
#include "core/document/document.h"
#include "core/document/tree/element_tree.h"
#include "core/xml/reader.h"

namespace hedgerow::tree {

// What a file had around its root element.
struct Surroundings {
  std::string file_name;
  NamedFiles dtd_files;  // Those that the prolog reads.
  std::string prolog;
  xml::Ending ending;
  std::vector<xml::Flaw> flaws;  // Those that a stored snapshot lists.
};

struct Algorithm {
  std::string_view name;  // Static storage.
  trees::ZoneOptions options;
  pram::Mode mode = pram::Mode::kMetered;
};
// INVALID_ARGUMENT for an algorithm that does not take trees.
absl::StatusOr<Algorithm> ChooseAlgorithm(const DocumentOptions& options);

class TreeDocument final : public Document {
 public:
  TreeDocument(std::unique_ptr<Labeller> labeller, Surroundings surroundings,
               const Algorithm& algorithm);
  // See ElementTree::Load.
  absl::Status Load(Draft draft, uint64_t next_number);

  Footprint footprint() const override;
  void SetMemoryBudget(size_t bytes) override { tree_.SetBudget(bytes); }
  // Null if a language was named.
  const Language* DoctypeLanguage() const;

  void Reclaim() override;
  absl::Status Snapshot(std::string& bytes) override;
  void Export(absl::FunctionRef<bool(std::string_view)> write) override;
  absl::StatusOr<std::vector<Problem>> Explain(size_t limit) override;
  std::string QuickReason() override;
  absl::StatusOr<std::vector<std::string>> Suggest(
      const NodeAddress& parent,
      const std::optional<NodeAddress>& before) override;
  std::vector<std::string> Labels() override;
  absl::StatusOr<std::string> Draw(const DrawOptions& options) override;

 private:
  struct Gap {
    Node parent;
    Node before;
  };

  absl::StatusOr<Effect> Run(Processor& p, const Operation& operation) override;
  std::string_view algorithm() const override { return algorithm_; }
  void DescribeStorage(Description& description) const override;
  absl::Status OnBegin() override;
  absl::Status OnCommit(Processor& p) override;
  absl::Status OnRollback(Processor& p) override;

  bool IsValid(Processor& p) const {
    return flaws_.empty() && tree_.IsValid(p);
  }
  absl::StatusOr<Gap> LocateGap(Processor& p, const NodeAddress& parent,
                                const std::optional<NodeAddress>& before) const;
  absl::Status Edit(Processor& p, const op::RelabelNode& edit);
  absl::Status Edit(Processor& p, const op::AddChild& edit);
  absl::Status Edit(Processor& p, const op::DeleteNode& edit);
  absl::Status Edit(Processor& p, const op::SetAttribute& edit);
  absl::Status Edit(Processor& p, const op::RemoveAttribute& edit);
  absl::Status Edit(Processor& p, const op::SetText& edit);

  std::string_view algorithm_;
  Surroundings surroundings_;
  size_t surrounding_bytes_ = 0;
  std::vector<xml::Flaw> flaws_;
  ElementTree tree_;
};

}  // namespace hedgerow::tree

#endif  // HEDGEROW_CORE_DOCUMENT_TREE_TREE_DOCUMENT_H_
