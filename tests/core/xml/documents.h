// Short ways to make and edit tree documents in tests. A step that must work
// ends the test program if it does not.

#ifndef HEDGEROW_TESTS_CORE_XML_DOCUMENTS_H_
#define HEDGEROW_TESTS_CORE_XML_DOCUMENTS_H_

#include <algorithm>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <iostream>
#include <memory>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "core/base/status.h"
#include "core/document/planner.h"
#include "core/languages/compile.h"
#include "gmock/gmock.h"
#include "tests/support/environment.h"

namespace hedgerow::testing {

using LanguagePointer = std::shared_ptr<const Language>;

template <typename T>
T Must(absl::StatusOr<T> result) {
  if (!result.ok()) std::cerr << result.status() << '\n';
  HEDGEROW_CHECK(result.ok());
  return *std::move(result);
}

inline LanguagePointer Dtd(const std::string& text) {
  return Must(CompileLanguage({"test.dtd", text}, ""));
}

// `pattern` is one element, which gets RELAX NG's and XML Schema's namespaces.
inline std::string RelaxNgText(std::string pattern) {
  return pattern.insert(
      pattern.find_first_of(" />"),
      " xmlns='http://relaxng.org/ns/structure/1.0'"
      " datatypeLibrary='http://www.w3.org/2001/XMLSchema-datatypes'");
}
inline LanguagePointer RelaxNg(const std::string& pattern) {
  return Must(CompileLanguage({"test.rng", RelaxNgText(pattern)}, ""));
}

inline absl::StatusOr<std::unique_ptr<Document>> TryLoad(
    std::string_view xml, LanguagePointer language = nullptr,
    LoadSource source = {"test.xml"}, const DocumentOptions& options = {},
    size_t piece = SIZE_MAX) {
  ASSIGN_OR_RETURN(auto loader,
                   StartLoad(std::move(language), std::move(source), options));
  for (; !xml.empty(); xml.remove_prefix(std::min(piece, xml.size()))) {
    RETURN_IF_ERROR(loader->Feed(xml.substr(0, piece)));
  }
  return loader->Finish();
}
inline std::unique_ptr<Document> Load(std::string_view xml,
                                      LanguagePointer language = nullptr) {
  return Must(TryLoad(xml, std::move(language)));
}
inline bool IsValid(std::string_view xml, LanguagePointer language = nullptr) {
  return Load(xml, std::move(language))->first_outcome().valid;
}

// The verdict after an operation.
inline bool After(Document& document, const Operation& operation) {
  return Must(document.Apply(operation)).valid;
}

inline std::string Exported(Document& document) {
  std::string xml;
  document.Export([&](std::string_view piece) {
    xml += piece;
    return true;
  });
  return xml;
}

inline std::string Repeated(const std::string& text, size_t times) {
  std::string all;
  all.reserve(text.size() * times);
  for (size_t i = 0; i < times; ++i) all += text;
  return all;
}

MATCHER_P2(Refused, code, part, "") {
  const absl::Status& status = StatusOf(arg);
  *result_listener << status;
  return status.code() == code &&
         std::string{status.message()}.find(part) != std::string::npos;
}
inline auto Invalid(const std::string& part) {
  return Refused(absl::StatusCode::kInvalidArgument, part);
}

// A folder that is removed with its files.
class ScratchFolder {
 public:
  ScratchFolder() : path_(::testing::TempDir() + "hedgerow-xml-XXXXXX") {
    HEDGEROW_CHECK(mkdtemp(path_.data()) != nullptr);
  }
  ~ScratchFolder() {
    std::error_code ignored;
    std::filesystem::remove_all(path_, ignored);
  }

  std::string Path(const std::string& name) const { return path_ + "/" + name; }
  // Returns the file's path.
  std::string Write(const std::string& name, std::string_view bytes) const {
    std::filesystem::create_directories(
        std::filesystem::path(Path(name)).parent_path());
    std::ofstream(Path(name), std::ios::binary) << bytes;
    return Path(name);
  }

 private:
  std::string path_;
};

}  // namespace hedgerow::testing

#endif  // HEDGEROW_TESTS_CORE_XML_DOCUMENTS_H_
