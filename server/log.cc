#include "server/log.h"

#include <array>
#include <memory>

#include "absl/strings/ascii.h"
#include "absl/strings/str_format.h"
#include "spdlog/logger.h"
#include "spdlog/sinks/stdout_sinks.h"

namespace hedgerow::server {
namespace {

spdlog::logger& Logger() {
  static auto* const logger = [] {
    auto* made = new spdlog::logger(
        "hedgerowd", std::make_shared<spdlog::sinks::stderr_sink_mt>());
    made->set_level(spdlog::level::warn);
    return made;
  }();
  return *logger;
}

spdlog::level::level_enum Convert(LogLevel level) {
  constexpr std::array kLevels = {spdlog::level::debug, spdlog::level::info,
                                  spdlog::level::warn, spdlog::level::err,
                                  spdlog::level::off};
  return kLevels[static_cast<size_t>(level)];
}

}  // namespace

void SetLogLevel(LogLevel least) { Logger().set_level(Convert(least)); }

bool IsLogged(LogLevel level) { return Logger().should_log(Convert(level)); }

void Log(LogLevel level, const std::string& message) {
  std::string line;
  for (const char byte : message) {
    if (absl::ascii_iscntrl(byte)) {
      absl::StrAppendFormat(&line, "\\x%02x", byte);
    } else {
      line += byte;
    }
  }
  Logger().log(Convert(level), spdlog::string_view_t(line));
}

}  // namespace hedgerow::server
