// Short ways to make string languages and documents, and to edit them at
// random.

#ifndef HEDGEROW_TESTS_CORE_DOCUMENT_STRING_FIXTURES_H_
#define HEDGEROW_TESTS_CORE_DOCUMENT_STRING_FIXTURES_H_

#include <functional>
#include <memory>
#include <random>
#include <string>
#include <string_view>

#include "core/base/status.h"
#include "core/base/utf8.h"
#include "core/document/planner.h"
#include "core/languages/compile.h"
#include "core/languages/string_language.h"
#include "gmock/gmock.h"
#include "tests/support/environment.h"

namespace hedgerow::testing {

using Random = std::mt19937_64;
using LanguagePointer = std::shared_ptr<const Language>;

// Stops the test program at an error, which it prints.
template <typename T>
T Must(absl::StatusOr<T> result) {
  EXPECT_OK(result);
  HEDGEROW_CHECK(result.ok());
  return *std::move(result);
}

absl::StatusOr<LanguagePointer> Abnf(std::string text,
                                     const std::string& start = "");
absl::StatusOr<LanguagePointer> Regex(std::string pattern);
// From examples/languages.
LanguagePointer Example(const std::string& file);

absl::StatusOr<std::unique_ptr<Document>> LoadText(
    const LanguagePointer& language, std::string_view bytes,
    const DocumentOptions& options = {}, const std::string& encoding = "");
bool Matches(const LanguagePointer& language, std::string_view text);
std::string TextOf(Document& document);
std::string Encode(std::u32string_view text);

// Whether a status has this code and its message this part.
::testing::AssertionResult Fails(const absl::Status& status,
                                 absl::StatusCode code,
                                 const std::string& part);

// Edits a document at random and compares its whole and substring verdicts with
// a judge's after each edit.
struct Trial {
  void Run(const LanguagePointer& language, const DocumentOptions& options,
           Random& random);

  std::function<bool(std::u32string_view)> judge;
  // Text to put in, of at most the given length.
  std::function<std::u32string(size_t)> make_text;
  size_t longest = 12;
  int edits = 40;
  // Over all runs.
  int accepted = 0;
  int rejected = 0;
};

// Up to `most` random letters.
std::u32string RandomText(Random& random, std::u32string_view letters,
                          size_t most);

}  // namespace hedgerow::testing

#endif  // HEDGEROW_TESTS_CORE_DOCUMENT_STRING_FIXTURES_H_
