// What XML Schema's anyURI allows.

#ifndef HEDGEROW_CORE_XML_URI_H_
#define HEDGEROW_CORE_XML_URI_H_

#include <string_view>

namespace hedgerow::xml {

// Whether `text` is a URI reference once its odd characters are escaped.
bool IsUriReference(std::string_view text);

// Brackets may enclose a host, and otherwise stand only in a query, a fragment
// or a URI without a hierarchy (RFC 2732).
bool HasStrayBracket(std::string_view uri);

}  // namespace hedgerow::xml

#endif  // HEDGEROW_CORE_XML_URI_H_
