// Reads XML as its bytes arrive, with libxml2, and reports its tags. Entities
// are expanded; defaults and namespaces are left to the handler. Nothing
// recurses on the document's depth, and any number of readers may run at once.

#ifndef HEDGEROW_CORE_XML_READER_H_
#define HEDGEROW_CORE_XML_READER_H_

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <string_view>

#include "absl/status/statusor.h"
#include "core/xml/content.h"
#include "core/xml/decoder.h"
#include "core/xml/dtd.h"
#include "core/xml/files.h"

namespace hedgerow::xml {

struct Tag {
  std::string_view name;
  absl::Span<const Attribute> attributes;
  uint32_t line = 0;  // In an entity, that of the reference.
};

// `before` is the stretch (see content.h) since the previous tag. An error ends
// the reading; an INVALID_ARGUMENT gets its place and blames the document.
class TagHandler {
 public:
  virtual absl::Status Open(std::string_view before, const Tag& tag) = 0;
  virtual void Close(std::string_view before) = 0;

 protected:
  ~TagHandler() = default;
};

// What becomes of a handler's error at that place.
absl::Status PlaceError(const Place& place, const absl::Status& error);

class DocumentHandler : public TagHandler {
 public:
  // Gets all that precedes the root, as UTF-8, and what it declares. Returns
  // the declarations to read the rest with, which must outlive the reader.
  virtual absl::StatusOr<const Dtd*> Begin(std::string prolog, Dtd dtd) = 0;

 protected:
  ~DocumentHandler() = default;
};

struct Ending {
  std::string epilog;  // Comments and instructions after the root, as XML.
};

class BodyReader;

// Errors are UnreadableDocumentError, "file:line: cause", or RESOURCE_EXHAUSTED
// at the limit on entity expansion.
class Reader {
 public:
  Reader(const std::string& file_name, const std::string& encoding,
         FileSource& files, DocumentHandler& handler);
  ~Reader();

  absl::Status Feed(std::string_view bytes);
  absl::StatusOr<Ending> Finish();

 private:
  absl::Status Advance(std::string_view bytes, bool is_last);
  absl::Status BeginBody(size_t root);

  std::string file_name_;
  FileSource& files_;
  DocumentHandler& handler_;
  Decoder decoder_;
  std::string text_;   // Decoded, and not yet parsed.
  size_t wanted_ = 0;  // How much of it makes another try worthwhile.
  std::unique_ptr<BodyReader> body_;
};

// Reads one element, which may use the internal entities of `dtd`. Errors blame
// the request.
absl::Status ReadFragment(std::string_view xml, const Dtd& dtd,
                          TagHandler& handler);

}  // namespace hedgerow::xml

#endif  // HEDGEROW_CORE_XML_READER_H_
