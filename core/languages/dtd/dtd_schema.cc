#include "core/languages/dtd/dtd_schema.h"

#include <algorithm>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/strings/str_format.h"
#include "core/base/cancellation.h"
#include "core/base/status.h"
#include "core/languages/dtd/declarations.h"
#include "core/xml/names.h"

namespace hedgerow {
namespace {

using Content = xml::ElementDeclaration::Content;
using Declaration = xml::AttributeDeclaration;
using Type = Declaration::Type;

class DtdSchema final : public Schema {
 public:
  DtdSchema(xml::Dtd dtd, std::vector<xml::Flaw> flaws)
      : dtd_(std::move(dtd)), flaws_(std::move(flaws)) {}

  absl::Status Compile(const std::string& root);

  LanguageSummary Summary() const override;
  const HedgeAutomaton& hedge() const override { return hedge_; }
  const xml::Dtd* dtd() const override { return &dtd_; }
  absl::Span<const xml::Flaw> flaws() const override { return flaws_; }

  Reading Read(const ElementView& view, Attributes attributes) const override;
  Letter LetterOf(std::string_view stretch) const override;
  std::vector<std::string> NamesOf(Letter letter,
                                   const xml::Scope& /*scope*/) const override {
    return {std::string(ElementOf(letter).name)};
  }
  std::vector<Complaint> ExplainAttributes(
      const ElementView& view,
      absl::Span<const Letter> letters) const override {
    std::vector<Complaint> complaints;
    Reading ignored;
    CheckAttributes(ElementOf(letters[0]), view, ignored, &complaints);
    return complaints;
  }

 private:
  struct Element {
    std::string_view name;
    const xml::ElementDeclaration* declaration = nullptr;
    absl::Span<const Declaration> attributes;
    // Those whose absence matters.
    std::vector<const Declaration*> watched;
    HedgeAutomaton::Model model = 0;
    uint32_t leaf_letters = 0;  // A bit for each text that alone is valid.
  };

  const Element& ElementOf(Letter letter) const {
    return elements_[letter - HedgeAutomaton::kFirstElement];
  }
  void AddElement(const std::string& name,
                  const xml::ElementDeclaration& declaration);
  Expression ContentOf(const xml::ElementDeclaration& element, Expression any,
                       Expressions& expressions) const;
  bool CheckAttributes(const Element& element, const ElementView& view,
                       Reading& reading,
                       std::vector<Complaint>* complaints) const;
  // Null if a value is right; otherwise what a complaint should add.
  const char* CheckValue(const Declaration& attribute, std::string_view value,
                         const xml::Dtd& doctype, Reading& reading) const;

  xml::Dtd dtd_;
  std::vector<xml::Flaw> flaws_;
  std::vector<Element> elements_;
  absl::flat_hash_map<std::string_view, Letter, xml::NameHash> letters_;
  HedgeAutomaton hedge_;
};

void DtdSchema::AddElement(const std::string& name,
                           const xml::ElementDeclaration& declaration) {
  letters_[name] = HedgeAutomaton::kFirstElement + elements_.size();
  Element& element = elements_.emplace_back(Element{name, &declaration});
  if (const auto* attributes = xml::Find(dtd_.attributes, name)) {
    element.attributes = *attributes;
  }
  for (const Declaration& each : element.attributes) {
    const bool names_something =
        each.type >= Type::kIdref && each.type <= Type::kEntities;
    if (each.required ||
        (each.default_value &&
         (names_something || (dtd_.standalone && each.external)))) {
      element.watched.push_back(&each);
    }
  }
}

Expression DtdSchema::ContentOf(const xml::ElementDeclaration& element,
                                Expression any,
                                Expressions& expressions) const {
  if (element.content == Content::kEmpty) return Expressions::kEmptyWord;
  const Expression children =
      element.content == Content::kAny
          ? any
          : dtd::ExpressionOf(element.model, expressions,
                              [&](const std::string& name) {
                                const auto found = letters_.find(name);
                                return found == letters_.end()
                                           ? Expressions::kNoWord
                                           : expressions.Of(found->second);
                              });
  const Expression space = dtd_.standalone
                               ? expressions.Of(HedgeAutomaton::kSpace)
                               : Expressions::kNoWord;
  if (element.content != Content::kChildren) {
    return expressions.Star(expressions.Choice(
        {children, space, expressions.Of(HedgeAutomaton::kText)}));
  }
  // A standalone document cannot rely on an external declaration to make white
  // space ignorable.
  if (element.external) return children;
  return expressions.Interleave({children, expressions.Star(space)});
}

absl::Status DtdSchema::Compile(const std::string& root) {
  Expressions expressions;
  std::vector<Expression> all;
  for (const auto& [name, declaration] : dtd_.elements) {
    AddElement(name, declaration);
    all.push_back(expressions.Of(letters_[name]));
  }
  const Expression any = expressions.Choice(all);
  const size_t letters = HedgeAutomaton::kFirstElement + elements_.size();
  HedgeBuilder builder(expressions, letters, std::equal_to<>());
  for (Element& element : elements_) {
    RETURN_IF_ERROR(CheckCancelled());
    element.model =
        builder.Add(ContentOf(*element.declaration, any, expressions))[0];
    if (expressions.too_large()) {
      return absl::ResourceExhaustedError(element.declaration->place.Say(
          absl::StrFormat("the content model of <%s> takes the DTD past the "
                          "limit on size or nesting",
                          element.name)));
    }
  }
  hedge_ =
      builder.Finish(root.empty()              ? any
                     : letters_.contains(root) ? expressions.Of(letters_[root])
                                               : Expressions::kNoWord);
  RETURN_IF_ERROR(CheckCancelled());
  hedge_.namesakes.resize(letters);
  for (Element& element : elements_) {
    const Letter letter = letters_[element.name];
    hedge_.namesakes[letter] = {letter};
    for (Letter text = 0; text < HedgeAutomaton::kFirstElement; ++text) {
      if (ModelRun(hedge_, element.model).After(text).Accepts()) {
        element.leaf_letters |= 1U << text;
      }
    }
  }
  return absl::OkStatus();
}

LanguageSummary DtdSchema::Summary() const {
  LanguageSummary summary{.kind = LanguageKind::kTree,
                          .language_class = "DTD",
                          .states = hedge_.accepting.size(),
                          .symbols = elements_.size(),
                          .algorithm = "zones"};
  for (const auto& [name, element] : dtd_.elements) {
    // Mixed content that lists a name twice is a flaw already.
    if (element.content != Content::kChildren) continue;
    if (const std::string twice = dtd::AmbiguousName(element.model);
        !twice.empty()) {
      summary.notes.push_back(element.place.Say(absl::StrFormat(
          "warning: the content model of <%s> is not deterministic, since <%s> "
          "can match in two places; other validators may refuse it",
          name, twice)));
    }
  }
  return summary;
}

Letter DtdSchema::LetterOf(std::string_view stretch) const {
  const xml::Traits traits = xml::TraitsOf(stretch);
  if (!traits.undeclared_entity.empty()) return HedgeAutomaton::kBadText;
  if (traits.characters || traits.escapes) return HedgeAutomaton::kText;
  return traits.space && dtd_.standalone ? HedgeAutomaton::kSpace
                                         : HedgeAutomaton::kNoText;
}

Schema::Reading DtdSchema::Read(const ElementView& view,
                                Attributes attributes) const {
  Reading reading;
  const auto found = letters_.find(view.name);
  if (found == letters_.end()) return reading;
  const Element& element = ElementOf(found->second);
  HedgeLabel& label = reading.label;
  label.namesakes = found->second;
  if (CheckAttributes(element, view, reading, nullptr) ||
      attributes == Attributes::kIgnore) {
    label.cases.push_back(
        {found->second, element.model,
         element.declaration->content == Content::kEmpty
             ? view.head.empty()
             : (element.leaf_letters >> view.head_letter & 1) != 0});
  }
  return reading;
}

const char* DtdSchema::CheckValue(const Declaration& attribute,
                                  std::string_view value,
                                  const xml::Dtd& doctype,
                                  Reading& reading) const {
  constexpr const char* kWrong = "";
  std::string normal;
  if (attribute.type != Type::kCdata &&
      value.find(' ') != std::string_view::npos) {
    normal = xml::Collapse(value, " ");
    if (normal != value && dtd_.standalone && attribute.external) {
      return ": in a standalone document, an external declaration must not "
             "change its spaces";
    }
    value = normal;
  }
  if (!dtd::HasRightForm(attribute, value)) return kWrong;
  if (attribute.type == Type::kId) {
    reading.ids.push_back({std::string(value), /*is_reference=*/false});
  } else if (attribute.type == Type::kIdref ||
             attribute.type == Type::kIdrefs) {
    for (const std::string_view token : xml::Tokens(value)) {
      reading.ids.push_back({std::string(token), /*is_reference=*/true});
    }
  } else if (attribute.type == Type::kEntity ||
             attribute.type == Type::kEntities) {
    for (const std::string_view token : xml::Tokens(value)) {
      if (!dtd_.IsUnparsedEntity(token) && !doctype.IsUnparsedEntity(token)) {
        return kWrong;
      }
    }
  }
  return attribute.fixed && value != attribute.default_value ? kWrong : nullptr;
}

bool DtdSchema::CheckAttributes(const Element& element, const ElementView& view,
                                Reading& reading,
                                std::vector<Complaint>* complaints) const {
  bool fits = true;
  const auto complain = [&](const auto& make) {
    fits = false;
    if (complaints != nullptr) complaints->push_back(make());
  };
  const auto check = [&](const Declaration& attribute, std::string_view value) {
    const char* why = CheckValue(attribute, value, view.doctype, reading);
    if (why == nullptr) return;
    complain([&] {
      return Complaint{
          absl::StrFormat("the attribute %s of <%s> cannot be %s%s",
                          attribute.name, view.name, xml::Quote(value), why),
          attribute.fixed ? std::vector{*attribute.default_value}
                          : dtd::DescribeForm(attribute)};
    });
  };
  for (const xml::Attribute& given : view.attributes) {
    const auto* declared = std::find_if(
        element.attributes.begin(), element.attributes.end(),
        [&](const Declaration& each) { return each.name == given.name; });
    if (declared != element.attributes.end()) {
      check(*declared, given.value);
      continue;
    }
    complain([&] {
      Complaint complaint{absl::StrFormat(
          "the attribute %s is not allowed on <%s>", given.name, view.name)};
      for (const Declaration& each : element.attributes) {
        complaint.expected.push_back(each.name);
      }
      return complaint;
    });
  }
  for (const Declaration* absent : element.watched) {
    if (xml::FindAttribute(view.attributes, absent->name) != nullptr) continue;
    if (!absent->required && !(dtd_.standalone && absent->external)) {
      check(*absent, *absent->default_value);
      continue;
    }
    complain([&] {
      return Complaint{
          absl::StrFormat(
              "<%s> lacks the attribute %s%s", view.name, absent->name,
              absent->required ? ""
                               : ", whose default a standalone "
                                 "document cannot take from outside"),
          {absent->name}};
    });
  }
  return fits;
}

}  // namespace

absl::StatusOr<std::shared_ptr<const Language>> CompileDtd(
    const SourceFiles& source, const std::string& root) {
  xml::MemoryFiles files(source.named);
  auto dtd = xml::ReadDtdFile(source.name, source.bytes, files);
  if (absl::IsInvalidArgument(dtd.status())) {
    return BadLanguageError(std::string{dtd.status().message()});
  }
  RETURN_IF_ERROR(dtd.status());
  if (const auto flaws = dtd::FindFlaws(*dtd); !flaws.empty()) {
    return BadLanguageError(flaws[0].place.Say(flaws[0].cause));
  }
  if (dtd->elements.empty()) {
    return BadLanguageError(source.name + ":1: the DTD declares no element");
  }
  if (!root.empty() && !dtd->elements.contains(root)) {
    return BadLanguageError(absl::StrFormat("%s: declares no element %s",
                                            source.name, xml::Quote(root)));
  }
  auto schema =
      std::make_shared<DtdSchema>(*std::move(dtd), std::vector<xml::Flaw>());
  RETURN_IF_ERROR(schema->Compile(root));
  return schema;
}

absl::StatusOr<std::shared_ptr<const Schema>> CompileDoctype(
    const std::string& file_name, xml::Dtd doctype) {
  RETURN_IF_ERROR(doctype.missing_subset);
  std::vector<xml::Flaw> flaws = dtd::FindFlaws(doctype);
  const std::string root = doctype.root;
  if (root.empty()) {
    const xml::Place start{file_name, 1};
    flaws.push_back(
        {start, "the document has no DOCTYPE, and no language was named"});
  }
  auto schema =
      std::make_shared<DtdSchema>(std::move(doctype), std::move(flaws));
  RETURN_IF_ERROR(schema->Compile(root));
  return schema;
}

}  // namespace hedgerow
