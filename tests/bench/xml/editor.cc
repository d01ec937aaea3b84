#include "tests/bench/xml/editor.h"

#include <optional>
#include <set>
#include <utility>

#include "absl/strings/str_format.h"

namespace hedgerow::bench {
namespace {

uint64_t NumberOf(const xmlNode* node) {
  return reinterpret_cast<uintptr_t>(node->_private);
}

std::string Text(const xmlChar* text) { return std::string(xml::View(text)); }

}  // namespace

Editor::Editor(const Subject& subject, const Grown& grown)
    : tree_(ParseTree(grown.text)),
      validator_(Validator::For(subject, *tree_)),
      wide_parent_(Select(*tree_, grown.parent).at(0)) {
  xmlNode* root = xmlDocGetRootElement(tree_.get());
  Number(root);
  size_ = last_number_;
  ForEachAttribute(root, [&](const xmlAttr* attribute) {
    if (IsReference(attribute)) ++references_[ValueOf(attribute)];
  });
  // libxml2 keeps each name once.
  std::set<const xmlChar*> seen;
  ForEachElement(root, [&](const xmlNode* node) {
    if (seen.insert(node->name).second) names_.push_back(node->name);
  });
  ForEachElement(wide_parent_, [&](xmlNode* node) {
    if (node != wide_parent_)
      places_.push_back({node, node->parent, node->name});
  });
}

void Editor::Number(xmlNode* top) {
  ForEachElement(top, [&](xmlNode* node) {
    // NOLINTNEXTLINE(performance-no-int-to-ptr): libxml2's slot for a user.
    node->_private = reinterpret_cast<void*>(++last_number_);
  });
}

const Editor::Place& Editor::Draw(Where where) {
  for (;;) {
    Place& place = places_[random_() % places_.size()];
    const bool fits =
        where == Where::kAnywhere ||
        (place.parent == wide_parent_) == (where == Where::kUnderTheWideParent);
    if (fits && !std::exchange(place.is_used, true)) return place;
  }
}

bool Editor::Judge(xmlNode* parent, xmlNode* child) {
  return validator_->RecheckParent(parent) &&
         validator_->RecheckRest(parent, child);
}

bool Editor::IsReferredTo(xmlNode* top) const {
  std::vector<std::string> ids;
  std::map<std::string, int> inner;
  ForEachAttribute(top, [&](const xmlAttr* attribute) {
    if (IsId(attribute)) ids.push_back(ValueOf(attribute));
    if (IsReference(attribute)) ++inner[ValueOf(attribute)];
  });
  return std::any_of(ids.begin(), ids.end(), [&](const std::string& id) {
    return references_.contains(id) && references_.at(id) > inner[id];
  });
}

JudgedEdit Editor::Relabel(Where where) {
  const Place& place = Draw(where);
  const xmlChar* name = place.name;
  while (name == place.name) name = AnyName();
  validator_->Prepare(place.parent);
  bool parent_is_valid = false;
  const double seconds = Time([&] {
    xmlNodeSetName(place.node, name);
    parent_is_valid = validator_->RecheckParent(place.parent);
  });
  const bool valid =
      parent_is_valid && validator_->RecheckRest(place.parent, place.node);
  xmlNodeSetName(place.node, place.name);
  const uint64_t number = NumberOf(place.node);
  return {op::RelabelNode{number, Text(name)},
          op::RelabelNode{number, Text(place.name)}, valid, seconds,
          parent_is_valid};
}

JudgedEdit Editor::AddChild(Where where) {
  const Place& next = Draw(where);
  const xmlChar* name = AnyName();
  xmlNode* node = xmlAddPrevSibling(
      next.node, xmlNewDocNode(tree_.get(), next.node->ns, name, nullptr));
  const bool valid = Judge(next.parent, node);
  xmlUnlinkNode(node);
  xmlFreeNode(node);
  return {op::AddChild{NumberOf(next.parent), NumberOf(next.node), Text(name)},
          op::DeleteNode{++last_number_}, valid};
}

JudgedEdit Editor::Delete(Where where) {
  const Place& place = Draw(where);
  const op::DeleteNode edit{NumberOf(place.node)};
  const Owned<xmlBuffer> text(xmlBufferCreate(), xmlBufferFree);
  xmlNodeDump(text.get(), tree_.get(), place.node, 0, 0);
  op::AddChild undoing{.parent = NumberOf(place.parent),
                       .xml = Text(xmlBufferContent(text.get()))};
  if (const xmlNode* sibling = xmlNextElementSibling(place.node)) {
    undoing.before = NumberOf(sibling);
  }
  xmlNode* next = place.node->next;
  xmlUnlinkNode(place.node);
  const bool valid = Judge(place.parent, nullptr) && !IsReferredTo(place.node);
  if (next == nullptr) {
    xmlAddChild(place.parent, place.node);
  } else {
    xmlAddPrevSibling(next, place.node);
  }
  Number(place.node);
  return {edit, undoing, valid};
}

// DocBook allows this attribute; the other languages do not.
JudgedEdit Editor::SetAttribute(Where where) {
  const Place& place = Draw(where);
  xmlAttr* attribute =
      xmlNewProp(place.node, xml::Chars("remap"), xml::Chars("1"));
  const bool valid = Judge(place.parent, place.node);
  xmlRemoveProp(attribute);
  const uint64_t number = NumberOf(place.node);
  return {op::SetAttribute{number, "remap", "1"},
          op::RemoveAttribute{number, "remap"}, valid};
}

JudgedEdit Editor::RemoveAttribute(Where where) {
  const Place* place = &Draw(where);
  while (place->node->properties == nullptr || IsId(place->node->properties)) {
    place = &Draw(where);
  }
  xmlNode* node = place->node;
  xmlAttr* attribute = std::exchange(node->properties, node->properties->next);
  const bool valid = Judge(place->parent, node);
  node->properties = attribute;
  const std::string name =
      (attribute->ns == nullptr ? "" : Text(attribute->ns->prefix) + ":") +
      Text(attribute->name);
  return {op::RemoveAttribute{NumberOf(node), name},
          op::SetAttribute{NumberOf(node), name, ValueOf(attribute)}, valid};
}

JudgedEdit Editor::SetText(Where where) {
  const Place& place = Draw(where);
  xmlNode* text = xmlAddNextSibling(
      place.node, xmlNewDocText(tree_.get(), xml::Chars("x")));
  const bool valid = Judge(place.parent, place.node);
  xmlNodeSetContent(text, xml::Chars(" "));
  const uint64_t number = NumberOf(place.node);
  return {op::SetText{number, true, "x"}, op::SetText{number, true, " "},
          valid};
}

}  // namespace hedgerow::bench
