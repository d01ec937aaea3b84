// Lets a second core handle a large document's tags while the first parses on.

#ifndef HEDGEROW_CORE_XML_RELAY_H_
#define HEDGEROW_CORE_XML_RELAY_H_

#include <cstddef>
#include <cstdint>
#include <future>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "core/xml/reader.h"

namespace hedgerow::xml {

// The first megabytes go straight to `handler`. The rest go in batches, in
// order, each on a thread of its own. Until Drain, nothing else may touch the
// handler.
class Relay final : public TagHandler {
 public:
  Relay(std::string file_name, TagHandler& handler)
      : file_name_(std::move(file_name)), handler_(handler) {}

  absl::Status Open(std::string_view before, const Tag& tag) override;
  void Close(std::string_view before) override;

  // Hands over the rest and waits. Its error is the handler's, worded as Reader
  // would; that lies earlier in the file than any error of the reader.
  absl::Status Drain();

 private:
  // The sizes of what an event adds to its batch's bytes.
  struct Event {
    size_t before;
    size_t name;  // 0 for a Close.
    size_t attributes;
    uint32_t line;
  };
  // Each core works on one, so they share no cache line.
  struct alignas(64) Batch {
    std::vector<Event> events;
    std::string bytes;
  };

  bool GoesStraight(std::string_view before);
  void Keep(std::string_view before, const Tag& tag);
  void Wait();
  absl::Status Replay(const Batch& batch) const;

  std::string file_name_;
  TagHandler& handler_;
  size_t straight_bytes_ = 0;
  absl::Status status_;
  Batch filling_;
  Batch sent_;
  std::future<absl::Status> replay_;  // Last, since destroying it waits.
};

}  // namespace hedgerow::xml

#endif  // HEDGEROW_CORE_XML_RELAY_H_
