#include "tests/fuzz/targets.h"

#include <memory>
#include <utility>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "core/base/status.h"
#include "core/base/utf8.h"
#include "core/document/planner.h"
#include "core/languages/compile.h"
#include "core/languages/relaxng/xsd_regex.h"

namespace hedgerow::testing {
namespace {

using LanguagePointer = std::shared_ptr<const Language>;
using DocumentPointer = std::unique_ptr<Document>;

constexpr char kXml[] = R"(<?xml version="1.0"?><!-- before -->
<!DOCTYPE a [<!ELEMENT a (b|p:c)*><!ELEMENT b ANY><!ELEMENT p:c EMPTY>
<!ATTLIST b id ID #IMPLIED to IDREF #IMPLIED>
<!ATTLIST a xmlns:p CDATA #IMPLIED>]>
<a xmlns:p="u"><b id="x">é<b to="x"/>tail<?pi?></b><p:c/><b/></a>)";

LanguagePointer Compiled(const std::string& name, const std::string& text) {
  return CompileLanguage({name, text}, "").value();
}

DocumentPointer Loaded(LanguagePointer language, std::string_view text) {
  const auto loader = StartLoad(std::move(language), {"seed"}, {}).value();
  HEDGEROW_CHECK(loader->Feed(text).ok());
  return loader->Finish().value();
}

std::string TextOf(Document& document) {
  std::string text;
  document.Export([&](std::string_view piece) {
    text += piece;
    return true;
  });
  return text;
}

// A refusal blames the file by name. Otherwise `earley`, if it applies, gives
// the verdicts of the algorithm that `auto` picks.
absl::StatusOr<bool> TryGrammar(const std::string& name,
                                std::string_view bytes) {
  const auto language = CompileLanguage({name, std::string(bytes)}, "");
  if (!language.ok()) {
    const absl::Status& refusal = language.status();
    if (absl::IsResourceExhausted(refusal) ||
        (FaultOf(refusal) == Fault::kBadLanguage &&
         absl::StartsWith(refusal.message(), name))) {
      return false;
    }
    return refusal;
  }
  ASSIGN_OR_RETURN(const auto fastest, CreateDocument(*language, "", {}));
  const auto general = CreateDocument(*language, "", {.algorithm = "earley"});
  uint64_t position = 0;
  for (const char* symbol : {"a", "b", "1", "(", ")"}) {
    const op::Insert append{position++, symbol};
    ASSIGN_OR_RETURN(const Outcome outcome, fastest->Apply(append));
    if (!general.ok()) continue;
    ASSIGN_OR_RETURN(const Outcome expected, (*general)->Apply(append));
    if (outcome.valid != expected.valid) {
      return absl::InternalError(absl::StrCat("verdicts differ at ", position));
    }
  }
  return true;
}

absl::StatusOr<bool> TryAbnf(std::string_view bytes) {
  return TryGrammar("fuzz.abnf", bytes);
}

absl::StatusOr<bool> TryRegex(std::string_view bytes) {
  return TryGrammar("fuzz.regex", bytes);
}

// XML Schema's patterns. One that matches a text matches it twice when
// repeated, and stays the same in a choice with itself.
absl::StatusOr<bool> TryFacet(std::string_view bytes) {
  const auto compile = [](const std::string& pattern) {
    size_t budget = 100'000;
    return relaxng::XsdRegex::Compile(pattern, budget);
  };
  const std::string pattern(bytes);
  if (!utf8::IsValid(pattern)) return false;  // XML would not have held it.
  const auto once = compile(pattern);
  if (absl::IsInvalidArgument(once.status()) ||
      absl::IsResourceExhausted(once.status()))
    return false;
  RETURN_IF_ERROR(once.status());
  const auto twice = compile("(" + pattern + "){2}");
  const auto either = compile(pattern + "|" + pattern);
  if (!twice.ok() || !either.ok()) return true;  // At a limit.
  for (const std::string text : {"", "a", "ab1", "é-", "bbb"}) {
    const bool matches = once->Matches(text);
    if (either->Matches(text) != matches ||
        (matches && !twice->Matches(text + text))) {
      return absl::InternalError("verdicts differ on " + text);
    }
  }
  return true;
}

absl::StatusOr<bool> TryPath(std::string_view bytes) {
  static Document* const document = Loaded(nullptr, kXml).release();
  const absl::Status status =
      document->Apply(op::QueryNode{std::string(bytes)}).status();
  if (absl::IsInvalidArgument(status) || absl::IsNotFound(status)) return false;
  RETURN_IF_ERROR(status);
  return true;
}

const LanguagePointer& Digits() {
  static const auto* const digits =
      new LanguagePointer(Compiled("digits.regex", "[0-9]*"));
  return *digits;
}

const LanguagePointer& AnyTree() {
  static const auto* const any = new LanguagePointer(
      Compiled("any.dtd",
               "<!ELEMENT a ANY><!ELEMENT b ANY><!ATTLIST b id ID #IMPLIED>"));
  return *any;
}

// A refusal is DATA_LOSS. What is restored can be used, and survives another
// snapshot.
absl::StatusOr<bool> TrySnapshot(std::string_view bytes) {
  bool taken = false;
  for (const LanguagePointer& language :
       {LanguagePointer(), AnyTree(), Digits()}) {
    const auto restored = RestoreDocument(language, bytes, {});
    if (absl::IsDataLoss(restored.status())) continue;
    RETURN_IF_ERROR(restored.status());
    Document& document = **restored;
    RETURN_IF_ERROR(document.Explain(3).status());
    std::string again;
    RETURN_IF_ERROR(document.Snapshot(again));
    ASSIGN_OR_RETURN(const auto copy, RestoreDocument(language, again, {}));
    if (TextOf(*copy) != TextOf(document) ||
        copy->first_outcome().valid != document.first_outcome().valid) {
      return absl::InternalError("a second snapshot changes the document");
    }
    taken = true;
  }
  return taken;
}

std::vector<std::string> SnapshotSeeds() {
  std::vector<std::string> seeds;
  for (const DocumentPointer& document :
       {Loaded(nullptr, kXml),
        Loaded(AnyTree(), "<a>1<b id='x'/>2<b><a/></b></a>"),
        Loaded(Digits(), "12é")}) {
    document->Apply(op::AddChild{uint64_t{1}, uint64_t{2}, "b"}).IgnoreError();
    document->Apply(op::DeleteNode{uint64_t{4}}).IgnoreError();
    HEDGEROW_CHECK(document->Snapshot(seeds.emplace_back()).ok());
  }
  return seeds;
}

}  // namespace

std::vector<FuzzTarget> FuzzTargets() {
  return {
      {"abnf",
       TryAbnf,
       {"s = *(\"a\" / %x62-63 / n) [\"(\" s \")\"] ; note\r\nn = 1*3DIGIT\r\n",
        "  p = %s\"a\" p %i\"b\" / \"\"\n  p =/ %d49.40\n    0<prose> "
        "%b101001\n",
        "l = 1#(\"a\" / g) *(\"1\" l)\ng = \"(\" (\")\" / l \")\") "
        "0*3[\"b\"]\n"}},
      {"regex",
       TryRegex,
       {R"((a|b)*\d{1,3}\(?\)?)", R"((?i)^[^\s\]x-z]+?(?:\x{e9}|\p{Ogham}|.)$)",
        R"((?P<n>[[:alpha:]]{2})\Q1(\E\b)"}},
      {"facet",
       TryFacet,
       {R"((a|b{1,3}|)\w*\d?)", R"([\p{L}-[c-z-[x]]]+[^\s\P{Nd}]?\-?)"}},
      {"path", TryPath, {"/a/b[1]/b", "/a[1]/p:c", "/a/b[2]"}},
      {"snapshot", TrySnapshot, SnapshotSeeds()},
  };
}

}  // namespace hedgerow::testing
