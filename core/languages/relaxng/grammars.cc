#include "core/languages/relaxng/grammars.h"

#include "core/xml/names.h"

namespace hedgerow::relaxng {
namespace {

using Kind = Pattern::Kind;

std::string Title(const std::string& definition) {
  return definition.empty() ? "the start" : "the definition of " + definition;
}

}  // namespace

// The names that an <include> redefines, and whether the module has them.
struct Grammars::Overrides {
  Overrides* outer = nullptr;
  xml::ByName<bool> found;
};

void Grammars::ReadGrammar(const Element& element, Context context,
                           const Children& children, Pattern& pattern) {
  context.grammar = &grammars_.emplace_back(Grammar{context.grammar});
  for (const Element* child : children) {
    ReadComponent(*child, context, nullptr, /*in_include=*/false);
  }
  if (const Definition* start = xml::Find(context.grammar->definitions, "")) {
    pattern.parts.push_back(start->combined);
  } else if (!context.is_overridden) {
    markup_.Fail(element.place, "the grammar has no <start>");
  }
}

void Grammars::ReadReference(const Element& element, const Context& context,
                             Pattern& pattern) {
  pattern.reference = markup_.LocalName(element, "name");
  const Grammar* grammar = context.grammar;
  if (grammar != nullptr && element.name == "parentRef") {
    grammar = grammar->parent;
  }
  if (!context.is_overridden) references_.push_back({&pattern, grammar});
}

void Grammars::ReadComponent(const Element& element, Context context,
                             Overrides* overrides, bool in_include) {
  const Children children = markup_.Enter(element, context);
  if (!markup_.ok()) return;
  if (element.name == "start" || element.name == "define") {
    ReadDefinition(element, context, children, overrides);
  } else if (element.name == "include" && !in_include) {
    ReadInclude(element, context, children, overrides);
  } else if (element.name != "div") {
    markup_.Misplaced(element, "<start>, <define> or <div>");
  } else {
    for (const Element* child : children) {
      ReadComponent(*child, context, overrides, in_include);
    }
  }
}

void Grammars::ReadInclude(const Element& element, const Context& context,
                           const Children& children, Overrides* overrides) {
  Overrides own{.outer = overrides};
  for (Children pending = children; !pending.empty();) {
    const Element& each = *pending.back();
    pending.pop_back();
    if (each.uri != xml::kRelaxNgNamespace) continue;
    if (each.name == "start") own.found[""];
    if (each.name == "define") own.found[markup_.LocalName(each, "name")];
    if (each.name != "div") continue;
    for (const Element& child : each.children) pending.push_back(&child);
  }
  markup_.Follow(element, context, [&](const Element& root, Context inner) {
    if (root.name != "grammar")
      markup_.Misplaced(root, "a <grammar> to include");
    for (const Element* child : markup_.Enter(root, inner)) {
      ReadComponent(*child, inner, &own, /*in_include=*/false);
    }
  });
  for (const auto& [name, found] : own.found) {
    if (!found) {
      markup_.Fail(element.place, "<include> overrides " + Title(name) +
                                      ", which the module lacks");
    }
  }
  for (const Element* child : children) {
    ReadComponent(*child, context, overrides, /*in_include=*/true);
  }
}

void Grammars::ReadDefinition(const Element& element, Context context,
                              const Children& children, Overrides* overrides) {
  const std::string name =
      element.name == "start" ? "" : markup_.LocalName(element, "name");
  while (overrides != nullptr && !overrides->found.contains(name)) {
    overrides = overrides->outer;
  }
  if (overrides != nullptr)
    context.is_overridden = overrides->found[name] = true;
  Pattern& body = syntax_.Add(Kind::kGroup, element.place);
  for (const Element* child : children) {
    body.parts.push_back(read_pattern_(*child, context));
  }
  const std::string* given = element.Find("combine");
  const std::string combine = given == nullptr ? "" : xml::Collapse(*given);
  if (given != nullptr && combine != "choice" && combine != "interleave") {
    markup_.Fail(element.place,
                 "combine is choice or interleave, not " + xml::Quote(combine));
  }
  if (context.is_overridden) return;
  Definition& definition = context.grammar->definitions[name];
  if (definition.combined == nullptr) {
    definition.combined = &syntax_.Add(Kind::kChoice, element.place);
  }
  definition.combined->parts.push_back(&body);
  if (combine.empty()) {
    if (std::exchange(definition.has_plain, true)) {
      markup_.Fail(element.place,
                   Title(name) + " is given twice without combine");
    }
  } else if (definition.combine.empty()) {
    definition.combine = combine;
    definition.combined->kind =
        combine == "choice" ? Kind::kChoice : Kind::kInterleave;
  } else if (definition.combine != combine) {
    markup_.Fail(element.place,
                 Title(name) + " is combined by choice and by interleave");
  }
}

void Grammars::ResolveReferences() {
  for (const auto& [pattern, grammar] : references_) {
    const Definition* definition =
        grammar == nullptr
            ? nullptr
            : xml::Find(grammar->definitions, pattern->reference);
    if (definition == nullptr) {
      markup_.Fail(pattern->place, "nothing defines " + pattern->reference);
    } else {
      pattern->parts.push_back(definition->combined);
    }
  }
}

}  // namespace hedgerow::relaxng
