#include "core/strings/rope/tree.h"

#include <algorithm>
#include <string>
#include <utility>
#include <vector>

#include "core/base/utf8.h"
#include "core/pram/vector.h"

namespace hedgerow::strings::rope {
namespace {

using pram::Processor;

// New nodes get some room, so that the first edits split none.
constexpr size_t kLeafFill = Leaf::kMost - 32;
constexpr size_t kBranchFill = Branch::kMost - 2;

// An archive is full at kMostMemos, or once all archives together take twice
// the memory of the nodes.
constexpr size_t kMostMemos = 64;
constexpr size_t kFreeArchiveBytes = size_t{1} << 20;

// For each leaf that an edit takes apart. So the sweep empties the pages before
// their holes have much grown.
constexpr uint64_t kSweptPerLeaf = 8;

size_t PartsFor(size_t total, size_t most, size_t fill) {
  return total <= most ? 1 : (total + fill - 1) / fill;
}

// Lets the cache misses of one node overlap.
template <typename T>
[[gnu::always_inline]] inline void Prefetch(const T& node) {
  constexpr size_t kCacheLine = 64;
  for (size_t offset = 0; offset < sizeof(T); offset += kCacheLine) {
    __builtin_prefetch(reinterpret_cast<const char*>(&node) + offset);
  }
}

// The byte at which a position of a leaf begins.
size_t OffsetOf(Processor& p, Slot slot, uint64_t position) {
  const Leaf& leaf = slot.leaf(p);
  const size_t length = leaf.length.Get(p);
  const uint64_t size = slot.size(p);
  if (size == length) return position;
  if (position == size) return length;
  size_t offset = 0;
  p.Loop([&](Processor& q) {
    size_t i = 0;
    for (uint64_t begun = 0; begun <= position; ++i) {
      begun += utf8::IsContinuation(leaf.bytes[i].Get(q)) ? 0 : 1;
    }
    offset = i - 1;
  });
  return offset;
}

void Write(Processor& p, std::string_view text, pram::Cell<char>* to) {
  pram::Transfer(
      p, text.size(), [=](Processor& /*q*/, size_t i) { return text[i]; },
      [=](Processor& q, size_t i, char byte) { to[i].Set(q, byte); });
}

// Recurses as deep as the tree is high.
bool VisitNode(Processor& p, Slot slot, int level, uint64_t begin, uint64_t end,
               const Tree::WholeVisit* whole, Tree::PartVisit part) {
  if (whole != nullptr && begin == 0 && end == slot.size(p)) {
    return (*whole)(slot, level);
  }
  if (level == 0) {
    return part(slot.leaf(p), OffsetOf(p, slot, begin), OffsetOf(p, slot, end));
  }
  Slot child{&slot.branch(p), 0};
  for (uint64_t first = 0; first < end; ++child.index) {
    const uint64_t next = first + child.size(p);
    if (next > begin &&
        !VisitNode(p, child, level - 1, std::max(begin, first) - first,
                   std::min(end, next) - first, whole, part)) {
      return false;
    }
    first = next;
  }
  return true;
}

// A node without a parent, with what a parent keeps of it.
struct Orphan {
  Node* node;
  uint64_t size;
  Archive* archive = nullptr;
  Passage<uint8_t> passage{};
  std::array<StackSymbol, ShortMemo::kSymbols> symbols{};
};

Orphan Detach(Processor& p, Branch& parent, size_t i) {
  Orphan orphan{parent.children[i].Get(p), parent.sizes[i].Get(p),
                parent.archives[i].Get(p), parent.memos[i].passage.Get(p)};
  for (int k = 0; k < orphan.passage.pops + orphan.passage.pushes; ++k) {
    orphan.symbols[k] = parent.memos[i].symbols[k].Get(p);
  }
  return orphan;
}

void Attach(Processor& p, const Orphan& orphan, Branch& parent, size_t i) {
  parent.children[i].Set(p, orphan.node);
  parent.sizes[i].Set(p, orphan.size);
  parent.archives[i].Set(p, orphan.archive);
  parent.memos[i].passage.Set(p, orphan.passage);
  for (int k = 0; k < orphan.passage.pops + orphan.passage.pushes; ++k) {
    parent.memos[i].symbols[k].Set(p, orphan.symbols[k]);
  }
}

}  // namespace

// An edit that does not fit in its leaf. It takes apart the paths to both ends
// of the range, keeps what lies beside them, and builds new nodes level by
// level, taking in a neighbour wherever there is too little for one.
class Tree::Rebuild {
 public:
  Rebuild(Processor& p, Tree& tree) : p_(p), tree_(tree) {}

  void Replace(uint64_t begin, uint64_t end, std::string_view text) {
    Cut(Detach(p_, tree_.crown_, 0), tree_.root_level_, begin, end,
        /*holds_begin=*/true, /*holds_end=*/true);
    std::vector<Orphan> row = MakeLeaves(text);
    int level = 0;
    for (; row.size() > 1 || HasNeighbour(kLeft, level) ||
           HasNeighbour(kRight, level);
         ++level) {
      row = MakeBranches(std::move(row), level);
    }
    Attach(p_, row[0], tree_.crown_, 0);
    tree_.root_level_ = level;
  }

 private:
  enum Side { kLeft, kRight };

  // Frees a branch but not its children, which it returns.
  std::vector<Orphan> Open(const Orphan& orphan) {
    auto* branch = static_cast<Branch*>(orphan.node);
    std::vector<Orphan> children(branch->count.Get(p_));
    for (size_t i = 0; i < children.size(); ++i) {
      children[i] = Detach(p_, *branch, i);
    }
    branch->count.Set(p_, 0);
    Discard(orphan, 1);
    return children;
  }
  // Frees a leaf and returns its text.
  std::string OpenLeaf(const Orphan& orphan) {
    const auto& leaf = *static_cast<Leaf*>(orphan.node);
    std::string text;
    AppendBytes(p_, leaf, 0, leaf.length.Get(p_), text);
    Discard(orphan, 0);
    return text;
  }
  void Discard(const Orphan& orphan, int level) {
    tree_.FreeArchive(orphan.archive);
    tree_.Free(p_, orphan.node, level);
  }

  // `begin` and `end` count from the node's first position, if it holds them.
  void Cut(const Orphan& orphan, int level, uint64_t begin, uint64_t end,
           bool holds_begin, bool holds_end) {
    if (level == 0) {
      const std::string text = OpenLeaf(orphan);
      const auto offset_of = [&](uint64_t position) {
        size_t offset = 0;
        for (; position > 0; --position) utf8::Next(text, offset);
        return offset;
      };
      if (holds_begin) before_ = text.substr(0, offset_of(begin));
      if (holds_end) after_ = text.substr(offset_of(end));
      return;
    }
    const std::vector<Orphan> children = Open(orphan);
    const auto find = [&](uint64_t& position) {
      int i = 0;
      while (position > children[i].size) position -= children[i++].size;
      return i;
    };
    const int count = static_cast<int>(children.size());
    const int first = holds_begin ? find(begin) : -1;
    const int last = holds_end ? find(end) : count;
    std::vector<Orphan>& left = beside_[kLeft][level - 1];
    std::vector<Orphan>& right = beside_[kRight][level - 1];
    if (holds_begin) left.assign(children.begin(), children.begin() + first);
    if (holds_end) right.assign(children.rbegin(), children.rend() - last - 1);
    for (int i = std::max(first, 0); i <= std::min(last, count - 1); ++i) {
      if (i == first || i == last) {
        Cut(children[i], level - 1, begin, end, i == first, i == last);
      } else {
        Discard(children[i], level - 1);
      }
    }
  }

  bool HasNeighbour(Side side, int level) const {
    return std::any_of(beside_[side].begin() + level, beside_[side].end(),
                       [](const auto& nodes) { return !nodes.empty(); });
  }
  // The nearest node of a level, on a side that has one.
  Orphan TakeNeighbour(Side side, int level) {
    std::vector<Orphan>& nodes = beside_[side][level];
    if (nodes.empty()) {
      nodes = Open(TakeNeighbour(side, level + 1));
      if (side == kRight) std::reverse(nodes.begin(), nodes.end());
    }
    const Orphan nearest = nodes.back();
    nodes.pop_back();
    return nearest;
  }

  std::vector<Orphan> MakeLeaves(std::string_view text) {
    if (before_.size() + text.size() + after_.size() < Leaf::kLeast) {
      if (HasNeighbour(kLeft, 0)) {
        before_.insert(0, OpenLeaf(TakeNeighbour(kLeft, 0)));
      } else if (HasNeighbour(kRight, 0)) {
        after_ += OpenLeaf(TakeNeighbour(kRight, 0));
      }
    }
    std::array<std::string_view, 3> parts = {before_, text, after_};
    size_t rest = before_.size() + text.size() + after_.size();
    std::vector<Orphan> leaves(PartsFor(rest, Leaf::kMost, kLeafFill));
    tree_.pool_.Expect(leaves.size() *
                       (sizeof(Leaf) + sizeof(Branch) / (kBranchFill - 1)));
    for (size_t i = 0; i < leaves.size(); ++i) {
      auto* leaf = tree_.pool_.New<Leaf>();
      leaves[i] = {leaf, 0};
      const size_t share = rest / (leaves.size() - i);
      size_t length = 0;
      for (std::string_view& part : parts) {
        if (length >= share) break;
        const std::string_view chunk = utf8::TakeAtLeast(share - length, part);
        Write(p_, chunk, leaf->bytes.data() + length);
        length += chunk.size();
        leaves[i].size += utf8::CountCodePoints(chunk);
      }
      leaf->length.Set(p_, length);
      rest -= length;
    }
    return leaves;
  }

  // Gives parents to a row of nodes and to the siblings beside it.
  std::vector<Orphan> MakeBranches(std::vector<Orphan> row, int level) {
    std::vector<Orphan>& left = beside_[kLeft][level];
    std::vector<Orphan>& right = beside_[kRight][level];
    row.insert(row.begin(), left.begin(), left.end());
    row.insert(row.end(), right.rbegin(), right.rend());
    left.clear();
    right.clear();
    if (row.size() < Branch::kLeast) {
      const Side side = HasNeighbour(kLeft, level) ? kLeft : kRight;
      if (HasNeighbour(side, level)) {
        const std::vector<Orphan> more = Open(TakeNeighbour(side, level + 1));
        row.insert(side == kLeft ? row.begin() : row.end(), more.begin(),
                   more.end());
      }
    }
    const size_t count = PartsFor(row.size(), Branch::kMost, kBranchFill);
    std::vector<Orphan> branches;
    for (size_t next = 0; branches.size() < count;) {
      const size_t children = (row.size() - next) / (count - branches.size());
      auto* branch = tree_.pool_.New<Branch>();
      branch->count.Set(p_, children);
      uint64_t size = 0;
      for (size_t i = 0; i < children; ++i, ++next) {
        Attach(p_, row[next], *branch, i);
        size += row[next].size;
      }
      branches.push_back({branch, size});
    }
    return branches;
  }

  Processor& p_;
  Tree& tree_;
  // [side][level]: the nodes that stay, the nearest last.
  std::array<std::array<std::vector<Orphan>, kMostLevels>, 2> beside_;
  // What stays of the leaves at the two ends.
  std::string before_;
  std::string after_;
};

void AppendBytes(Processor& p, const Leaf& leaf, size_t begin, size_t end,
                 std::string& text) {
  text.resize(text.size() + (end - begin));
  char* const to = text.data() + text.size() - (end - begin);
  const pram::Cell<char>* const from = leaf.bytes.data() + begin;
  pram::Transfer(
      p, end - begin, [=](Processor& q, size_t i) { return from[i].Get(q); },
      [=](Processor& /*q*/, size_t i, char byte) { to[i] = byte; });
}

Tree::Tree(Processor& p) {
  auto* leaf = pool_.New<Leaf>();
  leaf->length.Set(p, 0);
  Attach(p, {leaf, 0}, crown_, 0);
}

Tree::~Tree() {
  pram::Machine machine;
  Processor p = machine.Start();
  FreeArchive(crown_.archives[0].Get(p));
  Free(p, crown_.children[0].Get(p), root_level_);
}

void Tree::Replace(Processor& p, uint64_t begin, uint64_t end,
                   std::string_view text) {
  Path path;
  const uint64_t first = Descend(p, begin, path);
  if (ReplaceInLeaf(p, path, first, first + (end - begin), text)) return;
  Rebuild(p, *this).Replace(begin, end, text);
  Sweep(p, kSweptPerLeaf * (1 + (end - begin) / Leaf::kLeast));
}

void Tree::Sweep(Processor& p, uint64_t most) {
  pool_.Expect(0);
  for (; most > 0 && pool_.IsSparse(); --most) {
    if (swept_ >= size()) swept_ = 0;
    Path path;
    swept_ -= Descend(p, swept_, path);
    swept_ += path[0].size(p);
    for (int level = 0; level <= root_level_; ++level) {
      MoveToHeap(p, path[level], level);
    }
  }
}

void Tree::MoveToHeap(Processor& p, Slot slot, int level) {
  pram::Cell<Node*>& child = slot.parent->children[slot.index];
  if (!pool_.IsPaged(child.Get(p))) return;
  if (level == 0) {
    Leaf& old = slot.leaf(p);
    auto* leaf = pool_.New<Leaf>();
    const size_t length = old.length.Get(p);
    leaf->length.Set(p, length);
    pram::Copy(p, old.bytes.data(), length, leaf->bytes.data());
    child.Set(p, leaf);
    return pool_.Delete(&old);
  }
  Branch& old = slot.branch(p);
  auto* branch = pool_.New<Branch>();
  const size_t count = old.count.Get(p);
  branch->count.Set(p, count);
  for (size_t i = 0; i < count; ++i) Attach(p, Detach(p, old, i), *branch, i);
  child.Set(p, branch);
  pool_.Delete(&old);
}

uint64_t Tree::Descend(Processor& p, uint64_t position, Path& path) const {
  p.Loop([&](Processor& q) {
    path[root_level_] = root();
    uint64_t rest = position;
    for (int level = root_level_; level > 0; --level) {
      Slot child{&path[level].branch(q), 0};
      if (level <= 2) Prefetch(*child.parent);
      for (const size_t count = child.parent->count.Get(q);
           child.index + 1 < count; ++child.index) {
        const uint64_t size = child.size(q);
        if (rest < size) break;
        rest -= size;
      }
      path[level - 1] = child;
    }
    Prefetch(path[0].leaf(q));
    position = rest;
  });
  return position;
}

bool Tree::ReplaceInLeaf(Processor& p, const Path& path, uint64_t begin,
                         uint64_t end, std::string_view text) {
  if (end > path[0].size(p)) return false;
  Leaf& leaf = path[0].leaf(p);
  const size_t from = OffsetOf(p, path[0], begin);
  const size_t to = begin == end ? from : OffsetOf(p, path[0], end);
  const size_t tail = leaf.length.Get(p) - to;
  const size_t length = from + text.size() + tail;
  if (length > Leaf::kMost || (length < Leaf::kLeast && root_level_ > 0)) {
    return false;
  }
  pram::Cell<char>* const bytes = leaf.bytes.data();
  if (length - tail != to) {
    pram::Copy(p, bytes + to, tail, bytes + length - tail);
  }
  Write(p, text, bytes + from);
  leaf.length.Set(p, length);

  const uint64_t added = utf8::CountCodePoints(text);
  for (int level = 0; level <= root_level_; ++level) {
    const auto [parent, i] = path[level];
    parent->sizes[i].Set(p, parent->sizes[i].Get(p) + added - (end - begin));
    parent->memos[i].passage.Set(p, {});
    if (Archive* archive = parent->archives[i].Get(p)) {
      FreeArchive(archive);
      parent->archives[i].Set(p, nullptr);
    }
  }
  return true;
}

void Tree::Visit(Processor& p, uint64_t begin, uint64_t end,
                 const WholeVisit* whole, PartVisit part) const {
  if (begin < end) VisitNode(p, root(), root_level_, begin, end, whole, part);
}

void Tree::Store(Processor& p, Slot slot, Archive::Memo memo) {
  Archive* archive = slot.parent->archives[slot.index].Get(p);
  if (archive == nullptr) {
    archive = new Archive;
    archive_bytes_ += sizeof(Archive);
    slot.parent->archives[slot.index].Set(p, archive);
  }
  archive_bytes_ += memo.bytes();
  std::vector<Archive::Memo>& memos = archive->memos;
  if (memos.empty() ||
      (memos.size() < kMostMemos &&
       archive_bytes_ < 2 * pool_.bytes() + kFreeArchiveBytes)) {
    return memos.push_back(std::move(memo));
  }
  Archive::Memo& oldest = memos[archive->oldest++ % memos.size()];
  archive_bytes_ -= oldest.bytes();
  oldest = std::move(memo);
}

void Tree::FreeArchive(Archive* archive) {
  if (archive == nullptr) return;
  archive_bytes_ -= sizeof(Archive);
  for (const auto& memo : archive->memos) archive_bytes_ -= memo.bytes();
  delete archive;
}

void Tree::Free(Processor& p, Node* node, int level) {
  if (level == 0) return pool_.Delete(static_cast<Leaf*>(node));
  auto* branch = static_cast<Branch*>(node);
  for (size_t i = branch->count.Get(p); i-- > 0;) {
    FreeArchive(branch->archives[i].Get(p));
    Free(p, branch->children[i].Get(p), level - 1);
  }
  pool_.Delete(branch);
}

}  // namespace hedgerow::strings::rope
