#include "core/document/tree/snapshot.h"

#include <algorithm>

namespace hedgerow::tree {
namespace {

constexpr std::string_view kMagic = "tree1";

void Put(uint64_t number, std::string& bytes) {
  for (; number >= 0x80; number >>= 7)
    bytes += static_cast<char>(number | 0x80);
  bytes += static_cast<char>(number);
}

void Put(std::string_view text, std::string& bytes) {
  Put(text.size(), bytes);
  bytes += text;
}

// After a failure it gives zeros.
class Cursor {
 public:
  explicit Cursor(std::string_view& bytes) : bytes_(bytes) {}

  bool ok() const { return ok_; }

  uint64_t Number() {
    uint64_t number = 0;
    for (int shift = 0; ok_ && shift < 64 && !bytes_.empty(); shift += 7) {
      const auto byte = static_cast<unsigned char>(bytes_[0]);
      bytes_.remove_prefix(1);
      number |= uint64_t{byte & 0x7FU} << shift;
      if (byte < 0x80) return number;
    }
    ok_ = false;
    return 0;
  }
  // A count of things that each take at least a byte.
  size_t Count() {
    const uint64_t count = Number();
    ok_ = ok_ && count <= bytes_.size();
    return ok_ ? count : 0;
  }
  std::string Text() {
    const size_t size = Count();
    std::string text(bytes_.substr(0, size));
    bytes_.remove_prefix(size);
    return text;
  }

 private:
  std::string_view& bytes_;
  bool ok_ = true;
};

}  // namespace

void WriteSnapshotHeader(const SnapshotHeader& header, std::string& bytes) {
  bytes += kMagic;
  Put(header.file_name, bytes);
  Put(header.dtd_files.size(), bytes);
  for (const auto& [identifier, content] : header.dtd_files) {
    Put(identifier, bytes);
    Put(content, bytes);
  }
  Put(header.flaws.size(), bytes);
  for (const auto& [place, cause] : header.flaws) {
    Put(place.file.name(), bytes);
    Put(place.line, bytes);
    Put(cause, bytes);
  }
  Put(header.next_number, bytes);
  Put(header.nodes.size(), bytes);
  for (const auto& [number, line] : header.nodes) {
    Put(number, bytes);
    Put(line, bytes);
  }
}

absl::StatusOr<SnapshotHeader> ReadSnapshotHeader(std::string_view& bytes) {
  if (!bytes.starts_with(kMagic)) {
    return absl::DataLossError("the snapshot is not that of a tree");
  }
  bytes.remove_prefix(kMagic.size());
  Cursor in(bytes);
  SnapshotHeader header{.file_name = in.Text()};
  for (size_t left = in.Count(); left > 0 && in.ok(); --left) {
    const std::string identifier = in.Text();
    header.dtd_files[identifier] = in.Text();
  }
  for (size_t left = in.Count(); left > 0 && in.ok(); --left) {
    header.flaws.push_back({{in.Text(), in.Number()}, in.Text()});
  }
  header.next_number = in.Number();
  std::vector<uint64_t> numbers;
  for (size_t left = in.Count(); left > 0 && in.ok(); --left) {
    header.nodes.push_back({in.Number(), in.Number()});
    numbers.push_back(header.nodes.back().number);
  }
  if (!std::is_sorted(numbers.begin(), numbers.end())) {
    std::sort(numbers.begin(), numbers.end());
  }
  if (!in.ok() || numbers.empty() || numbers[0] == 0 ||
      numbers.back() >= header.next_number || header.next_number > INT64_MAX ||
      std::adjacent_find(numbers.begin(), numbers.end()) != numbers.end()) {
    return absl::DataLossError("the snapshot's header is damaged");
  }
  return header;
}

}  // namespace hedgerow::tree
