#include "tests/bench/xml/validator.h"

#include <libxml/relaxng.h>
#include <libxml/valid.h>

#include <map>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_format.h"
#include "tests/support/environment.h"

namespace hedgerow::bench {
namespace {

class DtdValidator final : public Validator {
 public:
  explicit DtdValidator(xmlDoc& tree) : tree_(&tree) {}

  bool Revalidate() override {
    return xmlValidateDocument(context_.get(), tree_) == 1;
  }
  bool RecheckParent(xmlNode* parent) override {
    return xmlValidateOneElement(context_.get(), tree_, parent) == 1;
  }
  bool RecheckRest(xmlNode* /*parent*/, xmlNode* child) override {
    if (child == nullptr) return true;
    for (xmlAttr* each = child->properties; each != nullptr;
         each = each->next) {
      if (!Allows(child, each)) return false;
    }
    return RecheckParent(child);
  }

 private:
  bool Allows(xmlNode* node, xmlAttr* attribute) {
    // Validating one of these would count it a second time.
    if (IsId(attribute) || IsReference(attribute)) {
      return xmlGetDtdAttrDesc(tree_->extSubset, node->name, attribute->name) !=
             nullptr;
    }
    return xmlValidateOneAttribute(context_.get(), tree_, node, attribute,
                                   xml::Chars(ValueOf(attribute))) == 1;
  }

  xmlDoc* tree_;
  Owned<xmlValidCtxt> context_{xmlNewValidCtxt(), xmlFreeValidCtxt};
};

// libxml2 validates only documents under RELAX NG. So a parent is made the root
// for a moment, under a schema that starts with the patterns of its name.
class RelaxNgValidator final : public Validator {
 public:
  RelaxNgValidator(const std::string& path, xmlDoc& tree)
      : tree_(&tree),
        text_(testing::FileBytes(path)),
        whole_(Compile(*ParseTree(text_))) {}

  bool Revalidate() override { return Validate(whole_.get()); }
  void Prepare(xmlNode* parent) override { StartAt(parent); }

  bool RecheckParent(xmlNode* parent) override {
    const xmlNode node = *parent;
    const xmlDoc tree = *tree_;
    parent->prev = parent->next = nullptr;
    parent->parent = reinterpret_cast<xmlNode*>(tree_);
    tree_->children = tree_->last = parent;
    const bool valid = Validate(StartAt(parent).schema.get());
    *tree_ = tree;
    *parent = node;
    return valid;
  }
  // Where a name has several patterns, an ancestor says which one counts.
  bool RecheckRest(xmlNode* parent, xmlNode* /*child*/) override {
    xmlNode* above = parent;
    while (StartAt(above).patterns > 1) above = above->parent;
    return above == parent || RecheckParent(above);
  }

 private:
  struct Start {
    Owned<xmlRelaxNG> schema;
    size_t patterns;
  };

  static Owned<xmlRelaxNG> Compile(xmlDoc& source) {
    const Owned<xmlRelaxNGParserCtxt> parser(
        xmlRelaxNGNewDocParserCtxt(&source), xmlRelaxNGFreeParserCtxt);
    Owned<xmlRelaxNG> schema(xmlRelaxNGParse(parser.get()), xmlRelaxNGFree);
    Require(schema != nullptr, "libxml2 compiles the schema");
    return schema;
  }

  const Start& StartAt(const xmlNode* node) {
    const std::string name(xml::View(node->name));
    if (const auto known = starts_.find(name); known != starts_.end()) {
      return known->second;
    }
    const Owned<xmlDoc> source = ParseTree(text_);
    // With IDs, each recheck would go through all the document's references.
    for (xmlNode* data :
         Select(*source, "//*[name()='data' and starts-with(@type, 'ID')]")) {
      xmlSetProp(data, xml::Chars("type"), xml::Chars("token"));
    }
    const std::vector<xmlNode*> patterns = Select(
        *source, absl::StrFormat("//*[name()='element' and @name='%s']", name));
    xmlNode* start = Select(*source, "//*[name()='start']").at(0);
    xmlNodeSetContent(start, nullptr);
    xmlNode* choice =
        xmlNewChild(start, nullptr, xml::Chars("choice"), nullptr);
    for (xmlNode* pattern : patterns) {
      xmlAddChild(choice, xmlDocCopyNode(pattern, source.get(), 1));
    }
    return starts_.emplace(name, Start{Compile(*source), patterns.size()})
        .first->second;
  }

  bool Validate(xmlRelaxNG* schema) {
    const Owned<xmlRelaxNGValidCtxt> context(xmlRelaxNGNewValidCtxt(schema),
                                             xmlRelaxNGFreeValidCtxt);
    return xmlRelaxNGValidateDoc(context.get(), tree_) == 0;
  }

  xmlDoc* tree_;
  std::string text_;
  Owned<xmlRelaxNG> whole_;
  std::map<std::string, Start> starts_;
};

}  // namespace

std::unique_ptr<Validator> Validator::For(const Subject& subject,
                                          xmlDoc& tree) {
  if (subject.relax_ng.empty()) return std::make_unique<DtdValidator>(tree);
  return std::make_unique<RelaxNgValidator>(subject.relax_ng, tree);
}

}  // namespace hedgerow::bench
