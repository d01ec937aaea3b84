#include "tests/support/environment.h"

#include <cstdlib>
#include <fstream>
#include <sstream>

namespace hedgerow::testing {
namespace {

std::optional<std::string> Variable(const char* name) {
  const char* value = std::getenv(name);
  if (value == nullptr || *value == '\0') return std::nullopt;
  return value;
}

}  // namespace

bool LongRun() { return Variable("HEDGEROW_LONG").has_value(); }

uint64_t BaseSeed() {
  return std::stoull(Variable("HEDGEROW_SEED").value_or("1"));
}

std::optional<std::string> CorporaFolder() {
  return Variable("HEDGEROW_CORPORA");
}

std::string SourcePath(std::string_view relative) {
  return std::string(HEDGEROW_SOURCE_DIR "/").append(relative);
}

std::string FileBytes(const std::string& path) {
  const std::ifstream file(path, std::ios::binary);
  EXPECT_TRUE(file.good()) << "cannot read " << path;
  std::ostringstream bytes;
  bytes << file.rdbuf();
  return bytes.str();
}

}  // namespace hedgerow::testing
