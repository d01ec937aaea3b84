#include "core/languages/relaxng/relaxng_schema.h"

#include <algorithm>
#include <optional>
#include <set>
#include <utility>

#include "absl/strings/str_format.h"
#include "core/base/cancellation.h"
#include "core/base/status.h"
#include "core/languages/relaxng/matcher.h"
#include "core/languages/schema.h"

namespace hedgerow {
namespace relaxng {
namespace {

using IdType = xml::Datatype::IdType;

class RelaxNgSchema final : public Schema {
 public:
  explicit RelaxNgSchema(SimpleSchema simple) : simple_(std::move(simple)) {}

  absl::Status Compile();

  LanguageSummary Summary() const override {
    return {.kind = LanguageKind::kTree,
            .language_class = "RELAX NG",
            .states = hedge_.accepting.size(),
            .symbols = simple_.elements.size(),
            .algorithm = "zones",
            .notes = notes_};
  }
  const HedgeAutomaton& hedge() const override { return hedge_; }

  Reading Read(const ElementView& view, Attributes attributes) const override;
  Letter LetterOf(std::string_view stretch) const override {
    const xml::Traits traits = xml::TraitsOf(stretch);
    if (!traits.undeclared_entity.empty()) return HedgeAutomaton::kBadText;
    return traits.characters ? HedgeAutomaton::kText : HedgeAutomaton::kNoText;
  }
  std::vector<std::string> NamesOf(Letter letter,
                                   const xml::Scope& scope) const override;
  std::vector<Complaint> ExplainAttributes(
      const ElementView& view, absl::Span<const Letter> letters) const override;
  std::vector<std::string> ValuesOf(Letter letter) const override {
    std::set<std::string> values;
    for (const Way& way : ways_[letter]) {
      matcher_.DescribeValues(way.variant.content, values);
    }
    return {values.begin(), values.end()};
  }

 private:
  struct Way {
    Variant variant;
    std::vector<HedgeAutomaton::Model> models;
  };

  // The attributes anywhere in an element's pattern.
  std::vector<const Leaf*> AttributesOf(Letter element) const;
  IdType IdTypeOf(const Leaf& attribute) const;
  void FindIdTypes();
  // `storage` keeps the values that the DOCTYPE normalises.
  NamedValues Resolve(const ElementView& view,
                      std::vector<std::string>& storage) const;
  bool FitsAsLeaf(Expression content, const ElementView& view) const;
  bool FitsSome(absl::Span<const Letter> letters, const NamedValues& attributes,
                const ElementView& view) const;
  std::vector<Complaint> ExplainMissing(absl::Span<const Letter> letters,
                                        const NamedValues& attributes,
                                        const ElementView& view) const;
  Complaint ExplainClash(absl::Span<const Letter> letters,
                         const NamedValues& attributes,
                         const ElementView& view) const;
  template <typename AtomRange>
  std::vector<std::string> Spell(const AtomRange& atoms,
                                 const xml::Scope& scope,
                                 bool is_attribute) const;

  SimpleSchema simple_;
  Matcher matcher_{simple_};
  HedgeAutomaton hedge_;
  std::vector<std::vector<Way>> ways_;  // [letter]
  // By the names of an element and its attribute.
  absl::flat_hash_map<std::pair<Atom, Atom>, IdType> id_types_;
  std::vector<std::string> notes_;
};

absl::Status RelaxNgSchema::Compile() {
  HedgeBuilder builder(
      simple_.expressions, simple_.leaves.size(), [&](Letter a, Letter b) {
        return Shared(simple_.leaves[a].names, simple_.leaves[b].names)
            .has_value();
      });
  ways_.resize(simple_.leaves.size());
  for (const Letter letter : simple_.elements) {
    RETURN_IF_ERROR(CheckCancelled());
    const Leaf& element = simple_.leaves[letter];
    for (const Variant& variant : matcher_.Split(element.content)) {
      ways_[letter].push_back({variant, builder.Add(variant.content)});
    }
    if (ways_[letter].empty() || simple_.expressions.too_large()) {
      return TooLarge(element.pattern->place);
    }
  }
  hedge_ = builder.Finish(simple_.start);
  RETURN_IF_ERROR(CheckCancelled());
  hedge_.namesakes.resize(simple_.atoms.size());
  for (const Letter letter : simple_.elements) {
    for (const Atom atom : simple_.leaves[letter].names) {
      hedge_.namesakes[atom].push_back(letter);
    }
  }
  FindIdTypes();
  return absl::OkStatus();
}

std::vector<const Leaf*> RelaxNgSchema::AttributesOf(Letter element) const {
  std::vector<const Leaf*> attributes;
  for (const Letter letter :
       simple_.expressions.Letters(simple_.leaves[element].content)) {
    const Leaf& leaf = simple_.leaves[letter];
    if (leaf.pattern != nullptr &&
        leaf.pattern->kind == Pattern::Kind::kAttribute) {
      attributes.push_back(&leaf);
    }
  }
  return attributes;
}

IdType RelaxNgSchema::IdTypeOf(const Leaf& attribute) const {
  const Leaf* value = simple_.LeafOf(attribute.content);
  return value == nullptr || value->pattern->datatype == nullptr
             ? IdType::kNone
             : value->pattern->datatype->id_type();
}

// DTD compatibility, section 4: two names decide whether an attribute is an ID.
void RelaxNgSchema::FindIdTypes() {
  for (const Letter letter : simple_.elements) {
    for (const Leaf* attribute : AttributesOf(letter)) {
      const IdType type = IdTypeOf(*attribute);
      if (type == IdType::kNone) continue;
      for (const Atom element : simple_.leaves[letter].names) {
        for (const Atom name : attribute->names) {
          id_types_.emplace(std::pair(element, name), type);
        }
      }
    }
  }
  std::set<Atom> id_names;
  for (const auto& [names, type] : id_types_) id_names.insert(names.second);
  for (const Letter letter : simple_.elements) {
    for (const Leaf* attribute : AttributesOf(letter)) {
      for (const Atom name : attribute->names) {
        if (!id_names.contains(name)) continue;
        for (const Atom element : simple_.leaves[letter].names) {
          const auto found = id_types_.find(std::pair(element, name));
          if (found == id_types_.end() ||
              found->second == IdTypeOf(*attribute)) {
            continue;
          }
          notes_.push_back(attribute->pattern->place.Say(absl::StrFormat(
              "warning: another pattern gives the attribute %s of <%s> another "
              "ID type, and that one counts; other validators may refuse this",
              simple_.atoms[name].local, simple_.atoms[element].local)));
          return;
        }
      }
    }
  }
}

NamedValues RelaxNgSchema::Resolve(const ElementView& view,
                                   std::vector<std::string>& storage) const {
  xml::Attributes all = view.attributes;
  xml::ApplyDeclarations(view.declared, all, storage);
  NamedValues resolved;
  for (const auto& [name, value] : all) {
    if (xml::IsDeclaration(name)) continue;
    const std::string_view prefix = xml::PrefixOf(name);
    resolved.push_back(
        {simple_.atoms.Find(
             prefix.empty() ? "" : *xml::Resolve(view.scope, prefix),
             xml::LocalPartOf(name)),
         name, value});
  }
  return resolved;
}

bool RelaxNgSchema::FitsAsLeaf(Expression content,
                               const ElementView& view) const {
  if (view.head_letter == HedgeAutomaton::kBadText) return false;
  if (matcher_.HasDatatype(content)) {
    return matcher_.MatchesText(content, xml::CharactersOf(view.head), view);
  }
  return view.head_letter == HedgeAutomaton::kText
             ? matcher_.TakesAnyText(content)
             : simple_.expressions.nullable(content);
}

Schema::Reading RelaxNgSchema::Read(const ElementView& view,
                                    Attributes attributes) const {
  const Atom name =
      simple_.atoms.Find(*xml::Resolve(view.scope, xml::PrefixOf(view.name)),
                         xml::LocalPartOf(view.name));
  Reading reading{.label = {.namesakes = name}};
  std::vector<std::string> storage;
  const NamedValues values = Resolve(view, storage);
  for (const Letter letter : hedge_.namesakes[name]) {
    for (const auto& [variant, models] : ways_[letter]) {
      if (attributes == Attributes::kJudge &&
          !matcher_.MatchesAttributes(variant.attributes, values, view)) {
        continue;
      }
      reading.read_head |= matcher_.HasDatatype(variant.content);
      const bool fits_as_leaf = FitsAsLeaf(variant.content, view);
      for (const HedgeAutomaton::Model model : models) {
        reading.label.cases.push_back({letter, model, fits_as_leaf});
      }
    }
  }
  for (const NamedValue& each : values) {
    const auto found = id_types_.find(std::pair(name, each.atom));
    if (found == id_types_.end()) continue;
    for (const std::string_view token : xml::Tokens(each.value)) {
      reading.ids.push_back({std::string(token), found->second != IdType::kId});
    }
  }
  return reading;
}

template <typename AtomRange>
std::vector<std::string> RelaxNgSchema::Spell(const AtomRange& atoms,
                                              const xml::Scope& scope,
                                              bool is_attribute) const {
  std::vector<std::string> names;
  const bool has_rest = !atoms.empty() && *atoms.begin() == AtomTable::kRest;
  if (has_rest) return {"*"};
  for (const Atom atom : atoms) {
    const AtomTable::Name& name = simple_.atoms[atom];
    const auto bound =
        std::find_if(scope.begin(), scope.end(), [&](const auto& binding) {
          return !binding.first.empty() && binding.second == name.uri;
        });
    const std::string prefix =
        name.uri == (is_attribute ? "" : *xml::Resolve(scope, "")) ? ""
        : name.uri == xml::kXmlNamespace                           ? "xml:"
        : bound != scope.end() ? bound->first + ":"
                               : "{" + name.uri + "}";
    names.push_back(prefix + (name.local.empty() ? "*" : name.local));
  }
  return names;
}

std::vector<std::string> RelaxNgSchema::NamesOf(Letter letter,
                                                const xml::Scope& scope) const {
  // Schemas switch an element off by making its content notAllowed.
  if (simple_.leaves[letter].content == Expressions::kNoWord) return {};
  return Spell(simple_.leaves[letter].names, scope, /*is_attribute=*/false);
}

std::vector<Complaint> RelaxNgSchema::ExplainAttributes(
    const ElementView& view, absl::Span<const Letter> letters) const {
  std::set<const Leaf*> leaves;
  std::set<Atom> allowed;
  for (const Letter letter : letters) {
    for (const Leaf* leaf : AttributesOf(letter)) {
      leaves.insert(leaf);
      allowed.insert(leaf->names.begin(), leaf->names.end());
    }
  }
  std::vector<std::string> storage;
  const NamedValues values = Resolve(view, storage);
  std::vector<Complaint> complaints;
  NamedValues known;
  for (const NamedValue& each : values) {
    if (!allowed.contains(each.atom)) {
      complaints.push_back(
          {absl::StrFormat("the attribute %s is not allowed on <%s>", each.name,
                           view.name),
           Spell(allowed, view.scope, /*is_attribute=*/true)});
      continue;
    }
    known.push_back(each);
    std::set<std::string> expected;
    if (std::none_of(leaves.begin(), leaves.end(), [&](const Leaf* leaf) {
          if (!Shared(leaf->names, {each.atom})) return false;
          matcher_.DescribeValues(leaf->content, expected);
          return matcher_.MatchesText(leaf->content, each.value, view);
        })) {
      complaints.push_back(
          {absl::StrFormat("the attribute %s of <%s> cannot be %s", each.name,
                           view.name, xml::Quote(each.value)),
           {expected.begin(), expected.end()}});
    }
  }
  if (FitsSome(letters, known, view)) return complaints;
  std::vector<Complaint> missing = ExplainMissing(letters, known, view);
  complaints.insert(complaints.end(), missing.begin(), missing.end());
  if (complaints.empty()) {
    complaints.push_back(ExplainClash(letters, known, view));
  }
  return complaints;
}

bool RelaxNgSchema::FitsSome(absl::Span<const Letter> letters,
                             const NamedValues& attributes,
                             const ElementView& view) const {
  for (const Letter letter : letters) {
    for (const Way& way : ways_[letter]) {
      if (matcher_.MatchesAttributes(way.variant.attributes, attributes,
                                     view)) {
        return true;
      }
    }
  }
  return false;
}

// Names each attribute that is needed in any case, or else all that would help.
std::vector<Complaint> RelaxNgSchema::ExplainMissing(
    absl::Span<const Letter> letters, const NamedValues& attributes,
    const ElementView& view) const {
  std::optional<Atoms> required;
  std::set<Atom> helpful;
  for (const Letter letter : letters) {
    for (const Way& way : ways_[letter]) {
      const Expression pattern = way.variant.attributes;
      Matcher::Narrow(matcher_.FindRequired(pattern, attributes, view),
                      required);
      matcher_.FindMissing(pattern, attributes, view, helpful);
    }
  }
  const auto lacks = [&](const std::vector<std::string>& names) {
    return Complaint{
        absl::StrFormat(
            "<%s> lacks %s", view.name,
            names.size() == 1 ? "the attribute " + names[0] : "an attribute"),
        names};
  };
  std::vector<Complaint> complaints;
  for (const std::string& name :
       Spell(required.value_or(Atoms()), view.scope, /*is_attribute=*/true)) {
    complaints.push_back(lacks({name}));
  }
  if (complaints.empty() && !helpful.empty()) {
    complaints.push_back(
        lacks(Spell(helpful, view.scope, /*is_attribute=*/true)));
  }
  return complaints;
}

// Each attribute is allowed, but not with all the others.
Complaint RelaxNgSchema::ExplainClash(absl::Span<const Letter> letters,
                                      const NamedValues& attributes,
                                      const ElementView& view) const {
  constexpr size_t kMostTries = 64;
  NamedValues culprits;
  for (size_t i = 0; i < std::min(attributes.size(), kMostTries); ++i) {
    NamedValues others = attributes;
    others.erase(others.begin() + i);
    if (FitsSome(letters, others, view)) culprits.push_back(attributes[i]);
  }
  std::string message =
      absl::StrFormat("the attributes of <%s> do not go together", view.name);
  for (size_t i = 0; i < culprits.size(); ++i) {
    absl::StrAppendFormat(&message, "%s %s=%s",
                          i == 0 ? "; they would without" : " or",
                          culprits[i].name, xml::Quote(culprits[i].value));
  }
  return {std::move(message)};
}

}  // namespace
}  // namespace relaxng

absl::StatusOr<std::shared_ptr<const Language>> CompileRelaxNg(
    const SourceFiles& source) {
  ASSIGN_OR_RETURN(auto syntax, relaxng::ReadSyntax(source));
  ASSIGN_OR_RETURN(auto simple, relaxng::Simplify(std::move(syntax)));
  auto schema = std::make_shared<relaxng::RelaxNgSchema>(std::move(simple));
  RETURN_IF_ERROR(schema->Compile());
  return schema;
}

}  // namespace hedgerow
