// How both sides read a server's address and its token.

#ifndef HEDGEROW_PROTO_ENDPOINT_H_
#define HEDGEROW_PROTO_ENDPOINT_H_

#include <string>

#include "absl/status/status.h"

namespace hedgerow {

// INVALID_ARGUMENT, naming `flag`, unless `address` is HOST:PORT. gRPC would
// take a missing port for 443, and a port past 65535 for a smaller one.
absl::Status CheckAddress(const char* flag, const std::string& address);
std::string HostOf(const std::string& address);
// Whether only this machine can reach the address. Host names other than
// localhost are not looked up, and count as beyond it.
bool IsLoopback(const std::string& address);

// The bearer token in a file, without a byte order mark or white space.
std::string TokenIn(const std::string& file_content);

}  // namespace hedgerow

#endif  // HEDGEROW_PROTO_ENDPOINT_H_
