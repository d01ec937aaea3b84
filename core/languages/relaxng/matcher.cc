#include "core/languages/relaxng/matcher.h"

#include <algorithm>
#include <map>
#include <utility>

#include "absl/strings/str_join.h"
#include "core/base/sorted.h"

namespace hedgerow::relaxng {
namespace {

using Kind = Expressions::Kind;
constexpr Expression kEmptyWord = Expressions::kEmptyWord;

}  // namespace

// Parts come before the whole, so one pass in order suffices.
void Matcher::LearnFacts() {
  const Expressions& expressions = schema_.expressions;
  for (Expression e = facts_.size(); e < expressions.size(); ++e) {
    const Kind kind = expressions.kind(e);
    Facts facts;
    if (const Leaf* leaf = schema_.LeafOf(e)) {
      const Pattern::Kind what = leaf->pattern->kind;
      if (what == Pattern::Kind::kAttribute) facts.attributes = leaf->names;
      facts.has_datatype =
          what == Pattern::Kind::kData || what == Pattern::Kind::kList;
    } else if (kind == Kind::kLetter) {
      facts.takes_any_text = true;
    }
    for (const Expression part : expressions.parts(e)) {
      const Facts& inner = facts_[part];
      facts.attributes.insert(facts.attributes.end(), inner.attributes.begin(),
                              inner.attributes.end());
      facts.has_datatype |= inner.has_datatype;
      facts.takes_any_text |= inner.takes_any_text && MayStandAlone(e, part);
    }
    SortAndDeduplicate(facts.attributes);
    if (kind == Kind::kChoice && facts.has_datatype) LearnEnumeration(e);
    facts_.push_back(std::move(facts));
  }
}

void Matcher::LearnEnumeration(Expression choice) {
  Enumeration enumeration;
  for (const Expression part : schema_.expressions.parts(choice)) {
    const Leaf* leaf = schema_.LeafOf(part);
    const xml::Datatype* datatype =
        leaf == nullptr ? nullptr : leaf->pattern->datatype.get();
    if (const auto token = datatype ? datatype->FixedToken() : std::nullopt) {
      enumeration.tokens.insert(*token);
    } else {
      enumeration.others.push_back(part);
    }
  }
  if (!enumeration.tokens.empty()) {
    enumerations_.emplace(choice, std::move(enumeration));
  }
}

bool Matcher::MayStandAlone(Expression whole, Expression part) const {
  const Expressions& expressions = schema_.expressions;
  if (expressions.kind(whole) == Kind::kChoice) return true;
  const std::vector<Expression>& parts = expressions.parts(whole);
  return std::count_if(parts.begin(), parts.end(), [&](Expression each) {
           return !expressions.nullable(each);
         }) == (expressions.nullable(part) ? 0 : 1);
}

// Joins the variants that agree on one side.
std::vector<Variant> Matcher::Merge(std::vector<Variant> variants) {
  for (const auto& [same, other] :
       {std::pair{&Variant::attributes, &Variant::content},
        std::pair{&Variant::content, &Variant::attributes}}) {
    std::map<Expression, std::vector<Expression>> groups;
    for (const Variant& each : variants)
      groups[each.*same].push_back(each.*other);
    variants.clear();
    for (const auto& [key, members] : groups) {
      Variant& merged = variants.emplace_back();
      merged.*same = key;
      merged.*other = schema_.expressions.Choice(members);
    }
  }
  return variants;
}

std::vector<Variant> Matcher::SplitOnce(Expression e) {
  Expressions& x = schema_.expressions;
  const Kind kind = x.kind(e);
  if (facts_[e].attributes.empty()) return {{kEmptyWord, e}};
  if (kind == Kind::kLetter) return {{e, kEmptyWord}};
  if (kind == Kind::kRepeat) {
    // No repeated group holds an attribute, so each choice is one or has none.
    const Expression body = x.parts(e)[0];
    std::vector<Expression> attributes;
    std::vector<Expression> others;
    for (const Expression part :
         x.kind(body) == Kind::kChoice ? x.parts(body) : std::vector{body}) {
      (facts_[part].attributes.empty() ? others : attributes).push_back(part);
    }
    std::vector<Variant> variants = {
        {x.Repeat(x.Choice(attributes)), x.Star(x.Choice(others))}};
    if (!others.empty())
      variants.push_back({kEmptyWord, x.Repeat(x.Choice(others))});
    return variants;
  }
  std::vector<Variant> variants;
  if (kind != Kind::kChoice) variants.push_back({kEmptyWord, kEmptyWord});
  const std::vector<Expression> parts = x.Parts(e);
  for (size_t i = parts.size(); i-- > 0;) {
    const std::vector<Variant> firsts = Split(parts[i]);
    if (firsts.empty()) return {};
    if (kind == Kind::kChoice) {
      variants.insert(variants.end(), firsts.begin(), firsts.end());
      continue;
    }
    if (firsts.size() * variants.size() > kMostVariants) return {};
    for (const Variant& rest : std::exchange(variants, {})) {
      for (const Variant& first : firsts) {
        const std::vector<Expression> both = {first.content, rest.content};
        variants.push_back(
            {x.Interleave({first.attributes, rest.attributes}),
             kind == Kind::kSequence ? x.Sequence(both) : x.Interleave(both)});
      }
    }
    if (firsts.size() > 1) variants = Merge(std::move(variants));
  }
  return Merge(std::move(variants));
}

std::vector<Variant> Matcher::Split(Expression e) {
  if (const auto found = splits_.find(e); found != splits_.end()) {
    return found->second;
  }
  LearnFacts();
  const std::vector<Variant> variants = SplitOnce(e);
  LearnFacts();
  return splits_[e] = variants;
}

NamedValues Matcher::Mentioned(Expression e,
                               const NamedValues& attributes) const {
  const Atoms& atoms = facts_[e].attributes;
  NamedValues mentioned;
  for (const NamedValue& attribute : attributes) {
    if (std::binary_search(atoms.begin(), atoms.end(), attribute.atom)) {
      mentioned.push_back(attribute);
    }
  }
  return mentioned;
}

// The parts of an interleave share no name, so nothing is tried twice.
bool Matcher::MatchesAttributes(Expression e, const NamedValues& attributes,
                                const ElementView& element) const {
  const Expressions& x = schema_.expressions;
  if (attributes.empty()) return x.nullable(e);
  if (Mentioned(e, attributes).size() < attributes.size()) return false;
  const std::vector<Expression>& parts = x.parts(e);
  switch (x.kind(e)) {
    case Kind::kLetter:
      return attributes.size() == 1 &&
             MatchesText(schema_.LeafOf(e)->content, attributes[0].value,
                         element);
    case Kind::kRepeat:
      return std::all_of(attributes.begin(), attributes.end(),
                         [&](const auto& one) {
                           return MatchesAttributes(parts[0], {one}, element);
                         });
    case Kind::kChoice:
      return std::any_of(parts.begin(), parts.end(), [&](Expression part) {
        return MatchesAttributes(part, attributes, element);
      });
    default:
      return std::all_of(parts.begin(), parts.end(), [&](Expression part) {
        return MatchesAttributes(part, Mentioned(part, attributes), element);
      });
  }
}

void Matcher::FindMissing(Expression e, const NamedValues& attributes,
                          const ElementView& element,
                          std::set<Atom>& missing) const {
  if (Mentioned(e, attributes).size() < attributes.size() ||
      MatchesAttributes(e, attributes, element)) {
    return;
  }
  if (const Leaf* leaf = schema_.LeafOf(e);
      leaf != nullptr && attributes.empty()) {
    missing.insert(leaf->names.begin(), leaf->names.end());
  }
  const bool divides = schema_.expressions.kind(e) == Kind::kInterleave;
  for (const Expression part : schema_.expressions.parts(e)) {
    FindMissing(part, divides ? Mentioned(part, attributes) : attributes,
                element, missing);
  }
}

void Matcher::Narrow(const std::optional<Atoms>& alternative,
                     std::optional<Atoms>& required) {
  if (!alternative) return;
  if (!required) required = alternative;
  std::erase_if(*required,
                [&](Atom atom) { return !Shared(*alternative, {atom}); });
}

std::optional<Atoms> Matcher::FindRequired(Expression e,
                                           const NamedValues& attributes,
                                           const ElementView& element) const {
  if (MatchesAttributes(e, attributes, element)) return Atoms();
  if (Mentioned(e, attributes).size() < attributes.size()) return std::nullopt;
  if (const Leaf* leaf = schema_.LeafOf(e)) {
    if (!attributes.empty()) return std::nullopt;
    const bool has_one_name =
        leaf->names.size() == 1 && !schema_.atoms.IsWildcard(leaf->names[0]);
    return has_one_name ? leaf->names : Atoms();
  }
  const std::vector<Expression>& parts = schema_.expressions.parts(e);
  if (schema_.expressions.kind(e) != Kind::kInterleave) {
    std::optional<Atoms> required;
    for (const Expression part : parts) {
      Narrow(FindRequired(part, attributes, element), required);
    }
    return required;
  }
  Atoms required;
  for (const Expression part : parts) {
    const auto more = FindRequired(part, Mentioned(part, attributes), element);
    if (!more) return std::nullopt;
    required.insert(required.end(), more->begin(), more->end());
  }
  SortAndDeduplicate(required);
  return required;
}

bool Matcher::MatchesText(Expression e, std::string_view text,
                          const ElementView& element) const {
  return TakesAnyText(e) ||
         (schema_.expressions.nullable(e) && xml::IsBlank(text)) ||
         MatchesDatatype(e, text, element);
}

bool Matcher::MatchesDatatype(Expression e, std::string_view text,
                              const ElementView& element) const {
  if (!HasDatatype(e)) return false;
  if (const Leaf* leaf = schema_.LeafOf(e)) {
    if (const xml::Datatype* datatype = leaf->pattern->datatype.get()) {
      return datatype->Allows(text, element.scope, element.doctype) &&
             !MatchesDatatype(leaf->content, text, element);
    }
    const std::vector<std::string_view> tokens = xml::Tokens(text);
    return Advance(leaf->content, {0}, tokens, element).contains(tokens.size());
  }
  // Once attributes are gone, only a choice can hold a datatype (section 7.2).
  const auto found = enumerations_.find(e);
  const bool has_tokens = found != enumerations_.end();
  if (has_tokens && found->second.tokens.contains(xml::Collapse(text))) {
    return true;
  }
  const std::vector<Expression>& parts =
      has_tokens ? found->second.others : schema_.expressions.parts(e);
  return std::any_of(parts.begin(), parts.end(), [&](Expression part) {
    return MatchesDatatype(part, text, element);
  });
}

Matcher::Positions Matcher::Advance(Expression e, const Positions& starts,
                                    const std::vector<std::string_view>& tokens,
                                    const ElementView& element) const {
  const Expressions& x = schema_.expressions;
  Positions ends;
  if (starts.empty()) return ends;
  if (x.kind(e) == Kind::kLetter) {
    for (const size_t at : starts) {
      if (at < tokens.size() && MatchesDatatype(e, tokens[at], element)) {
        ends.insert(at + 1);
      }
    }
  } else if (const auto found = enumerations_.find(e);
             found != enumerations_.end()) {
    for (const size_t at : starts) {
      if (at < tokens.size() && found->second.tokens.contains(tokens[at])) {
        ends.insert(at + 1);
      }
    }
    for (const Expression part : found->second.others) {
      ends.merge(Advance(part, starts, tokens, element));
    }
  } else if (x.kind(e) == Kind::kChoice) {
    for (const Expression part : x.parts(e)) {
      ends.merge(Advance(part, starts, tokens, element));
    }
  } else if (x.kind(e) == Kind::kRepeat) {
    for (Positions fresh = starts; !fresh.empty();) {
      fresh = Advance(x.parts(e)[0], fresh, tokens, element);
      std::erase_if(fresh, [&](size_t at) { return !ends.insert(at).second; });
    }
  } else {
    ends = starts;
    for (const Expression part : x.Parts(e)) {
      ends = Advance(part, ends, tokens, element);
    }
  }
  return ends;
}

void Matcher::DescribeValues(Expression e,
                             std::set<std::string>& values) const {
  if (!HasDatatype(e)) return;
  for (const Letter letter : schema_.expressions.Letters(e)) {
    const Leaf& leaf = schema_.leaves[letter];
    if (leaf.pattern == nullptr) continue;
    if (leaf.pattern->datatype != nullptr) {
      values.insert(leaf.pattern->datatype->Describe());
    } else if (leaf.pattern->kind == Pattern::Kind::kList) {
      std::set<std::string> items;
      DescribeValues(leaf.content, items);
      values.insert("a list of " + absl::StrJoin(items, ", "));
    }
  }
}

}  // namespace hedgerow::relaxng
