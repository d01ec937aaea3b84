// A small XML file as a tree with resolved names, for reading schemas.

#ifndef HEDGEROW_CORE_XML_OUTLINE_H_
#define HEDGEROW_CORE_XML_OUTLINE_H_

#include <cstddef>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "core/xml/dtd.h"
#include "core/xml/files.h"
#include "core/xml/namespaces.h"

namespace hedgerow::xml {

inline constexpr std::string_view kRelaxNgNamespace =
    "http://relaxng.org/ns/structure/1.0";

struct OutlineElement {
  struct Attribute {
    std::string uri;
    std::string name;
    std::string value;
  };

  // The value of an attribute that has no namespace, or null.
  const std::string* Find(std::string_view attribute) const;

  std::string uri;
  std::string name;
  std::vector<Attribute> attributes;  // Without namespace declarations.
  std::string text;                   // All that is directly inside.
  std::vector<OutlineElement> children;
  const Scope* scope = nullptr;
  std::string base;  // The file's identifier, or what xml:base makes of it.
  Place place;
};

struct Outline {
  // Deeper files are refused, so code may recurse on an outline.
  static constexpr size_t kDeepest = 500;

  OutlineElement root;
  Scopes scopes{/*with_default=*/true};
};

// Errors are those of Reader.
absl::StatusOr<std::unique_ptr<Outline>> ReadOutline(
    const std::string& file_name, std::string_view bytes, FileSource& files);

}  // namespace hedgerow::xml

#endif  // HEDGEROW_CORE_XML_OUTLINE_H_
