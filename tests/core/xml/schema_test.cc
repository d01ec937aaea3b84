#include "absl/strings/str_format.h"
#include "tests/core/xml/documents.h"

namespace hedgerow::testing {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;

TEST(DtdValidity, JudgesContentAndAttributes) {
  const LanguagePointer language = Dtd(R"(
      <!ELEMENT r (e*, (m | any)?)> <!ELEMENT e EMPTY>
      <!ELEMENT m (#PCDATA | e)*> <!ELEMENT any ANY>
      <!NOTATION png SYSTEM "png"> <!ENTITY logo SYSTEM "l.png" NDATA png>
      <!ATTLIST e id ID #IMPLIED to IDREFS #IMPLIED size (s | l) "s"
                  v CDATA #FIXED "1" picture ENTITY #IMPLIED>
      <!ATTLIST m word NMTOKEN #REQUIRED>
      <![IGNORE[ <!ELEMENT ignored EMPTY> ]]>)");
  for (const char* valid : {"<r> <e/><!--c--> </r>", "<r><any>x<r/></any></r>",
                            "<m word=' 1 '>x<e/>y</m>",
                            "<r><e to='b a'/><e id='a'/><e id=' b'/></r>",
                            "<e size='l' v='1' picture='logo'></e>"}) {
    EXPECT_TRUE(IsValid(valid, language)) << valid;
  }
  for (const char* invalid :
       {"<r>x</r>", "<r><e/>x</r>", "<r><e/><![CDATA[ ]]></r>", "<r>&#32;</r>",
        "<e> </e>", "<e><!--c--></e>", "<any><ignored/></any>", "<m/>",
        "<m word='a b'/>", "<e size='m'/>", "<e v='2'/>", "<e picture='x'/>",
        "<e other=''/>", "<e to='a'/>", "<e id='1'/>",
        "<r><e id='a'/><e id='a'/></r>", "<r><any/><e/></r>"}) {
    EXPECT_FALSE(IsValid(invalid, language)) << invalid;
    EXPECT_EQ(Must(Load(invalid, language)->Explain(9)).size(), 1) << invalid;
  }
}

TEST(DtdValidity, KnowsTheRootAndStandaloneRules) {
  EXPECT_FALSE(IsValid("<!DOCTYPE a [<!ELEMENT a ANY><!ELEMENT b ANY>]><b/>"));
  EXPECT_FALSE(IsValid("<a/>"));
  const auto is_valid = [](const char* standalone, const char* body) {
    const std::string xml = absl::StrFormat(
        "<?xml version='1.0' standalone='%s'?><!DOCTYPE a SYSTEM 'a.dtd'>%s",
        standalone, body);
    return Must(TryLoad(xml, nullptr,
                        {"t",
                         "",
                         {{"a.dtd",
                           "<!ELEMENT a (a*)><!ATTLIST a x NMTOKEN 'y'>"}}}))
        ->first_outcome()
        .valid;
  };
  EXPECT_TRUE(is_valid("yes", "<a x='1'/>"));
  for (const char* body : {"<a/>", "<a x=' 1'/>", "<a x='1'> </a>"}) {
    EXPECT_TRUE(is_valid("no", body)) << body;
    EXPECT_FALSE(is_valid("yes", body)) << body;
  }
}

TEST(DtdValidity, WarnsOfAModelThatIsNotDeterministic) {
  const LanguagePointer language =
      Dtd("<!ELEMENT r ((a, b) | (a, a))><!ELEMENT a EMPTY><!ELEMENT b (a, b?, "
          "a)>");
  EXPECT_THAT(language->Summary().notes,
              ElementsAre(HasSubstr("<r> is not deterministic")));
  EXPECT_TRUE(IsValid("<r><a/><a/></r>", language));
  EXPECT_FALSE(IsValid("<r><a/></r>", language));
  EXPECT_EQ(DoctypeLanguage(*Load("<r/>", language)), nullptr);
  EXPECT_THAT(DoctypeLanguage(*Load("<!DOCTYPE r [<!ELEMENT r (r?, r?)>]><r/>"))
                  ->Summary()
                  .notes,
              ElementsAre(HasSubstr("test.xml:1: warning")));
}

TEST(Schemas, RefuseAWrongFileWithItsPlace) {
  const auto rng = [](const std::string& content) {
    return SourceFiles{
        "s.rng", RelaxNgText("<element name='a'>\n" + content + "</element>")};
  };
  for (const auto& [source, message] :
       std::vector<std::pair<SourceFiles, std::string>>{
           {{"s.dtd", ""}, "declares no element"},
           {{"s.dtd", "\n<!ELEMENT a (b,>"}, "s.dtd:2: "},
           {{"s.dtd", "<!ELEMENT a ANY>\n<!ELEMENT a ANY>"},
            "s.dtd:2: the element a is declared twice"},
           {{"s.dtd",
             "<!ENTITY % m SYSTEM 'm.mod'>%m;",
             {{"m.mod", "\n\n<!X>"}}},
            "m.mod:3: "},
           {rng("<ref name='b'/>"), "s.rng:2: nothing defines b"},
           {rng("<data type='number'/>"), "s.rng:2: http"},
           {rng("<data type='int'><param name='length'>1</param></data>"),
            "no parameter"},
           {rng("<data type='token'><param name='pattern'>(</param></data>"),
            "pattern of token"},
           {rng("<attribute name='x'/><attribute name='x'/>"),
            "x can occur twice"},
           {rng("<zeroOrMore><text/>\n<attribute name='x'/></zeroOrMore>"),
            "s.rng:3: a repeated group"},
           {rng("<interleave><text/><text/></interleave>"),
            "text is in two parts"},
           {rng("<externalRef href='s.rng'/>"), "includes itself"},
           {rng("<externalRef href='m.rng'/>"), "s.rng:2: cannot find m.rng"},
           {rng(Repeated("<group>", 600)), "nest more than"},
       }) {
    const auto compiled = CompileLanguage(source, "");
    EXPECT_THAT(compiled, Invalid(message)) << source.bytes;
    EXPECT_EQ(FaultOf(compiled.status()), Fault::kBadLanguage) << source.bytes;
  }
}

TEST(RelaxNgValidity, ChecksDatatypesAndFacets) {
  struct Row {
    const char* type;
    const char* facet;
    const char* limit;
    const char* valid;
    const char* invalid;
  };
  for (const Row& row : std::vector<Row>{
           {"integer", "maxInclusive", "10", " +010 ", "11"},
           {"integer", "minInclusive", "0", "1234567890123456789012345678901",
            "1.0"},
           {"decimal", "minExclusive", "-1.5", "-1.49", "-1.50"},
           {"decimal", "maxExclusive", "1", "0.999999999999999999999999999999",
            "1."},
           {"unsignedByte", "minInclusive", "0", "255", "256"},
           {"decimal", "totalDigits", "3", "012.30", "12.34"},
           {"decimal", "fractionDigits", "1", "100", "0.05"},
           {"double", "minInclusive", "0", "1e3", "NaN"},
           {"date", "maxExclusive", "2024-03-01", "2024-02-29", "2023-02-29"},
           {"string", "length", "2", "é ", "é"},
           {"NMTOKENS", "maxLength", "2", "a b", "a b c"},
           {"hexBinary", "length", "1", "fF", "ffff"},
           {"token", "pattern", "\\p{Lu}+ \\d", " AÉ  1", "a 1"},
           {"anyURI", "minLength", "0", "a b#c", "%x"},
           {"QName", "pattern", ".*", "xml:a", "p:a"},
           {"boolean", "pattern", ".*", "1", ""},
       }) {
    const LanguagePointer language =
        RelaxNg(absl::StrFormat("<element name='a'><data type='%s'><param "
                                "name='%s'>%s</param></data></element>",
                                row.type, row.facet, row.limit));
    EXPECT_TRUE(IsValid(absl::StrFormat("<a>%s</a>", row.valid), language))
        << row.valid;
    EXPECT_FALSE(IsValid(absl::StrFormat("<a>%s</a>", row.invalid), language))
        << row.invalid;
  }
}

TEST(RelaxNgValidity, KeepsTheIdRulesOfDtdCompatibility) {
  const auto document =
      Load("<r><e id='a'/><e to='a'/></r>",
           RelaxNg(R"(<element name='r'><zeroOrMore><element name='e'><choice>
        <attribute name='id'><data type='ID'/></attribute>
        <attribute name='to'><data type='IDREFS'/></attribute>
      </choice></element></zeroOrMore></element>)"));
  EXPECT_TRUE(document->first_outcome().valid);
  EXPECT_FALSE(After(*document, op::SetAttribute{3U, "to", "a b"}));
  EXPECT_TRUE(After(*document, op::QueryNode{1U}));
  EXPECT_TRUE(
      After(*document, op::AddChild{.parent = 1U, .xml = "<e id='b'/>"}));
}

TEST(RelaxNgValidity, DoesNotMultiplyOutALargeInterleave) {
  std::string parts;
  std::string backwards;
  for (int i = 0; i < 40; ++i) {
    parts += absl::StrFormat(
        "<optional><element name='e%d'><empty/></element></optional>", i);
    backwards += absl::StrFormat("<e%d/>", 39 - i);
  }
  const std::string all = "<interleave>" + parts + "</interleave>";
  const std::string other = "<element name='z'><empty/></element>";
  for (const auto& [content, takes_repeats] :
       std::vector<std::pair<std::string, bool>>{
           {all, false},
           {absl::StrFormat("<mixed><optional>%s</optional>%s</mixed>", other,
                            all),
            false},
           {absl::StrFormat("<choice>%s%s</choice>", other, all), false},
           {"<oneOrMore>" + all + "</oneOrMore>", true}}) {
    const LanguagePointer language =
        RelaxNg("<element name='r'>" + content + "</element>");
    EXPECT_LT(language->Summary().states, 200);
    const auto document = Load("<r>" + backwards + "</r>", language);
    EXPECT_TRUE(document->first_outcome().valid);
    EXPECT_EQ(After(*document, op::RelabelNode{2U, "e7"}), takes_repeats);
    EXPECT_TRUE(After(*document, op::DeleteNode{"/r/e7[2]"}));
    EXPECT_FALSE(After(*document, op::AddChild{.parent = 1U, .label = "z"}));
  }
}

}  // namespace
}  // namespace hedgerow::testing
