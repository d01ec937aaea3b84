// Matches the parts of an element that are not its children: its attributes,
// and text that must be of a datatype.
//
// An element's pattern may mix attributes and children at will. Split rewrites
// it as a choice of variants, each a pattern for the attributes and one for the
// content. The attributes then pick the content models.

#ifndef HEDGEROW_CORE_LANGUAGES_RELAXNG_MATCHER_H_
#define HEDGEROW_CORE_LANGUAGES_RELAXNG_MATCHER_H_

#include <cstdint>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "absl/container/flat_hash_set.h"
#include "absl/container/inlined_vector.h"
#include "absl/types/span.h"
#include "core/languages/relaxng/simple_schema.h"
#include "core/languages/schema.h"
#include "core/xml/names.h"

namespace hedgerow::relaxng {

struct Variant {
  Expression attributes;  // Made of choices, interleaves and repetitions.
  Expression content;
};

struct NamedValue {
  Atom atom;
  std::string_view name;
  std::string_view value;
};
using NamedValues = absl::InlinedVector<NamedValue, 8>;

class Matcher {
 public:
  static constexpr size_t kMostVariants = 4096;

  // `schema` must outlive this.
  explicit Matcher(SimpleSchema& schema) : schema_(schema) {}

  // Empty past kMostVariants. Only Split changes a matcher, and the other
  // functions take the expressions that it gives.
  std::vector<Variant> Split(Expression e);

  bool MatchesAttributes(Expression e, const NamedValues& attributes,
                         const ElementView& element) const;
  // Adds the attributes of which one more would help.
  void FindMissing(Expression e, const NamedValues& attributes,
                   const ElementView& element, std::set<Atom>& missing) const;
  // The names that every way of adding to `attributes` until they match would
  // add; nullopt if there is no such way.
  std::optional<Atoms> FindRequired(Expression e, const NamedValues& attributes,
                                    const ElementView& element) const;
  // Keeps in `required` what another alternative requires too.
  static void Narrow(const std::optional<Atoms>& alternative,
                     std::optional<Atoms>& required);

  bool HasDatatype(Expression e) const { return facts_[e].has_datatype; }
  // Whether `text` may be the whole of an attribute's value or of content.
  bool MatchesText(Expression e, std::string_view text,
                   const ElementView& element) const;
  // Without looking at datatypes: whether text that is not blank may.
  bool TakesAnyText(Expression e) const { return facts_[e].takes_any_text; }
  // Adds the datatypes and values in `e`, in words.
  void DescribeValues(Expression e, std::set<std::string>& values) const;

 private:
  struct Facts {
    Atoms attributes;
    bool has_datatype = false;
    bool takes_any_text = false;
  };
  // A choice's parts, so that a long list of values is not tried one by one.
  struct Enumeration {
    absl::flat_hash_set<std::string_view, xml::NameHash> tokens;
    std::vector<Expression> others;
  };
  using Positions = std::set<size_t>;

  void LearnFacts();
  void LearnEnumeration(Expression choice);
  std::vector<Variant> SplitOnce(Expression e);
  std::vector<Variant> Merge(std::vector<Variant> variants);
  // Whether the other parts of `whole` may all be empty.
  bool MayStandAlone(Expression whole, Expression part) const;
  NamedValues Mentioned(Expression e, const NamedValues& attributes) const;
  bool MatchesDatatype(Expression e, std::string_view text,
                       const ElementView& element) const;
  // Where in a list a match of `e` may end, if it starts at one of `starts`.
  Positions Advance(Expression e, const Positions& starts,
                    const std::vector<std::string_view>& tokens,
                    const ElementView& element) const;

  SimpleSchema& schema_;
  std::vector<Facts> facts_;  // [expression]
  absl::flat_hash_map<Expression, std::vector<Variant>> splits_;
  absl::flat_hash_map<Expression, Enumeration> enumerations_;
};

}  // namespace hedgerow::relaxng

#endif  // HEDGEROW_CORE_LANGUAGES_RELAXNG_MATCHER_H_
