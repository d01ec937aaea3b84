#include "core/languages/relaxng/simple_schema.h"

#include <algorithm>
#include <iterator>

#include "core/base/status.h"
#include "core/languages/relaxng/restrictions.h"

namespace hedgerow::relaxng {
namespace {

using Kind = Pattern::Kind;

// Elements wait in a list, so only what lies between them is recursion.
class Simplifier {
 public:
  explicit Simplifier(SimpleSchema& schema)
      : schema_(schema), expressions_(schema.expressions) {}

  absl::Status Run() {
    schema_.leaves.resize(HedgeAutomaton::kFirstElement);
    schema_.start = Lower(*schema_.syntax->start, 0);
    for (Letter letter = HedgeAutomaton::kFirstElement;
         letter < schema_.leaves.size(); ++letter) {
      const Pattern& pattern = *schema_.leaves[letter].pattern;
      if (pattern.kind != Kind::kElement) continue;
      const Expression content = expressions_.Sequence(LowerParts(pattern, 0));
      schema_.leaves[letter].content = content;
    }
    return status_;
  }

 private:
  static constexpr Expression kInProgress = UINT32_MAX;

  std::vector<Expression> LowerParts(const Pattern& pattern, int depth) {
    std::vector<Expression> parts;
    parts.reserve(pattern.parts.size());
    for (const Pattern* part : pattern.parts) {
      if (pattern.kind == Kind::kReference && lowered_.contains(part) &&
          lowered_[part] == kInProgress) {
        status_.Update(BadLanguageError(pattern.place.Say(
            pattern.reference + " refers to itself outside any element")));
      }
      parts.push_back(Lower(*part, depth + 1));
    }
    return parts;
  }

  Expression AddLeaf(const Pattern& pattern, Expression content) {
    schema_.leaves.push_back(
        {&pattern, schema_.atoms.AtomsOf(pattern.names), content});
    return expressions_.Of(schema_.leaves.size() - 1);
  }

  Expression Lower(const Pattern& pattern, int depth) {
    if (depth > 2 * kDeepestPattern || expressions_.too_large()) {
      status_.Update(TooLarge(pattern.place));
    }
    if (!status_.ok()) return Expressions::kNoWord;
    if (const auto [known, is_new] = lowered_.emplace(&pattern, kInProgress);
        !is_new && known->second != kInProgress) {
      return known->second;
    }
    const Expression lowered =
        pattern.kind == Kind::kElement
            ? AddLeaf(pattern, Expressions::kNoWord)
            : Combine(pattern, LowerParts(pattern, depth));
    return lowered_[&pattern] = lowered;
  }

  Expression Combine(const Pattern& pattern,
                     const std::vector<Expression>& parts) {
    Expressions& e = expressions_;
    if (pattern.kind == Kind::kChoice) return e.Choice(parts);
    if (pattern.kind == Kind::kInterleave) return e.Interleave(parts);
    if (pattern.kind == Kind::kData) return AddLeaf(pattern, e.Choice(parts));
    const Expression group = e.Sequence(parts);
    const auto text = [&] { return e.Star(e.Of(HedgeAutomaton::kText)); };
    switch (pattern.kind) {
      case Kind::kNotAllowed:
        return Expressions::kNoWord;
      case Kind::kText:
        return text();
      case Kind::kOptional:
        return e.Optional(group);
      case Kind::kZeroOrMore:
        return e.Star(group);
      case Kind::kOneOrMore:
        return e.Repeat(group);
      case Kind::kMixed:
        return e.Interleave({group, text()});
      case Kind::kAttribute:
      case Kind::kList:
        return group == Expressions::kNoWord ? group : AddLeaf(pattern, group);
      default:
        return group;
    }
  }

  SimpleSchema& schema_;
  Expressions& expressions_;
  absl::flat_hash_map<const Pattern*, Expression> lowered_;
  absl::Status status_;
};

}  // namespace

void AtomTable::Add(const NameClass& names) {
  if (names.kind == NameClass::Kind::kName ||
      names.kind == NameClass::Kind::kNamespace) {
    const Atom known = Find(names.uri, names.local);
    if (known == kRest || names_[known].local != names.local) {
      by_local_[names.local].push_back(names_.size());
      names_.push_back({names.uri, names.local});
    }
  }
  for (const NameClass& part : names.parts) Add(part);
}

Atom AtomTable::Find(std::string_view uri, std::string_view local) const {
  for (const std::string_view key : {local, std::string_view()}) {
    const auto found = by_local_.find(key);
    if (found == by_local_.end()) continue;
    for (const Atom atom : found->second) {
      if (names_[atom].uri == uri) return atom;
    }
  }
  return kRest;
}

bool AtomTable::Contains(const NameClass& names, Atom atom) const {
  const bool in_parts =
      std::any_of(names.parts.begin(), names.parts.end(),
                  [&](const NameClass& part) { return Contains(part, atom); });
  if (names.kind == NameClass::Kind::kChoice) return in_parts;
  if (names.kind == NameClass::Kind::kAny) return !in_parts;
  return atom != kRest && names_[atom].uri == names.uri &&
         (names.kind == NameClass::Kind::kName
              ? names_[atom].local == names.local
              : !in_parts);
}

Atoms AtomTable::AtomsOf(const NameClass& names) const {
  if (names.kind == NameClass::Kind::kName)
    return {Find(names.uri, names.local)};
  Atoms atoms;
  if (names.kind == NameClass::Kind::kChoice && names.parts.empty())
    return atoms;
  for (Atom atom = 0; atom < size(); ++atom) {
    if (Contains(names, atom)) atoms.push_back(atom);
  }
  return atoms;
}

std::optional<Atom> Shared(const Atoms& a, const Atoms& b) {
  const bool a_is_shorter = a.size() < b.size();
  const Atoms& longer = a_is_shorter ? b : a;
  for (const Atom atom : a_is_shorter ? a : b) {
    if (std::binary_search(longer.begin(), longer.end(), atom)) return atom;
  }
  return std::nullopt;
}

absl::Status TooLarge(const xml::Place& place) {
  return absl::ResourceExhaustedError(place.Say(
      "this pattern takes the schema past the limit on size or nesting"));
}

absl::StatusOr<SimpleSchema> Simplify(std::unique_ptr<Syntax> syntax) {
  SimpleSchema schema{.syntax = std::move(syntax)};
  for (const Pattern& pattern : schema.syntax->patterns) {
    schema.atoms.Add(pattern.names);
  }
  RETURN_IF_ERROR(Simplifier(schema).Run());
  if (schema.expressions.too_large())
    return TooLarge(schema.syntax->start->place);
  ASSIGN_OR_RETURN(schema.elements, CheckRestrictions(schema));
  return schema;
}

}  // namespace hedgerow::relaxng
