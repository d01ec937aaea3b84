// Holds a text from its decoding until an engine takes it.

#ifndef HEDGEROW_CORE_DOCUMENT_STRING_TEXT_QUEUE_H_
#define HEDGEROW_CORE_DOCUMENT_STRING_TEXT_QUEUE_H_

#include <cstddef>
#include <deque>
#include <string>
#include <string_view>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "core/base/huge_page.h"

namespace hedgerow {

// Text goes in and out as whole code points. The pieces that come out depend on
// the text alone, so a load costs the same however its file arrived.
class TextQueue {
 public:
  void Append(std::string_view text);
  // Frees each piece once `take` has had it. Stops at an error.
  absl::Status Drain(absl::FunctionRef<absl::Status(std::string_view)> take) &&;

 private:
  struct Block {
    HugePage page;
    size_t length = 0;
  };

  std::string head_;  // A short text needs no block.
  std::deque<Block> blocks_;
};

}  // namespace hedgerow

#endif  // HEDGEROW_CORE_DOCUMENT_STRING_TEXT_QUEUE_H_
