// The server's log, on standard error.

#ifndef HEDGEROW_SERVER_LOG_H_
#define HEDGEROW_SERVER_LOG_H_

#include <string>

namespace hedgerow::server {

enum class LogLevel { kDebug, kInfo, kWarn, kError, kOff };

void SetLogLevel(LogLevel least);
bool IsLogged(LogLevel level);
// One line. Control characters are escaped, so that no name forges another.
void Log(LogLevel level, const std::string& message);

}  // namespace hedgerow::server

#endif  // HEDGEROW_SERVER_LOG_H_
