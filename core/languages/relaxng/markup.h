// The XML of a RELAX NG schema (section 3 of the specification): its files, and
// the form of each element in them.

#ifndef HEDGEROW_CORE_LANGUAGES_RELAXNG_MARKUP_H_
#define HEDGEROW_CORE_LANGUAGES_RELAXNG_MARKUP_H_

#include <cstddef>
#include <map>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "core/languages/relaxng/syntax.h"
#include "core/xml/outline.h"

namespace hedgerow::relaxng {

using Element = xml::OutlineElement;
using Children = std::vector<const Element*>;

struct Grammar;

// What an element inherits.
struct Context {
  std::string ns;
  std::string library;
  Grammar* grammar = nullptr;
  int depth = 0;
  bool is_overridden = false;  // If so, only the syntax counts.
};

// Of a name that Enter has accepted; kEmpty if it is not a pattern's.
Pattern::Kind KindOf(const std::string& element);

// Keeps the first error, and goes on with stand-ins.
class Markup {
 public:
  // `source` must outlive this.
  explicit Markup(const SourceFiles& source)
      : source_(source), files_(source.named), open_files_{source.name} {}

  bool ok() const { return status_.ok(); }
  const absl::Status& status() const { return status_; }
  void Fail(const xml::Place& place, const std::string& cause);
  void Fail(const Element& at, const absl::Status& status);
  void Misplaced(const Element& element, const char* wanted);

  // Of the first file. Null after a failure.
  const Element* Root() { return Parse(source_.name, source_.bytes); }
  // Hands `use` the root of the module that `link` names, unless that fails.
  void Follow(const Element& link, Context context,
              absl::FunctionRef<void(const Element&, Context)> use);
  // Checks an element's form, updates `context` and lists its own children.
  Children Enter(const Element& element, Context& context);
  std::string Required(const Element& element, const char* attribute);
  std::string LocalName(const Element& element, const char* attribute);

 private:
  const Element* Parse(const std::string& name, std::string_view bytes);
  void CheckAttributes(const Element& element, std::string_view its_own);

  const SourceFiles& source_;
  xml::MemoryFiles files_;
  std::map<std::string, std::unique_ptr<xml::Outline>> outlines_;
  std::vector<std::string> open_files_;
  size_t entered_ = 0;
  absl::Status status_;
};

}  // namespace hedgerow::relaxng

#endif  // HEDGEROW_CORE_LANGUAGES_RELAXNG_MARKUP_H_
