#include "proto/endpoint.h"

#include <arpa/inet.h>

#include <cstdint>

#include "absl/strings/ascii.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_format.h"
#include "absl/strings/strip.h"

namespace hedgerow {

absl::Status CheckAddress(const char* flag, const std::string& address) {
  const size_t colon = address.rfind(':');
  uint32_t port = 0;
  if (colon != address.npos && colon > 0 &&
      absl::SimpleAtoi(address.substr(colon + 1), &port) &&
      port <= UINT16_MAX) {
    return absl::OkStatus();
  }
  return absl::InvalidArgumentError(
      absl::StrFormat(R"(%s takes HOST:PORT, such as 127.0.0.1:7411, not "%s")",
                      flag, address));
}

std::string HostOf(const std::string& address) {
  return address.substr(0, address.rfind(':'));
}

bool IsLoopback(const std::string& address) {
  const std::string host = HostOf(address);
  in_addr v4{};
  return host == "localhost" || host == "[::1]" ||
         (inet_pton(AF_INET, host.c_str(), &v4) == 1 &&
          ntohl(v4.s_addr) >> 24 == IN_LOOPBACKNET);
}

std::string TokenIn(const std::string& file_content) {
  return std::string(absl::StripAsciiWhitespace(
      absl::StripPrefix(file_content, "\xEF\xBB\xBF")));
}

}  // namespace hedgerow
