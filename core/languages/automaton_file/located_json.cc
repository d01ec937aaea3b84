#include "core/languages/automaton_file/located_json.h"

#include <cstdint>
#include <iterator>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/status.h"
#include "nlohmann/json.hpp"

namespace hedgerow {
namespace {

using Type = LocatedJson::Type;

// The parser tells its handler no positions, so its input counts the lines.
class LineCountingIterator {
 public:
  using iterator_category = std::input_iterator_tag;
  using value_type = char;
  using difference_type = std::ptrdiff_t;
  using pointer = const char*;
  using reference = const char&;

  // Keeps `token_line` at the line of the last byte read that is not a blank.
  LineCountingIterator(const char* at, size_t* token_line)
      : at_(at), token_line_(token_line) {}

  reference operator*() const { return *at_; }
  LineCountingIterator& operator++() {
    const char byte = *at_++;
    if (byte == '\r' || (byte == '\n' && !after_return_)) {
      ++line_;
    } else if (byte != '\n' && byte != ' ' && byte != '\t') {
      *token_line_ = line_;
    }
    after_return_ = byte == '\r';
    return *this;
  }
  bool operator==(const LineCountingIterator& other) const {
    return at_ == other.at_;
  }

 private:
  const char* at_;
  size_t* token_line_;
  size_t line_ = 1;
  bool after_return_ = false;
};

class TreeBuilder final : public nlohmann::json::json_sax_t {
 public:
  absl::StatusOr<LocatedJson> Build(std::string_view text) && {
    nlohmann::json::sax_parse(
        LineCountingIterator(text.data(), &line_),
        LineCountingIterator(text.data() + text.size(), &line_), this);
    // The parser takes a zero byte for the end of its input.
    if (text.find('\0') != std::string_view::npos) {
      return ErrorAtLine(line_, "not JSON: the file holds a zero byte");
    }
    RETURN_IF_ERROR(error_);
    return std::move(open_.front().children.front());
  }

  bool null() override { return Add(Type::kNull); }
  bool boolean(bool) override { return Add(Type::kBoolean); }
  bool number_integer(int64_t) override { return Add(Type::kNumber); }
  bool number_unsigned(uint64_t) override { return Add(Type::kNumber); }
  bool number_float(double, const std::string&) override {
    return Add(Type::kNumber);
  }
  bool string(std::string& text) override { return Add(Type::kString, text); }
  bool binary(binary_t&) override { return Add(Type::kNull); }  // Not in text.
  bool key(std::string& key) override {
    key_ = key;
    return true;
  }
  bool start_object(size_t) override { return Open(Type::kObject); }
  bool start_array(size_t) override { return Open(Type::kList); }
  bool end_object() override { return Close(); }
  bool end_array() override { return Close(); }

  bool parse_error(size_t, const std::string&,
                   const nlohmann::json::exception& error) override {
    // Drops the library's error number and position, and its echo of the input,
    // which may end inside a code point.
    std::string cause = error.what();
    if (const size_t dash = cause.find(" - "); dash != std::string::npos) {
      cause.erase(0, dash + 3);
    } else {
      cause.erase(0, cause.find("] ") + 2);
    }
    cause = cause.substr(0, cause.find("; last read"));
    error_ = ErrorAtLine(line_, absl::StrCat("not JSON: ", cause));
    return false;
  }

 private:
  static constexpr size_t kDeepest = 32;

  LocatedJson Next(Type type) {
    return {.type = type, .line = line_, .key = std::exchange(key_, {})};
  }
  bool Add(Type type, const std::string& text = {}) {
    open_.back().children.emplace_back(Next(type)).text = text;
    return true;
  }
  bool Open(Type type) {
    if (open_.size() > kDeepest) {
      error_ = ErrorAtLine(line_, "nested too deeply to be an automaton");
      return false;
    }
    open_.push_back(Next(type));
    return true;
  }
  bool Close() {
    LocatedJson closed = std::move(open_.back());
    open_.pop_back();
    open_.back().children.push_back(std::move(closed));
    return true;
  }

  std::vector<LocatedJson> open_{1};  // The first holds the whole value.
  std::string key_;
  size_t line_ = 1;
  absl::Status error_;
};

}  // namespace

absl::Status ErrorAtLine(size_t line, const std::string& cause) {
  return BadLanguageError(absl::StrCat(line, ": ", cause));
}

absl::StatusOr<LocatedJson> ParseLocatedJson(std::string_view text) {
  return TreeBuilder().Build(text);
}

}  // namespace hedgerow
