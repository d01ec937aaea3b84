// The front door of the core: a tree or a string that knows after every edit
// whether it belongs to its language.

#ifndef HEDGEROW_CORE_DOCUMENT_DOCUMENT_H_
#define HEDGEROW_CORE_DOCUMENT_DOCUMENT_H_

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "core/document/operation.h"
#include "core/pram/machine.h"

namespace hedgerow {

struct DocumentOptions {
  std::string algorithm = "auto";
  double epsilon = 0.7;
  size_t memory_budget = size_t{4} << 30;
  pram::Mode mode = pram::Mode::kMetered;
};

struct Description {
  uint64_t size = 0;  // Nodes or code points.
  uint64_t revision = 0;
  bool valid = false;
  std::string_view algorithm;  // Static storage.
  int height = 0;
  std::vector<uint64_t> zones_per_level;  // From the top level down.
  uint64_t active_threads = 0;
  uint64_t memory_bytes = 0;
};

// The part of a Description that limits are held against.
struct Footprint {
  uint64_t size = 0;
  uint64_t memory_bytes = 0;
};

struct Problem {
  std::string message;
  std::vector<std::string> expected;
  // In a tree:
  uint64_t node = 0;
  std::string path;
  // In a string:
  std::optional<uint64_t> position;
  uint64_t column = 0;
  // From 1; 0 if unknown.
  uint64_t line = 0;
};

struct DrawOptions {
  std::string title;  // UTF-8.
  // Nodes and closed zones. Drawing costs in proportion to this.
  size_t most_items = 100;
};

// Not thread-safe, not even for reading. A refused operation changes nothing.
class Document {
 public:
  explicit Document(pram::Mode mode) : machine_(mode) {}
  virtual ~Document() = default;

  // Runs one operation on the machine. An edit advances the revision. INTERNAL
  // if checked mode has found a breach.
  absl::StatusOr<Outcome> Apply(const Operation& operation);
  // What creating or loading the document answered and cost.
  const Outcome& first_outcome() const { return first_outcome_; }
  Description Describe();
  // Unlike Describe, this should not walk the hierarchy.
  virtual Footprint footprint() const;
  uint64_t revision() const { return revision_; }
  // Replaces DocumentOptions::memory_budget for later calls.
  virtual void SetMemoryBudget(size_t /*bytes*/) {}
  // Frees at once the memory of deleted parts, which edits free bit by bit.
  virtual void Reclaim() {}

  // A batch makes the edits between Begin and Commit one revision; Rollback
  // undoes them. A batch without an edit leaves the revision alone. Batches do
  // not nest.
  absl::Status Begin();
  absl::Status Commit();
  absl::Status Rollback();

  // Appends to `bytes` all that RestoreDocument needs besides the language:
  // node numbers, the next unused one, names, attributes, text, the prolog and
  // the sources of a language that a DOCTYPE gave. It holds nothing that
  // depends on the algorithm, so it may be restored under any other. Stores
  // keep these bytes for ever and add the version and the checksum. Not called
  // inside a batch.
  virtual absl::Status Snapshot(std::string& bytes) = 0;
  // Gives a restored document the revision that its snapshot was taken at.
  void ResumeAt(uint64_t revision) { revision_ = revision; }

  // Hands the document to `write` in pieces, as UTF-8, until it returns false.
  virtual void Export(absl::FunctionRef<bool(std::string_view)> write) = 0;
  // Up to `limit` reasons why the document is invalid; none if it is valid.
  virtual absl::StatusOr<std::vector<Problem>> Explain(size_t limit) = 0;
  // Explain's first message. Empty if there is none, or if finding it would
  // mean reading a large document.
  virtual std::string QuickReason();
  // The labels that fit before `before`, or last, among a node's children.
  virtual absl::StatusOr<std::vector<std::string>> Suggest(
      const NodeAddress& parent, const std::optional<NodeAddress>& before) = 0;
  // Every label that a tree's language names, sorted. None for a string.
  virtual std::vector<std::string> Labels() { return {}; }
  // The tree and its zones in Graphviz's DOT. FAILED_PRECONDITION if the
  // algorithm keeps no zones.
  virtual absl::StatusOr<std::string> Draw(const DrawOptions& options);

 protected:
  struct Effect {
    bool valid = false;
    uint64_t node = 0;
    uint32_t rounds = 0;
  };

  // Runs the program that builds the document, as revision 1.
  absl::Status Initialize(
      absl::FunctionRef<absl::StatusOr<Effect>(pram::Processor&)> build);
  pram::Machine& machine() { return machine_; }
  // Explain's first message, or nothing.
  std::string FirstReason();

 private:
  virtual absl::StatusOr<Effect> Run(pram::Processor& p,
                                     const Operation& operation) = 0;
  virtual std::string_view algorithm() const = 0;
  // Fills in the size, the memory and the hierarchy's shape.
  virtual void DescribeStorage(Description& description) const = 0;

  // From OnBegin until OnCommit or OnRollback, Run records how to undo each
  // edit. Undoing costs what the batch did, is never refused for want of
  // memory, and restores the node numbers, the next unused one included.
  virtual absl::Status OnBegin() = 0;
  virtual absl::Status OnCommit(pram::Processor& p) = 0;
  virtual absl::Status OnRollback(pram::Processor& p) = 0;

  template <typename Program>
  absl::StatusOr<Outcome> Measure(bool is_edit, const Program& program);

  pram::Machine machine_;
  uint64_t revision_ = 0;
  std::optional<uint64_t> revision_before_batch_;
  Outcome first_outcome_;
};

// Builds a document from a file's bytes as they arrive.
class DocumentLoader {
 public:
  virtual ~DocumentLoader() = default;
  // After an error, the loader is good for nothing.
  virtual absl::Status Feed(std::string_view bytes) = 0;
  virtual absl::StatusOr<std::unique_ptr<Document>> Finish() = 0;
};

}  // namespace hedgerow

#endif  // HEDGEROW_CORE_DOCUMENT_DOCUMENT_H_
