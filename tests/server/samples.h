// Small languages and edits that several of the server's tests use.

#ifndef HEDGEROW_TESTS_SERVER_SAMPLES_H_
#define HEDGEROW_TESTS_SERVER_SAMPLES_H_

#include <string>
#include <vector>

#include "absl/time/clock.h"
#include "client/client.h"
#include "gmock/gmock.h"
#include "tests/server/programs/programs.h"
#include "tests/server/programs/tree_model.h"
#include "tests/support/environment.h"

namespace hedgerow::testing {

inline absl::StatusOr<v1::AddLanguageResponse> AddLanguageText(
    const Client& client, const std::string& name, const std::string& ending,
    const std::string& content) {
  v1::AddLanguageRequest request;
  request.set_name(name);
  request.mutable_file()->set_name(name + ending);
  request.mutable_file()->set_content(content);
  return client.AddLanguage(request);
}

// Adds the language "digits", and the string "text" under it.
inline void AddDigits(const Client& client, const std::string& text = "123") {
  ASSERT_OK(AddLanguageText(client, "digits", ".regex", "[0-9]*"));
  ASSERT_OK(LoadText(client, "text", "digits", text));
}

inline v1::Operation PrependOp(const std::string& text) {
  v1::Operation operation;
  operation.mutable_insert()->set_position(0);
  operation.mutable_insert()->set_text(text);
  return operation;
}

inline absl::StatusOr<v1::InsertResponse> Prepend(const Client& client,
                                                  const std::string& text) {
  v1::InsertRequest request = PrependOp(text).insert();
  request.set_document("text");
  return client.Insert(request);
}

// Watches "text", and hands each change to `see` until that returns false.
template <typename See>
absl::Status WatchText(const Client& client, uint64_t from, const See& see) {
  v1::WatchRequest request;
  request.set_document("text");
  request.set_from_revision(from);
  return client.Watch(request, see);
}

// For what a server does just after a call has ended on the client's side.
template <typename Condition>
bool Soon(const Condition& holds) {
  for (int attempt = 0; attempt < 3000; ++attempt) {
    if (holds()) return true;
    absl::SleepFor(absl::Milliseconds(10));
  }
  return false;
}

// Runs a hedgerowd that is expected to refuse to start, and gives its message.
inline std::string StartRefusal(Words flags) {
  flags.insert(flags.begin(), ProgramPath("hedgerowd"));
  Process server(flags);
  if (const auto line = server.ReadLine()) return "it started: " + *line;
  EXPECT_EQ(server.Wait(), 2);
  return server.Errors();
}

}  // namespace hedgerow::testing

// Expects a status with this code, whose message holds `cause`.
#define EXPECT_REFUSED(result, expected_code, cause)                       \
  do {                                                                     \
    const absl::Status refusal = ::hedgerow::testing::StatusOf(result);    \
    EXPECT_EQ(refusal.code(), absl::StatusCode::expected_code) << refusal; \
    EXPECT_THAT(refusal.ToString(), ::testing::HasSubstr(cause));          \
  } while (false)

#endif  // HEDGEROW_TESTS_SERVER_SAMPLES_H_
