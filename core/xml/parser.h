// What the DTD reader and the body reader share: a libxml2 parser that reports
// to us and gets every entity from us, so that it never opens a file.

#ifndef HEDGEROW_CORE_XML_PARSER_H_
#define HEDGEROW_CORE_XML_PARSER_H_

#include <libxml/parser.h>

#include <cstddef>
#include <cstdint>
#include <map>
#include <set>
#include <string>
#include <string_view>

#include "absl/status/status.h"
#include "core/xml/dtd.h"
#include "core/xml/files.h"

namespace hedgerow::xml {

inline std::string_view View(const xmlChar* text) {
  return text == nullptr ? "" : reinterpret_cast<const char*>(text);
}
inline const xmlChar* Chars(const std::string& text) {
  return reinterpret_cast<const xmlChar*>(text.c_str());
}

// Sets libxml2 up, once for all threads.
void InitializeLibxml();

// While it lasts, libxml2's errors on this thread go to `handler`.
class ErrorScope {
 public:
  ErrorScope(void* context, xmlStructuredErrorFunc handler);
  ErrorScope(const ErrorScope&) = delete;
  ErrorScope& operator=(const ErrorScope&) = delete;
  ~ErrorScope();

 private:
  void* outer_context_;
  xmlStructuredErrorFunc outer_handler_;
};

class Parser {
 public:
  // Entities may expand to this much, plus so many times the bytes read.
  static constexpr uint64_t kFreeExpansion = 10'000'000;
  static constexpr uint64_t kExpansionPerByte = 10;

  Parser(const Parser&) = delete;
  Parser& operator=(const Parser&) = delete;

 protected:
  Parser(FileName file_name, FileSource& files);
  virtual ~Parser();

  // The parser behind a callback. libxml2 makes a context for each entity.
  template <typename Derived>
  static Derived& Of(void* context) {
    auto* parser =
        static_cast<Parser*>(static_cast<xmlParserCtxt*>(context)->_private);
    parser->current_ = static_cast<xmlParserCtxt*>(context);
    if (!parser->status_.ok()) parser->current_->disableSAX = 1;
    return static_cast<Derived&>(*parser);
  }

  // Takes ownership of `context`.
  void Attach(xmlParserCtxt* context, xmlSAXHandler handler);
  // To be held while libxml2 parses.
  ErrorScope CatchErrors();
  xmlParserCtxt& outer() const { return *outer_; }
  // Valid inside a callback.
  xmlParserCtxt& current() const { return *current_; }

  const absl::Status& status() const { return status_; }
  // Only the first failure counts.
  void Fail(absl::Status status);
  void FailHere(std::string_view cause);
  // In the innermost file that the outer context reads.
  Place Here() const;
  FileSource& files() const { return files_; }

  void CountInput(size_t bytes) { allowance_ += kExpansionPerByte * bytes; }
  // Whether the limit allows one more reference to a text of this size.
  bool Charge(size_t bytes);
  // Null after a failure. `declaration` must outlive the parser.
  xmlEntity* Expand(const xmlChar* name, const EntityDeclaration& declaration,
                    xmlEntityType type);
  // Expand, after the checks on a reference to a general entity.
  xmlEntity* ExpandGeneral(const xmlChar* name,
                           const EntityDeclaration& declaration,
                           bool standalone);
  // An entity that expands to nothing.
  xmlEntity* Nothing() { return &nothing_.entity; }
  // An entity that expands to `text`, which has no markup, until the next call.
  xmlEntity* Literal(std::string text);

  // Fails for a breach of well-formedness.
  virtual void OnError(const xmlError& error);
  static std::string CauseOf(const xmlError& error);

 private:
  // libxml2 writes to its entities, so each parser has its own.
  struct Expansion {
    void Fill(xmlEntityType type);

    std::string name;
    std::string text;
    std::string file;
    xmlEntity entity{};
  };

  FileName file_name_;
  mutable FileName last_file_;  // Of those that Here has named.
  FileSource& files_;
  xmlParserCtxt* outer_ = nullptr;
  xmlParserCtxt* current_ = nullptr;
  absl::Status status_;
  uint64_t allowance_ = kFreeExpansion;
  std::map<const EntityDeclaration*, Expansion> expansions_;
  std::set<std::string> counted_files_;
  Expansion nothing_;
  Expansion literal_;
};

}  // namespace hedgerow::xml

#endif  // HEDGEROW_CORE_XML_PARSER_H_
