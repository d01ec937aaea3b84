#include "client/cli/places.h"

#include "absl/strings/numbers.h"
#include "absl/strings/str_format.h"

namespace hedgerow::cli {
namespace {

absl::Status Expected(const char* wanted, const std::string& text) {
  return absl::InvalidArgumentError(
      absl::StrFormat(R"(expected %s, not "%s")", wanted, text));
}

}  // namespace

absl::StatusOr<uint64_t> NumberIn(const std::string& text, const char* wanted) {
  uint64_t number = 0;
  if (absl::SimpleAtoi(text, &number)) return number;
  return Expected(wanted, text);
}

absl::StatusOr<uint64_t> NodeIn(const std::string& text) {
  return NumberIn(text, "a node's number or a path such as /book/chapter[2]");
}

absl::StatusOr<v1::Range> RangeIn(const std::string& text) {
  const size_t colon = text.find(':');
  if (colon == text.npos) return Expected("a range such as 3:6", text);
  constexpr char kWanted[] = "a position on each side of the colon";
  ASSIGN_OR_RETURN(const auto begin, NumberIn(text.substr(0, colon), kWanted));
  ASSIGN_OR_RETURN(const auto end, NumberIn(text.substr(colon + 1), kWanted));
  v1::Range range;
  range.set_begin(begin);
  range.set_end(end);
  return range;
}

}  // namespace hedgerow::cli
