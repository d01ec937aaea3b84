// Errors that callers must tell apart beyond their code, and macros that pass
// errors up.

#ifndef HEDGEROW_CORE_BASE_STATUS_H_
#define HEDGEROW_CORE_BASE_STATUS_H_

#include <cstdint>
#include <string>
#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"

namespace hedgerow {

// Which input an INVALID_ARGUMENT error blames.
enum class Fault { kRequest, kUnreadableDocument, kBadLanguage };

// The document is not well-formed, or not text in its encoding.
absl::Status UnreadableDocumentError(const std::string& message);
// The schema, grammar or automaton file is wrong.
absl::Status BadLanguageError(const std::string& message);
Fault FaultOf(const absl::Status& status);

// A size for messages, such as "1.5 GiB".
std::string FormatBytes(double bytes);

// Ends the process: a broken invariant of ours, never bad input.
[[noreturn]] void Die(const char* file, int line, const char* condition);

}  // namespace hedgerow

#define HEDGEROW_CHECK(condition)                       \
  (__builtin_expect(static_cast<bool>(condition), true) \
       ? void()                                         \
       : ::hedgerow::Die(__FILE__, __LINE__, #condition))

#define RETURN_IF_ERROR(expression)                                         \
  do {                                                                      \
    if (absl::Status hedgerow_status = (expression); !hedgerow_status.ok()) \
      return hedgerow_status;                                               \
  } while (false)

#define HEDGEROW_JOIN_INNER(a, b) a##b
#define HEDGEROW_JOIN(a, b) HEDGEROW_JOIN_INNER(a, b)
// NOLINTBEGIN(bugprone-macro-parentheses): `target` may be a declaration.
#define HEDGEROW_ASSIGN_OR_RETURN(result, target, expression) \
  auto result = (expression);                                 \
  if (!result.ok()) return std::move(result).status();        \
  target = *std::move(result)
// NOLINTEND(bugprone-macro-parentheses)
#define ASSIGN_OR_RETURN(target, expression)                          \
  HEDGEROW_ASSIGN_OR_RETURN(HEDGEROW_JOIN(result_, __LINE__), target, \
                            expression)

#endif  // HEDGEROW_CORE_BASE_STATUS_H_
