// A DTD's declarations, with parameter entities and conditional sections
// resolved.

#ifndef HEDGEROW_CORE_XML_DTD_H_
#define HEDGEROW_CORE_XML_DTD_H_

#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "core/xml/content.h"
#include "core/xml/files.h"

namespace hedgerow::xml {

// Copies share the text, since a large schema has ten thousand places.
class FileName {
 public:
  FileName() = default;
  // NOLINTNEXTLINE(google-explicit-constructor): it stands for the string.
  FileName(std::string name)
      : name_(std::make_shared<const std::string>(std::move(name))) {}

  std::string_view name() const {
    return name_ == nullptr ? std::string_view() : *name_;
  }

 private:
  std::shared_ptr<const std::string> name_;
};

struct Place {
  FileName file;
  uint64_t line = 0;

  // "file:line: cause"
  std::string Say(std::string_view cause) const;
};

// A breach of validity in a file's own text, which no edit can mend.
struct Flaw {
  Place place;
  std::string cause;
};

// A content model or a part of one. The parser bounds the nesting.
struct Particle {
  enum class Kind { kName, kSequence, kChoice };
  Kind kind = Kind::kChoice;
  bool optional = false;
  bool repeated = false;
  std::string name;
  std::vector<Particle> parts;
};

struct ElementDeclaration {
  enum class Content { kEmpty, kAny, kMixed, kChildren };
  Content content = Content::kEmpty;
  Particle model;         // For kMixed, a choice of the names.
  bool external = false;  // In the external subset or a parameter entity.
  Place place;
};

struct AttributeDeclaration {
  enum class Type {
    kCdata,
    kId,
    kIdref,
    kIdrefs,
    kEntity,
    kEntities,
    kNmtoken,
    kNmtokens,
    kEnumeration,
    kNotation,
  };
  std::string name;
  Type type = Type::kCdata;
  bool required = false;
  bool fixed = false;
  bool external = false;
  std::vector<std::string> choices;
  std::optional<std::string> default_value;
  Place place;
};

// Makes `attributes` what a parser that has read `declared` reports: with
// defaults, and with the spaces of tokens normalised. `storage` keeps the new
// values. `declared` may be null.
void ApplyDeclarations(const std::vector<AttributeDeclaration>* declared,
                       Attributes& attributes,
                       std::vector<std::string>& storage);

struct EntityDeclaration {
  std::string text;                           // Of an internal entity.
  std::shared_ptr<const FileReference> file;  // Of an external one.
  std::string notation;                       // Of an unparsed one.
  bool external = false;
  Place place;
};

template <typename T>
using ByName = std::map<std::string, T, std::less<>>;

template <typename T>
const T* Find(const ByName<T>& map, std::string_view name) {
  const auto found = map.find(name);
  return found == map.end() ? nullptr : &found->second;
}

struct Dtd {
  std::string root;  // The DOCTYPE's name; empty if there is no DOCTYPE.
  bool standalone = false;
  // If so, an undeclared entity is invalid rather than malformed.
  bool has_external_parts = false;
  // Why the external subset was left out. That matters only to a document whose
  // language it is.
  absl::Status missing_subset;

  ByName<ElementDeclaration> elements;
  ByName<std::vector<AttributeDeclaration>> attributes;  // By element.
  ByName<EntityDeclaration> entities;                    // General ones.
  std::set<std::string, std::less<>> notations;
  std::vector<Flaw> flaws;

  bool IsUnparsedEntity(std::string_view name) const;
};

// Both give UnreadableDocumentError, or RESOURCE_EXHAUSTED at the limit on
// entity expansion.

// Checks all that precedes a document's root element, given as decoded text.
absl::StatusOr<Dtd> ReadProlog(const std::string& file_name,
                               std::string_view prolog, FileSource& files);
absl::StatusOr<Dtd> ReadDtdFile(const std::string& file_name,
                                std::string_view bytes, FileSource& files);

}  // namespace hedgerow::xml

#endif  // HEDGEROW_CORE_XML_DTD_H_
