// The validity constraints on a DTD's declarations and on attribute values.

#ifndef HEDGEROW_CORE_LANGUAGES_DTD_DECLARATIONS_H_
#define HEDGEROW_CORE_LANGUAGES_DTD_DECLARATIONS_H_

#include <string>
#include <string_view>
#include <vector>

#include "core/automata/expressions.h"
#include "core/xml/dtd.h"

namespace hedgerow::dtd {

// The constraints that the declarations break among themselves.
std::vector<xml::Flaw> FindFlaws(const xml::Dtd& dtd);

// Whether a normalised value has the form that its type asks for.
bool HasRightForm(const xml::AttributeDeclaration& attribute,
                  std::string_view value);
// That form in words, or the choices.
std::vector<std::string> DescribeForm(
    const xml::AttributeDeclaration& attribute);

// A content model, with name(n) for each name in turn.
template <typename Name>
Expression ExpressionOf(const xml::Particle& particle, Expressions& expressions,
                        const Name& name) {
  std::vector<Expression> parts;
  parts.reserve(particle.parts.size());
  for (const xml::Particle& part : particle.parts) {
    parts.push_back(ExpressionOf(part, expressions, name));
  }
  Expression whole = particle.kind == xml::Particle::Kind::kName
                         ? name(particle.name)
                     : particle.kind == xml::Particle::Kind::kSequence
                         ? expressions.Sequence(parts)
                         : expressions.Choice(parts);
  if (particle.repeated) whole = expressions.Repeat(whole);
  return particle.optional ? expressions.Optional(whole) : whole;
}

// A name that can match two places of a model at once (appendix E); empty if
// the model is deterministic.
std::string AmbiguousName(const xml::Particle& model);

}  // namespace hedgerow::dtd

#endif  // HEDGEROW_CORE_LANGUAGES_DTD_DECLARATIONS_H_
