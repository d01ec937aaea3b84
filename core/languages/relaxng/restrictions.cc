#include "core/languages/relaxng/restrictions.h"

#include <algorithm>
#include <array>
#include <bit>
#include <iterator>
#include <optional>

#include "absl/strings/str_format.h"
#include "core/base/status.h"

namespace hedgerow::relaxng {
namespace {

using Kind = Expressions::Kind;

// What a pattern holds, short of the insides of elements.
enum Holds : uint32_t {
  kElement = 1 << 0,
  kAttribute = 1 << 1,
  kText = 1 << 2,
  kList = 1 << 3,
  kData = 1 << 4,
  kInterleave = 1 << 5,
  kGroup = 1 << 6,
  kRepeat = 1 << 7,
  kEmpty = 1 << 8,
  kGroupedAttribute = 1 << 9,
  kUnrepeatedWildcard = 1 << 10,
};
constexpr std::array kHoldsNames = {
    "an element", "an attribute",          "text",
    "a list",     "a datatype or a value", "an interleave",
    "a group",    "a repetition",          "something empty or optional"};

enum class ContentType { kNone, kComplex, kSimple, kWrong };

struct Facts {
  uint32_t holds = 0;
  ContentType type = ContentType::kNone;
  Atoms elements;
  Atoms attributes;
};

ContentType Grouped(ContentType a, ContentType b) {
  const ContentType most = std::max(a, b);
  return std::min(a, b) != ContentType::kNone && most == ContentType::kSimple
             ? ContentType::kWrong
             : most;
}

void AddAtoms(const Atoms& more, Atoms& atoms) {
  if (more.empty()) return;
  Atoms both;
  std::set_union(atoms.begin(), atoms.end(), more.begin(), more.end(),
                 std::back_inserter(both));
  atoms = std::move(both);
}

class Checker {
 public:
  explicit Checker(const SimpleSchema& schema)
      : schema_(schema), facts_(schema.expressions.size()) {}

  absl::StatusOr<std::vector<Letter>> Run() {
    const xml::Place& start = schema_.syntax->start->place;
    Forbid(FactsOf(schema_.start, start), kEmpty * 2 - 1 - kElement, start,
           "the start");
    // The list grows as it is read.
    for (size_t next = 0; next < elements_.size() && status_.ok();) {
      const Leaf& element = schema_.leaves[elements_[next++]];
      const xml::Place& place = element.pattern->place;
      const Facts& facts = FactsOf(element.content, place);
      CheckContentType(facts, place);
      if ((facts.holds & kUnrepeatedWildcard) != 0) {
        Fail(place, "an attribute with a wildcard must be in oneOrMore");
      }
    }
    if (!status_.ok()) return status_;
    return elements_;
  }

 private:
  void Fail(const xml::Place& place, const std::string& cause) {
    if (status_.ok()) status_ = BadLanguageError(place.Say(cause));
  }
  void Forbid(const Facts& facts, uint32_t holds, const xml::Place& place,
              const char* where) {
    if (const uint32_t found = facts.holds & holds; found != 0) {
      Fail(place, absl::StrFormat("%s cannot hold %s", where,
                                  kHoldsNames[std::countr_zero(found)]));
    }
  }
  void CheckContentType(const Facts& facts, const xml::Place& place) {
    if (facts.type != ContentType::kWrong) return;
    Fail(place,
         "outside a list, a datatype or a value cannot be repeated, or stand "
         "beside text, an element or another one");
  }
  void CheckApart(const Atoms& a, const Atoms& b, const xml::Place& place,
                  const char* what, const char* breach) {
    if (const std::optional<Atom> atom = Shared(a, b)) {
      Fail(place, absl::StrFormat("the %s %s %s", what,
                                  schema_.atoms.IsWildcard(*atom)
                                      ? "of a wildcard"
                                      : schema_.atoms[*atom].local,
                                  breach));
    }
  }

  // It is often far from its element, even in another file. The facts of `e`
  // must be known, and hold a grouped attribute.
  const xml::Place& PlaceOfGroupedAttribute(Expression e) const {
    for (uint32_t wanted = kGroupedAttribute; schema_.LeafOf(e) == nullptr;) {
      const Kind kind = schema_.expressions.kind(e);
      if (kind == Kind::kSequence || kind == Kind::kInterleave) {
        wanted = kAttribute;
      }
      const std::vector<Expression> parts = schema_.expressions.Parts(e);
      e = *std::find_if(parts.begin(), parts.end(), [&](Expression part) {
        return (facts_[part].value_or(Facts()).holds & wanted) != 0;
      });
    }
    return schema_.LeafOf(e)->pattern->place;
  }

  Facts FactsOfLeaf(Letter letter) {
    if (letter == HedgeAutomaton::kText) return {kText, ContentType::kComplex};
    const Leaf& leaf = schema_.leaves[letter];
    const xml::Place& place = leaf.pattern->place;
    if (leaf.pattern->kind == Pattern::Kind::kElement) {
      elements_.push_back(letter);
      return {kElement, ContentType::kComplex, leaf.names};
    }
    const Facts& inner = FactsOf(leaf.content, place);
    if (leaf.pattern->kind == Pattern::Kind::kList) {
      Forbid(inner, kElement | kAttribute | kText | kList | kInterleave, place,
             "a list");
      return {kList, ContentType::kSimple};
    }
    if (leaf.pattern->kind == Pattern::Kind::kData) {
      Forbid(inner, kEmpty * 2 - 1 - kData, place, "a datatype's exceptions");
      return {kData, ContentType::kSimple};
    }
    Forbid(inner, kElement | kAttribute, place, "an attribute");
    CheckContentType(inner, place);
    const bool is_wild =
        std::any_of(leaf.names.begin(), leaf.names.end(),
                    [&](Atom atom) { return schema_.atoms.IsWildcard(atom); });
    return {.holds = is_wild ? kAttribute | kUnrepeatedWildcard : kAttribute,
            .attributes = leaf.names};
  }

  Facts FactsOfParts(Expression e, const xml::Place& place) {
    const Kind kind = schema_.expressions.kind(e);
    const bool joins = kind == Kind::kSequence || kind == Kind::kInterleave;
    Facts facts;
    for (const Expression each : schema_.expressions.Parts(e)) {
      const Facts& part = FactsOf(each, place);
      if (joins) {
        CheckApart(facts.attributes, part.attributes, place, "attribute",
                   "can occur twice");
      }
      if (kind == Kind::kInterleave) {
        CheckApart(facts.elements, part.elements, place, "element",
                   "is in two parts of an interleave");
        if ((facts.holds & part.holds & kText) != 0) {
          Fail(place, "text is in two parts of an interleave");
        }
      }
      facts.holds |= part.holds;
      facts.type = joins ? Grouped(facts.type, part.type)
                         : std::max(facts.type, part.type);
      AddAtoms(part.elements, facts.elements);
      AddAtoms(part.attributes, facts.attributes);
    }
    if (joins) {
      facts.holds |= kind == Kind::kSequence ? kGroup : kInterleave;
      if ((facts.holds & kAttribute) != 0) facts.holds |= kGroupedAttribute;
    } else if (kind == Kind::kEmpty) {
      facts.holds = kEmpty;
    } else if (kind == Kind::kRepeat) {
      if ((facts.holds & kGroupedAttribute) != 0) {
        Fail(PlaceOfGroupedAttribute(schema_.expressions.parts(e)[0]),
             "a repeated group or interleave cannot hold an attribute");
      }
      facts.holds = (facts.holds | kRepeat) & ~kUnrepeatedWildcard;
      facts.type = Grouped(facts.type, facts.type);
    }
    return facts;
  }

  const Facts& FactsOf(Expression e, const xml::Place& place) {
    if (!facts_[e]) {
      facts_[e] = schema_.expressions.kind(e) == Kind::kLetter
                      ? FactsOfLeaf(schema_.expressions.letter(e))
                      : FactsOfParts(e, place);
    }
    return *facts_[e];
  }

  const SimpleSchema& schema_;
  std::vector<std::optional<Facts>> facts_;  // [expression]
  std::vector<Letter> elements_;
  absl::Status status_;
};

}  // namespace

absl::StatusOr<std::vector<Letter>> CheckRestrictions(
    const SimpleSchema& schema) {
  return Checker(schema).Run();
}

}  // namespace hedgerow::relaxng
