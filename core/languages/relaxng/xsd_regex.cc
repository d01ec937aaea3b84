#include "core/languages/relaxng/xsd_regex.h"

#include <algorithm>
#include <optional>
#include <string>
#include <utility>

#include "absl/container/inlined_vector.h"
#include "core/base/status.h"
#include "core/base/utf8.h"
#include "core/languages/relaxng/xsd_classes.h"

namespace hedgerow::relaxng {

class XsdRegex::Compiler {
 public:
  Compiler(std::string_view pattern, size_t& budget)
      : rest_(pattern), budget_(budget) {}

  absl::StatusOr<XsdRegex> Run() {
    ASSIGN_OR_RETURN(regex_.code_, Branches(0));
    if (!rest_.empty()) return Wrong("a ) has no (");
    return std::move(regex_);
  }

 private:
  using Kind = Instruction::Kind;
  static constexpr int kDeepest = 100;
  static constexpr size_t kUnbounded = SIZE_MAX;

  static absl::Status Wrong(const std::string& cause) {
    return absl::InvalidArgumentError(cause);
  }
  static absl::Status TooLarge() {
    return absl::ResourceExhaustedError("it is too large");
  }
  static int32_t SizeOf(const Code& code) {
    return static_cast<int32_t>(code.size());
  }

  bool Take(std::string_view text) {
    if (!rest_.starts_with(text)) return false;
    rest_.remove_prefix(text.size());
    return true;
  }
  char32_t TakeAny() {
    size_t size = 0;
    const char32_t c = utf8::Next(rest_, size);
    rest_.remove_prefix(size);
    return c;
  }
  bool IsAt(std::string_view any_of) const {
    return !rest_.empty() && any_of.find(rest_[0]) != std::string_view::npos;
  }
  absl::Status Spend(size_t words) {
    if (words > budget_) return TooLarge();
    budget_ -= words;
    return absl::OkStatus();
  }
  absl::Status Append(const Code& more, Code& code) {
    RETURN_IF_ERROR(Spend(more.size()));
    code.insert(code.end(), more.begin(), more.end());
    return absl::OkStatus();
  }

  absl::StatusOr<Code> Branches(int depth);
  absl::StatusOr<Code> Atom(int depth);
  absl::StatusOr<Code> Quantify(Code atom);
  absl::StatusOr<Code> Repeat(const Code& atom, size_t least, size_t most);
  std::optional<size_t> Count();
  absl::StatusOr<CodePointSet> Group(int depth);
  absl::StatusOr<CodePointSet> Member();
  absl::StatusOr<CodePointSet> Property();

  std::string_view rest_;
  size_t& budget_;
  XsdRegex regex_;
};

absl::StatusOr<XsdRegex::Code> XsdRegex::Compiler::Branches(int depth) {
  if (depth > kDeepest) return TooLarge();
  Code code;
  std::vector<int32_t> exits;
  while (true) {
    Code branch;
    while (!rest_.empty() && !IsAt("|)")) {
      ASSIGN_OR_RETURN(Code atom, Atom(depth));
      ASSIGN_OR_RETURN(const Code piece, Quantify(std::move(atom)));
      RETURN_IF_ERROR(Append(piece, branch));
    }
    const bool is_last = !Take("|");
    if (!is_last) code.push_back({Kind::kFork, SizeOf(branch) + 2});
    RETURN_IF_ERROR(Append(branch, code));
    if (is_last) break;
    exits.push_back(SizeOf(code));
    RETURN_IF_ERROR(Append({{Kind::kJump, 0}}, code));
  }
  for (const int32_t exit : exits) code[exit].argument = SizeOf(code) - exit;
  return code;
}

absl::StatusOr<XsdRegex::Code> XsdRegex::Compiler::Atom(int depth) {
  if (Take("(")) {
    ASSIGN_OR_RETURN(Code code, Branches(depth + 1));
    if (!Take(")")) return Wrong("a ( has no )");
    return code;
  }
  if (rest_.starts_with(']')) return Wrong("a ] has no [");
  if (IsAt("?*+")) {
    return Wrong(std::string("a ") + rest_[0] + " has nothing to repeat");
  }
  CodePointSet set;
  if (Take(".")) {
    set = CodePointSet({{'\n', '\n'}, {'\r', '\r'}}).Complement();
  } else {
    ASSIGN_OR_RETURN(set, Take("[") ? Group(depth) : Member());
  }
  RETURN_IF_ERROR(Spend(set.ranges().size()));
  regex_.sets_.push_back(std::move(set));
  return Code{{Kind::kRead, static_cast<int32_t>(regex_.sets_.size() - 1)}};
}

absl::StatusOr<XsdRegex::Code> XsdRegex::Compiler::Quantify(Code atom) {
  if (Take("?")) return Repeat(atom, 0, 1);
  if (Take("*")) return Repeat(atom, 0, kUnbounded);
  if (Take("+")) return Repeat(atom, 1, kUnbounded);
  if (!Take("{")) return atom;
  const std::optional<size_t> least = Count();
  const size_t most =
      Take(",") ? Count().value_or(kUnbounded) : least.value_or(0);
  if (!least || most < *least || !Take("}")) {
    return Wrong("a count is {n}, {n,} or {n,m}, with m no less than n");
  }
  return Repeat(atom, *least, most);
}

std::optional<size_t> XsdRegex::Compiler::Count() {
  std::optional<size_t> count;
  while (IsAt("0123456789")) {
    count =
        std::min<size_t>(count.value_or(0) * 10 + (TakeAny() - '0'), INT32_MAX);
  }
  return count;
}

absl::StatusOr<XsdRegex::Code> XsdRegex::Compiler::Repeat(const Code& atom,
                                                          size_t least,
                                                          size_t most) {
  const size_t copies = most == kUnbounded ? std::max<size_t>(least, 1) : most;
  RETURN_IF_ERROR(Spend(copies * (atom.size() + 1) + 1));
  Code code;
  std::vector<int32_t> exits;
  for (size_t i = 0; i < copies; ++i) {
    if (i >= least) {
      exits.push_back(SizeOf(code));
      code.push_back({Kind::kFork, 0});
    }
    code.insert(code.end(), atom.begin(), atom.end());
  }
  if (most == kUnbounded) code.push_back({Kind::kFork, -SizeOf(atom)});
  for (const int32_t exit : exits) code[exit].argument = SizeOf(code) - exit;
  return code;
}

// After its '['. As in XML Schema 1.1, a '-' that can be neither part of a
// range nor a subtraction stands for itself.
absl::StatusOr<CodePointSet> XsdRegex::Compiler::Group(int depth) {
  if (depth > kDeepest) return TooLarge();
  const auto is_single = [](const CodePointSet& set) {
    return set.ranges().size() == 1 &&
           set.ranges()[0].first == set.ranges()[0].last;
  };
  const bool is_negated = Take("^");
  std::vector<CodePointRange> ranges;
  do {
    ASSIGN_OR_RETURN(const CodePointSet first, Member());
    RETURN_IF_ERROR(Spend(first.ranges().size()));
    ranges.insert(ranges.end(), first.ranges().begin(), first.ranges().end());
    if (is_single(first) && !rest_.starts_with("-[") &&
        !rest_.starts_with("--[") && !rest_.starts_with("-]") && Take("-")) {
      ASSIGN_OR_RETURN(const CodePointSet last, Member());
      if (!is_single(last) || last < first) {
        return Wrong("a range must run from a character up to another");
      }
      ranges.back().last = last.ranges()[0].last;
    }
  } while (!IsAt("]") && !rest_.starts_with("-["));
  CodePointSet set(std::move(ranges));
  if (is_negated) set = set.Complement();
  if (Take("-[")) {
    ASSIGN_OR_RETURN(const CodePointSet without, Group(depth + 1));
    set = set.Complement().Union(without).Complement();
  }
  if (!Take("]")) return Wrong("a subtraction must end its class");
  return set;
}

// A character or an escape.
absl::StatusOr<CodePointSet> XsdRegex::Compiler::Member() {
  if (rest_.empty()) return Wrong("a [ has no ]");
  if (IsAt("[]")) return Wrong("a [ or ] in a class needs a backslash");
  if (!Take("\\")) return CodePointSet::Of(TakeAny());
  if (rest_.empty()) return Wrong("it ends in a backslash");
  if (IsAt("\\|.?*+(){}-[]^")) return CodePointSet::Of(TakeAny());
  if (Take("n")) return CodePointSet::Of('\n');
  if (Take("r")) return CodePointSet::Of('\r');
  if (Take("t")) return CodePointSet::Of('\t');
  if (Take("p")) return Property();
  if (Take("P")) {
    ASSIGN_OR_RETURN(const CodePointSet set, Property());
    return set.Complement();
  }
  const bool is_negated = IsAt("SICDW");
  const char32_t letter = TakeAny();
  if (const auto set = EscapeClass(is_negated ? letter - 'A' + 'a' : letter)) {
    return is_negated ? set->Complement() : *set;
  }
  return Wrong("XML Schema has no escape \\" + CodePointName(letter));
}

absl::StatusOr<CodePointSet> XsdRegex::Compiler::Property() {
  const size_t end = rest_.find('}');
  if (end == std::string_view::npos || !Take("{")) {
    return Wrong("\\p and \\P take a name in braces");
  }
  const std::string name(rest_.substr(0, end - 1));
  rest_.remove_prefix(end);
  if (auto set = PropertyClass(name)) return *std::move(set);
  return Wrong(
      "\\p and \\P take a category such as Lu or a block such as "
      "IsGreek");
}

absl::StatusOr<XsdRegex> XsdRegex::Compile(std::string_view pattern,
                                           size_t& budget) {
  return Compiler(pattern, budget).Run();
}

bool XsdRegex::Matches(std::string_view text) const {
  using Places = absl::InlinedVector<int32_t, 32>;
  const auto end = static_cast<int32_t>(code_.size());
  absl::InlinedVector<bool, 256> is_reached(code_.size() + 1, false);
  Places reached;
  const auto reach = [&](int32_t place) {
    if (!std::exchange(is_reached[place], true)) reached.push_back(place);
  };
  Places next = {0};
  for (size_t at = 0; !next.empty();) {
    for (const int32_t place : next) reach(place);
    // The list grows as it is read.
    for (size_t i = 0; i < reached.size();) {
      const int32_t place = reached[i++];
      if (place == end) continue;
      const auto [kind, argument] = code_[place];
      if (kind != Instruction::Kind::kRead) reach(place + argument);
      if (kind == Instruction::Kind::kFork) reach(place + 1);
    }
    if (at == text.size()) return is_reached[end];
    const char32_t c = utf8::Next(text, at);
    next.resize(0);  // Unlike clear(), this keeps the memory.
    for (const int32_t place : reached) {
      is_reached[place] = false;
      if (place != end && code_[place].kind == Instruction::Kind::kRead &&
          sets_[code_[place].argument].Contains(c)) {
        next.push_back(place + 1);
      }
    }
    reached.resize(0);
  }
  return false;
}

}  // namespace hedgerow::relaxng
