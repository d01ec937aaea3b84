// The rows of a conformance set, and files loaded from disk as a client would.

#ifndef HEDGEROW_TESTS_CORE_XML_CORPUS_H_
#define HEDGEROW_TESTS_CORE_XML_CORPUS_H_

#include <sstream>
#include <string>
#include <vector>

#include "core/xml/gather.h"
#include "tests/core/xml/documents.h"

namespace hedgerow::testing {

// Paths are complete, or empty where the set has none.
struct CorpusRow {
  std::string input;
  std::string language;
  std::string expected;
};

inline std::vector<CorpusRow> CorpusRows(const std::string& set) {
  const std::string folder = *CorporaFolder() + "/" + set + "/";
  const auto complete = [&](const std::string& name) -> std::string {
    const std::string file = name.substr(name.rfind(':') + 1);
    const std::string docbook = "/usr/share/xml/docbook/schema/";
    if (name.starts_with("debian:docbook-xml:")) return docbook + "dtd/" + file;
    if (name.starts_with("debian:docbook5-xml:"))
      return docbook + "rng/5.0/" + file;
    return name == "-" ? "" : folder + name;
  };
  std::vector<CorpusRow> rows;
  std::istringstream table(FileBytes(folder + "cases.tsv"));
  std::string input, language, start, expected, peer;
  while (table >> input >> language >> start >> expected >> peer) {
    if (input != "input")
      rows.push_back({complete(input), complete(language), expected});
  }
  return rows;
}

// Null for an empty path.
inline absl::StatusOr<LanguagePointer> CompileFile(const std::string& path) {
  if (path.empty()) return nullptr;
  ASSIGN_OR_RETURN(NamedFiles named, xml::GatherSchemaFiles(path, {}));
  return CompileLanguage({path, FileBytes(path), std::move(named)}, "");
}

inline absl::StatusOr<std::unique_ptr<Document>> LoadRow(const CorpusRow& row) {
  ASSIGN_OR_RETURN(LanguagePointer language, CompileFile(row.language));
  ASSIGN_OR_RETURN(NamedFiles named,
                   xml::GatherDocumentFiles(row.input, "", {}));
  return TryLoad(FileBytes(row.input), std::move(language),
                 {row.input, "", std::move(named)});
}

}  // namespace hedgerow::testing

#endif  // HEDGEROW_TESTS_CORE_XML_CORPUS_H_
