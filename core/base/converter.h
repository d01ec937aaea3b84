// From bytes in a named encoding to UTF-8, through iconv.

#ifndef HEDGEROW_CORE_BASE_CONVERTER_H_
#define HEDGEROW_CORE_BASE_CONVERTER_H_

#include <iconv.h>

#include <cstddef>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <type_traits>

#include "absl/functional/function_ref.h"

namespace hedgerow {

// An encoding's name in upper case, without punctuation.
std::string SimplifiedEncoding(std::string_view encoding);

class Converter {
 public:
  // Takes pieces of valid UTF-8.
  using Sink = absl::FunctionRef<void(std::string_view)>;

  // From UTF-8, which is only checked.
  Converter() = default;
  // Nothing if the encoding is unknown.
  static std::optional<Converter> Open(const std::string& encoding);

  // Converts the longest prefix of `bytes` that is text, and returns its size.
  size_t Convert(std::string_view bytes, Sink sink);
  // Some encodings hold a letter back in case an accent follows.
  void Flush(Sink sink);

 private:
  struct Closer {
    void operator()(iconv_t state) const { iconv_close(state); }
  };

  std::unique_ptr<std::remove_pointer_t<iconv_t>, Closer> state_;
};

}  // namespace hedgerow

#endif  // HEDGEROW_CORE_BASE_CONVERTER_H_
