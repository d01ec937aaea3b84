// The rope's text: a B-tree of chunks, indexed by code point. An edit forgets
// the memos of the nodes whose text it changes, and no others.

#ifndef HEDGEROW_CORE_STRINGS_ROPE_TREE_H_
#define HEDGEROW_CORE_STRINGS_ROPE_TREE_H_

#include <array>
#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

#include "absl/functional/function_ref.h"
#include "core/pram/machine.h"
#include "core/strings/rope/node_pool.h"
#include "core/strings/rope/nodes.h"

namespace hedgerow::strings::rope {

// Appends a leaf's bytes from `begin` to `end`.
void AppendBytes(pram::Processor& p, const Leaf& leaf, size_t begin, size_t end,
                 std::string& text);

class Tree {
 public:
  // An empty text.
  explicit Tree(pram::Processor& p);
  Tree(const Tree&) = delete;
  Tree& operator=(const Tree&) = delete;
  ~Tree();

  // Work O(log n), and linear in the text added and removed.
  void Replace(pram::Processor& p, uint64_t begin, uint64_t end,
               std::string_view text);

  // Cuts a range into the fewest whole nodes and parts of leaves, and visits
  // them in order until a visit returns false. `whole` gets a node and its
  // level; if it is null, `part` gets every leaf, with offsets in bytes.
  using WholeVisit = absl::FunctionRef<bool(Slot, int)>;
  using PartVisit = absl::FunctionRef<bool(const Leaf&, size_t, size_t)>;
  void Visit(pram::Processor& p, uint64_t begin, uint64_t end,
             const WholeVisit* whole, PartVisit part) const;

  // Adds a memo to a node's archive. A full one loses its oldest.
  void Store(pram::Processor& p, Slot slot, Archive::Memo memo);

  uint64_t size() const { return crown_.sizes[0].Peek(); }
  int height() const { return root_level_ + 1; }
  size_t bytes() const { return pool_.bytes() + archive_bytes_; }

 private:
  class Rebuild;
  // [level]: the nodes from a leaf up to the root.
  using Path = std::array<Slot, kMostLevels>;

  Slot root() const { return {&crown_, 0}; }
  // Finds the leaf that holds `position`, or the last one, and returns the
  // position within it.
  uint64_t Descend(pram::Processor& p, uint64_t position, Path& path) const;
  bool ReplaceInLeaf(pram::Processor& p, const Path& path, uint64_t begin,
                     uint64_t end, std::string_view text);
  // While the pool is sparse, moves up to `most` paths out of its pages.
  void Sweep(pram::Processor& p, uint64_t most);
  void MoveToHeap(pram::Processor& p, Slot slot, int level);
  void FreeArchive(Archive* archive);
  // Frees a node and all below it.
  void Free(pram::Processor& p, Node* node, int level);

  // Its only child is the root, so that the root has memos too.
  mutable Branch crown_;
  int root_level_ = 0;
  NodePool pool_;
  uint64_t swept_ = 0;  // Where the next Sweep begins.
  size_t archive_bytes_ = 0;
};

}  // namespace hedgerow::strings::rope

#endif  // HEDGEROW_CORE_STRINGS_ROPE_TREE_H_
