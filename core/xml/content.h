// How an element's attributes and the stretches between tags are kept, and how
// they are written as XML.

#ifndef HEDGEROW_CORE_XML_CONTENT_H_
#define HEDGEROW_CORE_XML_CONTENT_H_

#include <string>
#include <string_view>

#include "absl/container/inlined_vector.h"
#include "absl/types/span.h"

namespace hedgerow::xml {

struct Attribute {
  std::string_view name;
  std::string_view value;
};
using Attributes = absl::InlinedVector<Attribute, 8>;

inline const Attribute* FindAttribute(absl::Span<const Attribute> attributes,
                                      std::string_view name) {
  for (const Attribute& attribute : attributes) {
    if (attribute.name == name) return &attribute;
  }
  return nullptr;
}

// Replaces the value, or adds the attribute last.
void SetAttribute(Attributes& attributes, Attribute attribute);

// Packed attributes are names and values in turn, each ended by a zero byte.
void AppendPacked(absl::Span<const Attribute> attributes, std::string& packed);
inline std::string Pack(absl::Span<const Attribute> attributes) {
  std::string packed;
  AppendPacked(attributes, packed);
  return packed;
}
Attributes Unpack(std::string_view packed);
// Appends ` name="value"` for each.
void WriteAttributes(std::string_view packed, std::string& out);

// A stretch is all that lies between two tags. Plain text stands for itself.
// Any other piece lies between one of these bytes and kEndOfPiece; XML can hold
// none of them.
enum class Piece : char {
  kPlain = 0,
  kCdata = 1,
  kSpaceReference = 2,  // One white space character, written as &#32; is.
  kMarkup = 3,          // A comment, an instruction or an empty entity, as XML.
  kUndeclaredEntity = 4,  // The reference, as XML.
};
inline constexpr char kEndOfPiece = 5;

// In an attribute's value, a reference to an undeclared entity is its name
// between kUndeclaredEntity and kEndOfPiece.
std::string UndeclaredInValue(std::string_view name);
// The first such name in a value or in packed attributes; empty if none.
std::string_view FindUndeclared(std::string_view values);

void AppendPiece(Piece piece, std::string_view text, std::string& stretch);

// What a stretch holds, as far as validity can tell.
struct Traits {
  bool space = false;
  bool characters = false;  // Other than white space.
  bool escapes = false;     // A CDATA section or a reference to white space.
  std::string_view undeclared_entity;  // A reference to one.
};
Traits TraitsOf(std::string_view stretch);
// Of a stretch or a value, without comments, instructions and undeclared
// entities.
std::string CharactersOf(std::string_view stretch);
// `text`, then the comments and instructions of `stretch`.
std::string ReplaceCharacters(std::string_view stretch, std::string_view text);
void WriteStretch(std::string_view stretch, std::string& out);

}  // namespace hedgerow::xml

#endif  // HEDGEROW_CORE_XML_CONTENT_H_
