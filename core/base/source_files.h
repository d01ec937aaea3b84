// A file together with the files that it names. The client gathers them, so
// that the server opens none.

#ifndef HEDGEROW_CORE_BASE_SOURCE_FILES_H_
#define HEDGEROW_CORE_BASE_SOURCE_FILES_H_

#include <map>
#include <string>

namespace hedgerow {

// The bytes of modules and entities, by the identifier that a parser asks for:
// the reference resolved against the name of the file that makes it.
using NamedFiles = std::map<std::string, std::string>;

struct SourceFiles {
  std::string name;   // For messages and relative references.
  std::string bytes;  // As saved, in any encoding.
  NamedFiles named;
};

}  // namespace hedgerow

#endif  // HEDGEROW_CORE_BASE_SOURCE_FILES_H_
