#include "core/xml/parser.h"

#include <libxml/entities.h>
#include <libxml/parserInternals.h>

#include <utility>

#include "absl/strings/str_format.h"
#include "core/base/status.h"
#include "core/base/utf8.h"
#include "core/xml/decoder.h"
#include "core/xml/names.h"

namespace hedgerow::xml {
namespace {

// libxml2 counts two levels for an entity in content.
constexpr int kDeepestEntity = 80;
// What a reference costs beyond its text, so that empty entities count too. In
// the content of another entity, libxml2 takes microseconds over each.
constexpr size_t kReferenceCharge = 10;
constexpr size_t kNestedContentCharge = 100;

}  // namespace

void InitializeLibxml() {
  [[maybe_unused]] static const bool done = (xmlInitParser(), true);
}

ErrorScope::ErrorScope(void* context, xmlStructuredErrorFunc handler)
    : outer_context_(xmlStructuredErrorContext),
      outer_handler_(xmlStructuredError) {
  xmlSetStructuredErrorFunc(context, handler);
}

ErrorScope::~ErrorScope() {
  xmlSetStructuredErrorFunc(outer_context_, outer_handler_);
}

void Parser::Expansion::Fill(xmlEntityType type) {
  entity.type = XML_ENTITY_DECL;
  entity.etype = type;
  entity.name = Chars(name);
  entity.content = reinterpret_cast<xmlChar*>(text.data());
  entity.length = static_cast<int>(text.size());
  if (!file.empty()) entity.URI = Chars(file);
}

Parser::Parser(FileName file_name, FileSource& files)
    : file_name_(std::move(file_name)), files_(files) {
  InitializeLibxml();
  nothing_.Fill(XML_INTERNAL_GENERAL_ENTITY);
}

Parser::~Parser() {
  if (outer_ == nullptr) return;
  xmlFreeDoc(outer_->myDoc);
  xmlFreeParserCtxt(outer_);
}

void Parser::Attach(xmlParserCtxt* context, xmlSAXHandler handler) {
  HEDGEROW_CHECK(context != nullptr);
  outer_ = current_ = context;
  // XML_PARSE_HUGE lifts the limits on depth and size, and with them libxml2's
  // guard on entities, which Charge replaces.
  xmlCtxtUseOptions(context, XML_PARSE_NOENT | XML_PARSE_DTDLOAD |
                                 XML_PARSE_NONET | XML_PARSE_HUGE |
                                 XML_PARSE_IGNORE_ENC);
  handler.initialized = 1;  // The first SAX interface.
  *context->sax = handler;
  context->_private = this;
}

ErrorScope Parser::CatchErrors() {
  return {this, [](void* parser, xmlError* error) {
            static_cast<Parser*>(parser)->OnError(*error);
          }};
}

void Parser::Fail(absl::Status status) {
  if (status.ok() || !status_.ok()) return;
  status_ = std::move(status);
  outer_->recovery = 0;
  outer_->wellFormed = 0;
  outer_->disableSAX = 1;
}

void Parser::FailHere(std::string_view cause) {
  if (status_.ok()) Fail(UnreadableDocumentError(Here().Say(cause)));
}

Place Parser::Here() const {
  for (int i = outer_->inputNr - 1; i >= 0; --i) {
    const xmlParserInput& input = *outer_->inputTab[i];
    const auto line = static_cast<uint64_t>(input.line);
    if (input.filename != nullptr) {
      if (last_file_.name() != input.filename) {
        last_file_ = std::string(input.filename);
      }
      return {last_file_, line};
    }
    if (i == 0) return {file_name_, line};
  }
  return {file_name_, 1};
}

bool Parser::Charge(size_t bytes) {
  if (bytes + kReferenceCharge <= allowance_) {
    allowance_ -= bytes + kReferenceCharge;
  } else {
    Fail(absl::ResourceExhaustedError(Here().Say(absl::StrFormat(
        "entities expand past the limit of %d MB plus %d times the input",
        kFreeExpansion / 1'000'000, kExpansionPerByte))));
  }
  return status_.ok();
}

xmlEntity* Parser::Expand(const xmlChar* name,
                          const EntityDeclaration& declaration,
                          xmlEntityType type) {
  if (current_->depth > kDeepestEntity || current_->inputNr > kDeepestEntity) {
    FailHere(absl::StrFormat(
        "the entity %s refers to itself, or entities nest too deeply",
        View(name)));
  }
  if (!status_.ok()) return nullptr;
  const auto [slot, is_new] = expansions_.try_emplace(&declaration);
  Expansion& expansion = slot->second;
  if (is_new) {
    expansion.name = View(name);
    expansion.text = declaration.text;
    if (declaration.file) {
      expansion.file = declaration.file->Identifier();
      const auto bytes = files_.Read(*declaration.file);
      if (!bytes.ok()) {
        FailHere(std::string{bytes.status().message()});
        return nullptr;
      }
      if (counted_files_.insert(expansion.file).second) {
        CountInput(bytes->size());
      }
      auto text = DecodeEntity(expansion.file, *bytes);
      Fail(text.status());
      if (text.ok()) expansion.text = *std::move(text);
    }
    expansion.Fill(type);
  }
  const bool is_nested_content = current_ != outer_ && !declaration.file;
  return Charge(expansion.text.size() +
                (is_nested_content ? kNestedContentCharge : 0))
             ? &expansion.entity
             : nullptr;
}

xmlEntity* Parser::ExpandGeneral(const xmlChar* name,
                                 const EntityDeclaration& declaration,
                                 bool standalone) {
  const auto refuse = [&](const char* cause) {
    FailHere(absl::StrFormat("the entity %s %s", View(name), cause));
  };
  if (!declaration.notation.empty()) {
    refuse("is unparsed, so only an attribute can name it");
  } else if (declaration.file &&
             current_->instate == XML_PARSER_ATTRIBUTE_VALUE) {
    refuse("is external, so an attribute value cannot refer to it");
  } else if (standalone && declaration.external) {
    refuse("is declared outside this standalone document");
  }
  xmlEntity* entity = Expand(name, declaration, XML_INTERNAL_GENERAL_ENTITY);
  if (entity == nullptr) return Nothing();
  // libxml2 looks for '<' only in entities that it has not yet seen.
  if (current_->instate == XML_PARSER_ATTRIBUTE_VALUE) entity->checked = 0;
  return entity;
}

xmlEntity* Parser::Literal(std::string text) {
  literal_ = {.text = std::move(text)};
  literal_.Fill(XML_INTERNAL_GENERAL_ENTITY);
  return &literal_.entity;
}

std::string Parser::CauseOf(const xmlError& error) {
  std::string cause =
      Collapse(error.message == nullptr ? "malformed XML" : error.message);
  // libxml2's words for the commonest slips do not say what to change.
  if (error.code == XML_ERR_ENTITYREF_SEMICOL_MISSING ||
      cause == "xmlParseEntityRef: no name") {
    return "an & begins no reference of the form &name;, so write it as &amp;";
  }
  if (cause.ends_with("StartTag: invalid element name")) {
    return "no name follows a <, so write it as &lt;";
  }
  if (error.code == XML_ERR_INVALID_CHAR && error.int1 > 0 &&
      cause.find("Char value") != std::string::npos) {
    return absl::StrFormat("XML cannot hold the character U+%04X", error.int1);
  }
  cause.resize(utf8::ValidPrefix(cause));
  // Some messages start with the name of a function of libxml2.
  if (const size_t colon = cause.find(": ");
      cause.starts_with("xml") && cause.find(' ') == colon + 1) {
    cause.erase(0, colon + 2);
  }
  return cause;
}

void Parser::OnError(const xmlError& error) {
  if (error.level == XML_ERR_FATAL ||
      (error.domain == XML_FROM_NAMESPACE && error.level == XML_ERR_ERROR)) {
    FailHere(CauseOf(error));
  }
}

}  // namespace hedgerow::xml
