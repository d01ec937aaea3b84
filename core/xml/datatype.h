// The datatypes that RELAX NG can name: its own two, those of DTD compatibility
// and those of XML Schema, with their facets. libxml2 knows the lexical spaces
// and the order of floats and durations.

#ifndef HEDGEROW_CORE_XML_DATATYPE_H_
#define HEDGEROW_CORE_XML_DATATYPE_H_

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "absl/status/statusor.h"
#include "core/xml/dtd.h"
#include "core/xml/namespaces.h"

namespace hedgerow::xml {

// Once built, any number of threads may share one. Errors are INVALID_ARGUMENT,
// without a place.
class Datatype {
 public:
  enum class IdType { kNone, kId, kIdref, kIdrefs };

  static absl::StatusOr<std::unique_ptr<Datatype>> Make(
      std::string_view library, const std::string& name);
  virtual ~Datatype() = default;

  // A pattern given here is matched by libxml2, which gets some wrong.
  virtual absl::Status AddFacet(const std::string& facet,
                                const std::string& value) = 0;
  // Adds the pattern facet `text`, which the caller has compiled.
  using PatternTest = std::function<bool(const std::string&)>;
  virtual absl::Status AddPattern(const std::string& text,
                                  PatternTest matches) = 0;
  // Narrows the type to the one value that `text` has in `scope`.
  virtual absl::Status Fix(const std::string& text, const Scope& scope) = 0;

  virtual bool Allows(std::string_view text, const Scope& scope,
                      const Dtd& doctype) const = 0;
  // Set if the type allows just the texts that equal this one, once their white
  // space is collapsed.
  virtual std::optional<std::string_view> FixedToken() const = 0;
  virtual IdType id_type() const = 0;
  // The fixed value, or the type's name and facets.
  virtual std::string Describe() const = 0;
};

}  // namespace hedgerow::xml

#endif  // HEDGEROW_CORE_XML_DATATYPE_H_
