#include "core/xml/datatype.h"

#include <libxml/globals.h>
#include <libxml/xmlregexp.h>
#include <libxml/xmlschemastypes.h>

#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "core/base/utf8.h"
#include "core/xml/decimal.h"
#include "core/xml/moments.h"
#include "core/xml/names.h"
#include "core/xml/parser.h"
#include "core/xml/uri.h"

namespace hedgerow::xml {
namespace {

constexpr std::string_view kSchemaLibrary =
    "http://www.w3.org/2001/XMLSchema-datatypes";
constexpr std::string_view kCompatibilityLibrary =
    "http://relaxng.org/ns/compatibility/datatypes/1.0";

template <auto kFree>
struct Freer {
  void operator()(auto* pointer) const { kFree(pointer); }
};
using ParsedValue = std::unique_ptr<xmlSchemaVal, Freer<xmlSchemaFreeValue>>;

xmlSchemaType* BuiltIn(const std::string& name) {
  InitializeLibxml();
  [[maybe_unused]] static const bool done = (xmlSchemaInitTypes(), true);
  if (name == "anyType" || name == "anySimpleType") return nullptr;
  return xmlSchemaGetPredefinedType(Chars(name),
                                    Chars("http://www.w3.org/2001/XMLSchema"));
}

// Null if it is wrong.
Datatype::PatternTest CompilePattern(const std::string& text) {
  // Without a handler, libxml2 prints what is wrong with an expression.
  const ErrorScope silence(nullptr, [](void*, xmlError*) {});
  const std::shared_ptr<xmlRegexp> pattern(xmlRegexpCompile(Chars(text)),
                                           xmlRegFreeRegexp);
  if (pattern == nullptr) return nullptr;
  return [pattern](const std::string& value) {
    return xmlRegexpExec(pattern.get(), Chars(value)) == 1;
  };
}

bool IsOneOf(std::string_view name, std::string_view names) {
  const std::vector<std::string_view> all = Tokens(names);
  return std::find(all.begin(), all.end(), name) != all.end();
}

// Which facets a type takes, and how its values compare.
enum class Family {
  kString,
  kList,
  kName,
  kBinary,
  kDecimal,
  kOrdered,
  kMoment,
  kTruth
};

Family FamilyOf(const std::string& name) {
  if (IsOneOf(name, "NMTOKENS IDREFS ENTITIES")) return Family::kList;
  if (IsOneOf(name, "QName NOTATION")) return Family::kName;
  if (name.ends_with("Binary")) return Family::kBinary;
  if (name == "boolean") return Family::kTruth;
  if (name.ends_with("Integer") || name.starts_with("unsigned") ||
      IsOneOf(name, "decimal integer long int short byte")) {
    return Family::kDecimal;
  }
  if (name.starts_with('g') || IsOneOf(name, "dateTime date time")) {
    return Family::kMoment;
  }
  return IsOneOf(name, "float double duration") ? Family::kOrdered
                                                : Family::kString;
}

class LibraryType final : public Datatype {
 public:
  LibraryType(std::string name, bool takes_facets)
      : name_(std::move(name)),
        family_(FamilyOf(name_)),
        takes_facets_(takes_facets),
        item_(BuiltIn(name_ == "ENTITIES" ? "ENTITY"
                      : family_ == Family::kList
                          ? name_.substr(0, name_.size() - 1)
                          : name_)) {}

  absl::Status AddFacet(const std::string& facet,
                        const std::string& value) override;
  absl::Status AddPattern(const std::string& text,
                          PatternTest matches) override;
  absl::Status Fix(const std::string& text, const Scope& scope) override;
  bool Allows(std::string_view text, const Scope& scope,
              const Dtd& doctype) const override;

  std::optional<std::string_view> FixedToken() const override {
    if (!fixed_ || family_ != Family::kString ||
        IsOneOf(name_, "string normalizedString anyURI")) {
      return std::nullopt;
    }
    return fixed_->text;
  }
  IdType id_type() const override {
    return name_ == "ID"       ? IdType::kId
           : name_ == "IDREF"  ? IdType::kIdref
           : name_ == "IDREFS" ? IdType::kIdrefs
                               : IdType::kNone;
  }
  std::string Describe() const override {
    if (fixed_) return fixed_->text.empty() ? "\"\"" : fixed_->text;
    if (facets_.empty()) return "any " + name_;
    return absl::StrFormat("any %s with %s", name_,
                           absl::StrJoin(facets_, ", "));
  }

 private:
  struct Value {
    std::string text;  // With white space normalised.
    std::string uri;   // Of a qualified name.
    ParsedValue parsed;
  };
  struct Bound {
    Value value;
    int side;  // The sign that a value's comparison with it must have.
    bool inclusive;
  };

  std::string Normalize(std::string_view text) const;
  bool IsItem(const std::string& text) const;
  std::optional<Value> Parse(std::string_view text, const Scope& scope) const;
  bool IsMisspelt(std::string_view text) const;
  absl::Status NoSuchFacet(std::string_view facet) const {
    return absl::InvalidArgumentError(absl::StrFormat(
        "the datatype %s takes no parameter %s", name_, Quote(facet)));
  }
  // -1, 0 or 1; anything else if they are unequal and have no order.
  int Compare(const Value& a, const Value& b) const;
  bool IsNumber(const std::string& text) const;
  size_t LengthOf(const std::string& text) const;

  std::string name_;
  Family family_;
  bool takes_facets_;
  xmlSchemaType* item_;
  std::vector<std::string> facets_;
  std::vector<PatternTest> patterns_;
  std::vector<Bound> bounds_;
  size_t min_length_ = 0;
  size_t max_length_ = SIZE_MAX;
  size_t total_digits_ = SIZE_MAX;
  size_t fraction_digits_ = SIZE_MAX;
  std::optional<Value> fixed_;
};

std::string LibraryType::Normalize(std::string_view text) const {
  if (name_ != "string" && name_ != "normalizedString") return Collapse(text);
  std::string kept(text);
  if (name_ != "string")
    std::replace_if(kept.begin(), kept.end(), IsSpace, ' ');
  return kept;
}

bool LibraryType::IsItem(const std::string& text) const {
  switch (item_->builtInType) {
    case XML_SCHEMAS_STRING:
    case XML_SCHEMAS_NORMSTRING:
    case XML_SCHEMAS_TOKEN:
      return true;
    case XML_SCHEMAS_ANYURI:
      return IsUriReference(text);
    case XML_SCHEMAS_ENTITY:
      return xmlValidateNCName(Chars(text), 0) == 0;
    default:
      return !text.empty() && xmlSchemaValPredefTypeNodeNoNorm(
                                  item_, Chars(text), nullptr, nullptr) == 0;
  }
}

std::optional<LibraryType::Value> LibraryType::Parse(std::string_view text,
                                                     const Scope& scope) const {
  Value value{Normalize(text)};
  if (family_ == Family::kString) {
    if (!IsItem(value.text)) return std::nullopt;
  } else if (family_ == Family::kDecimal) {
    if (!IsNumber(value.text)) return std::nullopt;
  } else if (family_ == Family::kList) {
    if (value.text.empty()) return std::nullopt;
    for (const std::string_view item : Tokens(value.text)) {
      if (!IsItem(std::string(item))) return std::nullopt;
    }
  } else if (family_ == Family::kName) {
    const auto uri = Resolve(scope, PrefixOf(value.text));
    if (!uri || xmlValidateQName(Chars(value.text), 0) != 0)
      return std::nullopt;
    value.uri = *uri;
  } else {
    xmlSchemaVal* parsed = nullptr;
    const int error = xmlSchemaValPredefTypeNodeNoNorm(item_, Chars(value.text),
                                                       &parsed, nullptr);
    value.parsed.reset(parsed);
    if (error != 0) return std::nullopt;
  }
  return value;
}

// What Parse lets through. Only documents are held to this, so that a stored
// schema with such a value or bound still loads.
bool LibraryType::IsMisspelt(std::string_view text) const {
  switch (item_->builtInType) {
    case XML_SCHEMAS_FLOAT:
    case XML_SCHEMAS_DOUBLE:  // An exponent without digits.
      return text.find_last_of("eE+-") == text.size() - 1;
    case XML_SCHEMAS_BASE64BINARY:
      return !std::all_of(text.begin(), text.end(), [](char c) {
        return absl::ascii_isalnum(c) || c == '+' || c == '/' || c == '=' ||
               c == ' ';
      });
    case XML_SCHEMAS_ANYURI:
      return HasStrayBracket(text);
    default:
      return false;
  }
}

int LibraryType::Compare(const Value& a, const Value& b) const {
  constexpr int kUnequal = 2;
  if (family_ == Family::kDecimal) {
    return CompareDecimals(*ParseDecimal(a.text), *ParseDecimal(b.text));
  }
  if (family_ == Family::kName) {
    return a.uri == b.uri && LocalPartOf(a.text) == LocalPartOf(b.text)
               ? 0
               : kUnequal;
  }
  if (a.text == b.text) return 0;
  if (family_ == Family::kMoment) {
    const std::partial_ordering order = CompareMoments(name_, a.text, b.text);
    if (order == std::partial_ordering::unordered) return kUnequal;
    return std::is_eq(order) ? 0 : std::is_lt(order) ? -1 : 1;
  }
  if (a.parsed == nullptr || b.parsed == nullptr || a.text == "NaN" ||
      b.text == "NaN") {
    return kUnequal;
  }
  return xmlSchemaCompareValues(a.parsed.get(), b.parsed.get());
}

// libxml2 judges the range by the first digits, which are too many already for
// any type that has a bound.
bool LibraryType::IsNumber(const std::string& text) const {
  constexpr size_t kEnoughDigits = 22;
  const std::optional<Decimal> number = ParseDecimal(text);
  if (!number || name_ == "decimal") return number.has_value();
  return text.find('.') == std::string::npos &&
         IsItem(absl::StrFormat(
             "%s%s", number->sign < 0 ? "-" : "",
             number->sign == 0 ? "0" : number->whole.substr(0, kEnoughDigits)));
}

size_t LibraryType::LengthOf(const std::string& text) const {
  if (family_ == Family::kList) return Tokens(text).size();
  if (family_ != Family::kBinary) return utf8::CountCodePoints(text);
  const size_t digits = std::count_if(
      text.begin(), text.end(), [](char c) { return c != ' ' && c != '='; });
  return name_ == "hexBinary" ? digits / 2 : digits * 3 / 4;
}

absl::Status LibraryType::AddFacet(const std::string& facet,
                                   const std::string& value) {
  const bool has_length = family_ <= Family::kBinary;
  const bool is_ordered = family_ == Family::kDecimal ||
                          family_ == Family::kOrdered ||
                          family_ == Family::kMoment;
  const bool is_length = IsOneOf(facet, "length minLength maxLength");
  const bool is_digits = IsOneOf(facet, "totalDigits fractionDigits");
  const bool is_bound =
      IsOneOf(facet, "minInclusive minExclusive maxInclusive maxExclusive");
  if (!takes_facets_ || !(facet == "pattern" || (is_length && has_length) ||
                          (is_bound && is_ordered) ||
                          (is_digits && family_ == Family::kDecimal))) {
    return NoSuchFacet(facet);
  }
  bool is_right = false;
  if (facet == "pattern") {
    is_right = patterns_.emplace_back(CompilePattern(value)) != nullptr;
  } else if (is_bound) {
    std::optional<Value> bound = Parse(value, {});
    is_right = bound.has_value();
    if (is_right) {
      bounds_.push_back({*std::move(bound), facet.starts_with("min") ? 1 : -1,
                         facet.ends_with("Inclusive")});
    }
  } else if (size_t number = 0; absl::SimpleAtoi(value, &number)) {
    is_right = number > 0 || facet != "totalDigits";
    if (is_digits) {
      (facet == "totalDigits" ? total_digits_ : fraction_digits_) = number;
    } else if (family_ != Family::kName) {  // Lengths leave names alone.
      if (facet != "maxLength") min_length_ = std::max(min_length_, number);
      if (facet != "minLength") max_length_ = std::min(max_length_, number);
    }
  }
  facets_.push_back(facet + " " + value);
  if (is_right) return absl::OkStatus();
  return absl::InvalidArgumentError(absl::StrFormat(
      "the parameter %s of %s cannot be %s", facet, name_, Quote(value)));
}

absl::Status LibraryType::AddPattern(const std::string& text,
                                     PatternTest matches) {
  if (!takes_facets_) return NoSuchFacet("pattern");
  patterns_.push_back(std::move(matches));
  facets_.push_back("pattern " + text);
  return absl::OkStatus();
}

absl::Status LibraryType::Fix(const std::string& text, const Scope& scope) {
  fixed_ = Parse(text, scope);
  if (fixed_) return absl::OkStatus();
  return absl::InvalidArgumentError(absl::StrFormat(
      "%s is not a value of the datatype %s", Quote(text), name_));
}

bool LibraryType::Allows(std::string_view text, const Scope& scope,
                         const Dtd& doctype) const {
  if (fixed_ && item_->builtInType == XML_SCHEMAS_STRING) {
    return text == fixed_->text;
  }
  const std::optional<Value> value = Parse(text, scope);
  if (!value || IsMisspelt(value->text)) return false;
  if (fixed_) return Compare(*value, *fixed_) == 0;
  if (item_->builtInType == XML_SCHEMAS_ENTITY) {
    for (const std::string_view entity : Tokens(value->text)) {
      if (!doctype.IsUnparsedEntity(entity)) return false;
    }
  }
  if (facets_.empty()) return true;
  for (const PatternTest& matches : patterns_) {
    if (!matches(value->text)) return false;
  }
  for (const Bound& bound : bounds_) {
    const int order = Compare(*value, bound.value);
    if (order == 0 ? !bound.inclusive : order != bound.side) return false;
  }
  if (family_ == Family::kDecimal) {
    const Decimal number = *ParseDecimal(value->text);
    return number.fraction.size() <= fraction_digits_ &&
           number.whole.size() + number.fraction.size() <= total_digits_;
  }
  const size_t length = LengthOf(value->text);
  return min_length_ <= length && length <= max_length_;
}

}  // namespace

absl::StatusOr<std::unique_ptr<Datatype>> Datatype::Make(
    std::string_view library, const std::string& name) {
  const bool is_schema = library == kSchemaLibrary;
  if (!is_schema && !library.empty() && library != kCompatibilityLibrary) {
    return absl::InvalidArgumentError(
        absl::StrFormat("the datatype library %s is unknown", Quote(library)));
  }
  if (is_schema ? BuiltIn(name) != nullptr
                : IsOneOf(name, library.empty() ? "string token"
                                                : "ID IDREF IDREFS")) {
    return std::make_unique<LibraryType>(name, is_schema);
  }
  return absl::InvalidArgumentError(absl::StrFormat(
      "%s has no datatype %s",
      library.empty() ? "RELAX NG's own library (see datatypeLibrary)"
                      : library,
      Quote(name)));
}

}  // namespace hedgerow::xml
