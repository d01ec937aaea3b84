#include "tests/core/document/string/fixtures.h"

#include <algorithm>

namespace hedgerow::testing {

absl::StatusOr<LanguagePointer> Abnf(std::string text,
                                     const std::string& start) {
  return CompileLanguage({"g.abnf", std::move(text)}, start);
}

absl::StatusOr<LanguagePointer> Regex(std::string pattern) {
  return CompileLanguage({"p.regex", std::move(pattern)}, "");
}

LanguagePointer Example(const std::string& file) {
  return Must(CompileLanguage(
      {file, FileBytes(SourcePath("examples/languages/" + file))}, ""));
}

absl::StatusOr<std::unique_ptr<Document>> LoadText(
    const LanguagePointer& language, std::string_view bytes,
    const DocumentOptions& options, const std::string& encoding) {
  ASSIGN_OR_RETURN(const std::unique_ptr<DocumentLoader> loader,
                   StartLoad(language, {"t.txt", encoding}, options));
  RETURN_IF_ERROR(loader->Feed(bytes));
  return loader->Finish();
}

bool Matches(const LanguagePointer& language, std::string_view text) {
  return Must(LoadText(language, text))->first_outcome().valid;
}

std::string TextOf(Document& document) {
  std::string text;
  document.Export([&](std::string_view piece) {
    text += piece;
    return true;
  });
  return text;
}

std::string Encode(std::u32string_view text) {
  std::string bytes;
  for (const char32_t code_point : text) utf8::Append(code_point, bytes);
  return bytes;
}

::testing::AssertionResult Fails(const absl::Status& status,
                                 absl::StatusCode code,
                                 const std::string& part) {
  if (status.code() == code &&
      std::string{status.message()}.find(part) != std::string::npos) {
    return ::testing::AssertionSuccess();
  }
  return ::testing::AssertionFailure() << status << " lacks " << part;
}

std::u32string RandomText(Random& random, std::u32string_view letters,
                          size_t most) {
  std::u32string text(random() % (most + 1), 0);
  for (char32_t& letter : text) letter = letters[random() % letters.size()];
  return text;
}

void Trial::Run(const LanguagePointer& language, const DocumentOptions& options,
                Random& random) {
  SCOPED_TRACE(options.algorithm);
  std::u32string text = make_text(longest);
  const auto document = Must(LoadText(language, Encode(text), options));
  const auto check = [&](bool verdict, std::u32string_view part) {
    ++(verdict ? accepted : rejected);
    ASSERT_EQ(verdict, judge(part)) << Encode(part.substr(0, 200));
  };
  // Lengths of every order of magnitude.
  const auto some_length = [&](size_t most) {
    return random() % (1 + (most >> random() % (std::bit_width(most) + 1)));
  };
  const auto some_range = [&] {
    const size_t length = some_length(text.size());
    const size_t begin = random() % (text.size() - length + 1);
    return Range{begin, begin + length};
  };
  for (int edit = 0; edit < edits && !::testing::Test::HasFailure(); ++edit) {
    const Range range =
        random() % 8 == 0 ? Range{0, text.size()} : some_range();
    const size_t removed = range.end - range.begin;
    const size_t room = longest - (text.size() - removed);
    const std::u32string added =
        make_text(removed == text.size() ? room : some_length(room));
    Operation operation = op::Replace{range, Encode(added)};
    if (added.empty()) operation = op::DeleteRange{range};
    if (removed == 0) operation = op::Insert{range.begin, Encode(added)};
    if (removed == 1 && added.size() == 1) {
      operation = op::RelabelPosition{range.begin, Encode(added)};
    }
    text.replace(range.begin, removed, added);
    check(Must(document->Apply(operation)).valid, text);
    const Range part = some_range();
    check(Must(document->Apply(op::QueryRange{part})).valid,
          text.substr(part.begin, part.end - part.begin));
  }
  EXPECT_TRUE(TextOf(*document) == Encode(text));
}

}  // namespace hedgerow::testing
