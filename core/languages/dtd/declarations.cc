#include "core/languages/dtd/declarations.h"

#include <algorithm>
#include <set>

#include "absl/container/flat_hash_map.h"
#include "absl/container/flat_hash_set.h"
#include "absl/strings/str_format.h"
#include "core/xml/names.h"

namespace hedgerow::dtd {
namespace {

using Content = xml::ElementDeclaration::Content;
using Type = xml::AttributeDeclaration::Type;

void ListNames(const xml::Particle& particle,
               std::vector<std::string_view>& names) {
  if (particle.kind == xml::Particle::Kind::kName) {
    names.push_back(particle.name);
  }
  for (const xml::Particle& part : particle.parts) ListNames(part, names);
}

// Empty if there is none.
std::string_view RepeatedName(const xml::Particle& model) {
  std::vector<std::string_view> names;
  ListNames(model, names);
  absl::flat_hash_set<std::string_view, xml::NameHash> seen(names.size());
  for (const std::string_view name : names) {
    if (!seen.insert(name).second) return name;
  }
  return "";
}

void CheckAttributes(const xml::Dtd& dtd, const std::string& element,
                     const std::vector<xml::AttributeDeclaration>& attributes,
                     std::vector<xml::Flaw>& flaws) {
  int ids = 0;
  int notations = 0;
  for (const xml::AttributeDeclaration& attribute : attributes) {
    const auto add = [&](const std::string& cause) {
      flaws.push_back(
          {attribute.place, absl::StrFormat("the attribute %s of <%s> %s",
                                            attribute.name, element, cause)});
    };
    if (attribute.type == Type::kId) {
      if (++ids > 1) add("is that element's second ID");
      if (attribute.default_value) add("is an ID, so it cannot have a default");
    }
    if (attribute.type == Type::kNotation) {
      if (++notations > 1) add("is that element's second NOTATION");
      const auto* declared = xml::Find(dtd.elements, element);
      if (declared != nullptr && declared->content == Content::kEmpty) {
        add("is a NOTATION, which an EMPTY element cannot have");
      }
      for (const std::string& notation : attribute.choices) {
        if (!dtd.notations.contains(notation)) {
          add("names the undeclared notation " + notation);
        }
      }
    }
    if (attribute.default_value &&
        !HasRightForm(attribute, *attribute.default_value)) {
      add("has the default " + xml::Quote(*attribute.default_value) +
          ", which does not fit its type");
    }
  }
}

}  // namespace

std::vector<xml::Flaw> FindFlaws(const xml::Dtd& dtd) {
  std::vector<xml::Flaw> flaws = dtd.flaws;
  for (const auto& [name, element] : dtd.elements) {
    if (element.content != Content::kMixed) continue;
    if (const auto twice = RepeatedName(element.model); !twice.empty()) {
      flaws.push_back(
          {element.place,
           absl::StrFormat("the mixed content of <%s> lists %s twice", name,
                           twice)});
    }
  }
  for (const auto& [element, attributes] : dtd.attributes) {
    CheckAttributes(dtd, element, attributes, flaws);
  }
  for (const auto& [name, entity] : dtd.entities) {
    if (!entity.notation.empty() && !dtd.notations.contains(entity.notation)) {
      flaws.push_back(
          {entity.place,
           absl::StrFormat("the entity %s names the undeclared notation %s",
                           name, entity.notation)});
    }
  }
  return flaws;
}

bool HasRightForm(const xml::AttributeDeclaration& attribute,
                  std::string_view value) {
  const auto all = [&](bool (*is_right)(std::string_view)) {
    const std::vector<std::string_view> tokens = xml::Tokens(value, " ");
    return !tokens.empty() &&
           std::all_of(tokens.begin(), tokens.end(), is_right);
  };
  switch (attribute.type) {
    case Type::kCdata:
      return true;
    case Type::kId:
    case Type::kIdref:
    case Type::kEntity:
      return xml::IsLocalName(value);
    case Type::kIdrefs:
    case Type::kEntities:
      return all(xml::IsLocalName);
    case Type::kNmtoken:
      return xml::IsNameToken(value);
    case Type::kNmtokens:
      return all(xml::IsNameToken);
    case Type::kEnumeration:
    case Type::kNotation:
      break;
  }
  return std::find(attribute.choices.begin(), attribute.choices.end(), value) !=
         attribute.choices.end();
}

std::vector<std::string> DescribeForm(
    const xml::AttributeDeclaration& attribute) {
  switch (attribute.type) {
    case Type::kId:
    case Type::kIdref:
      return {"a name without a colon"};
    case Type::kIdrefs:
      return {"names without colons"};
    case Type::kEntity:
      return {"the name of an unparsed entity"};
    case Type::kEntities:
      return {"names of unparsed entities"};
    case Type::kNmtoken:
      return {"a name token"};
    case Type::kNmtokens:
      return {"name tokens"};
    default:
      return attribute.choices;
  }
}

std::string AmbiguousName(const xml::Particle& model) {
  if (RepeatedName(model).empty()) return "";
  // Each occurrence of a name is a letter of its own.
  Expressions expressions;
  std::vector<std::string_view> names;
  const Expression whole =
      ExpressionOf(model, expressions, [&](const std::string& name) {
        names.push_back(name);
        return expressions.Of(names.size() - 1);
      });
  // What may be left after each occurrence, and at the start.
  std::vector<std::set<Expression>> rests(names.size());
  rests.push_back({whole});
  std::set<Expression> seen;
  for (std::vector<Expression> pending = {whole}; !pending.empty();) {
    const Expression last = pending.back();
    pending.pop_back();
    for (const auto& [letter, rest] : expressions.Steps(last)) {
      rests[letter].insert(rest);
      if (seen.insert(rest).second) pending.push_back(rest);
    }
  }
  // The names of one choice leave the same, which is looked at once.
  for (const std::set<Expression>& left :
       std::set(rests.begin(), rests.end())) {
    absl::flat_hash_map<std::string_view, Letter, xml::NameHash> next;
    for (const Expression rest : left) {
      for (const Expressions::Step& step : expressions.Steps(rest)) {
        const std::string_view name = names[step.letter];
        if (next.emplace(name, step.letter).first->second != step.letter) {
          return std::string(name);
        }
      }
    }
  }
  return "";
}

}  // namespace hedgerow::dtd
