#include "core/xml/uri.h"

#include "absl/strings/ascii.h"
#include "core/xml/files.h"

namespace hedgerow::xml {

bool IsUriReference(std::string_view text) {
  for (size_t at = text.find('%'); at != std::string_view::npos;
       at = text.find('%', at + 1)) {
    if (at + 2 >= text.size() || !absl::ascii_isxdigit(text[at + 1]) ||
        !absl::ascii_isxdigit(text[at + 2])) {
      return false;
    }
  }
  if (text.find('#') != text.rfind('#')) return false;
  const size_t colon = text.find_first_of(":/?#");
  if (colon == std::string_view::npos || text[colon] != ':') return true;
  return HasScheme(text) && colon + 1 < text.size() && text[colon + 1] != '#';
}

bool HasStrayBracket(std::string_view uri) {
  if (uri.find_first_of("[]") == std::string_view::npos) return false;
  uri = uri.substr(0, uri.find_first_of("?#"));
  if (HasScheme(uri)) {
    uri.remove_prefix(uri.find(':') + 1);
    if (!uri.starts_with('/')) return false;
  }
  if (uri.starts_with("//")) {
    const size_t open = uri.find('[');
    const size_t close = uri.find(']');
    if (open < close && close < uri.find('/', 2) &&
        (open == 2 || uri[open - 1] == '@')) {
      uri.remove_prefix(close + 1);
    }
  }
  return uri.find_first_of("[]") != std::string_view::npos;
}

}  // namespace hedgerow::xml
