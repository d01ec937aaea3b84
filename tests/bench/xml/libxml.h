// What the XML benchmarks need of libxml2's trees.

#ifndef HEDGEROW_TESTS_BENCH_XML_LIBXML_H_
#define HEDGEROW_TESTS_BENCH_XML_LIBXML_H_

#include <libxml/parser.h>
#include <libxml/xpath.h>

#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "core/xml/parser.h"
#include "tests/bench/report.h"

namespace hedgerow::bench {

template <typename T>
using Owned = std::unique_ptr<T, void (*)(T*)>;

// It gets no file name: with one, each error would cost libxml2 a walk over
// siblings. A DTD comes through the catalog.
inline Owned<xmlDoc> ParseTree(const std::string& text) {
  Owned<xmlDoc> tree(xmlReadMemory(text.data(), static_cast<int>(text.size()),
                                   nullptr, nullptr,
                                   XML_PARSE_NONET | XML_PARSE_DTDLOAD |
                                       XML_PARSE_NOENT | XML_PARSE_HUGE),
                     xmlFreeDoc);
  Require(tree != nullptr, "libxml2 reads the document");
  return tree;
}

inline std::vector<xmlNode*> Select(xmlDoc& tree, const std::string& xpath) {
  const Owned<xmlXPathContext> context(xmlXPathNewContext(&tree),
                                       xmlXPathFreeContext);
  const Owned<xmlXPathObject> result(
      xmlXPathEval(xml::Chars(xpath), context.get()), xmlXPathFreeObject);
  const xmlNodeSet* nodes = result->nodesetval;
  if (nodes == nullptr) return {};
  return {nodes->nodeTab, nodes->nodeTab + nodes->nodeNr};
}

// Calls visit(element) for `top` and all below it, in document order.
template <typename Visit>
void ForEachElement(xmlNode* top, const Visit& visit) {
  for (xmlNode* node = top;;) {
    visit(node);
    xmlNode* next = xmlFirstElementChild(node);
    for (; next == nullptr && node != top; node = node->parent) {
      next = xmlNextElementSibling(node);
    }
    if (next == nullptr) return;
    node = next;
  }
}

// Calls visit(attribute) for each attribute of `top` and all below it.
template <typename Visit>
void ForEachAttribute(xmlNode* top, const Visit& visit) {
  ForEachElement(top, [&](xmlNode* node) {
    for (xmlAttr* each = node->properties; each != nullptr; each = each->next) {
      visit(each);
    }
  });
}

inline std::string ValueOf(const xmlAttr* attribute) {
  return std::string(attribute->children == nullptr
                         ? ""
                         : xml::View(attribute->children->content));
}

// The benchmark's documents have no other IDs or references than these.
inline bool IsId(const xmlAttr* attribute) {
  return xml::View(attribute->name) == "id";
}
inline bool IsReference(const xmlAttr* attribute) {
  return xml::View(attribute->name) == "linkend";
}

}  // namespace hedgerow::bench

#endif  // HEDGEROW_TESTS_BENCH_XML_LIBXML_H_
