#include <string>
#include <vector>

#include "tests/core/xml/documents.h"

namespace hedgerow::testing {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::UnorderedElementsAre;

std::vector<std::string> MessagesAbout(const std::string& xml,
                                       const LanguagePointer& language) {
  std::vector<std::string> messages;
  for (const Problem& problem : Must(Load(xml, language)->Explain(9))) {
    messages.push_back(problem.message);
  }
  return messages;
}

TEST(SchemaAdvice, NamesTheAttributesThatAreMissingOrClash) {
  const LanguagePointer language = RelaxNg(R"(<element name='a'>
      <attribute name='id'/><attribute name='kind'/>
      <choice><attribute name='x'/><attribute name='y'/></choice></element>)");
  EXPECT_THAT(MessagesAbout("<a/>", language),
              UnorderedElementsAre("<a> lacks the attribute id",
                                   "<a> lacks the attribute kind"));
  EXPECT_THAT(
      Must(Load("<a id='' kind=''/>", language)->Explain(9))[0].expected,
      ElementsAre("x", "y"));
  EXPECT_THAT(MessagesAbout("<a id='' kind='' x='1' y='2'/>", language),
              ElementsAre(HasSubstr(R"(they would without x="1" or y="2")")));
}

TEST(SchemaAdvice, PicksTheMissingChildOutOfManyOptionalOnes) {
  EXPECT_THAT(
      MessagesAbout("<r/>", Dtd(R"(<!ELEMENT r (a?, b?, c?, d?, (e | f))>
          <!ELEMENT a ANY> <!ELEMENT b ANY> <!ELEMENT c ANY>
          <!ELEMENT d ANY> <!ELEMENT e ANY> <!ELEMENT f ANY>)")),
      ElementsAre("<r> is incomplete without <e> or <f>"));
}

TEST(SchemaAdvice, DoesNotOfferAnElementThatIsSwitchedOff) {
  const LanguagePointer language = RelaxNg(R"(<element name='a'><choice>
      <element name='on'><empty/></element>
      <element name='off'><notAllowed/></element></choice></element>)");
  const auto document = Load("<a/>", language);
  EXPECT_THAT(Must(document->Explain(9))[0].expected, ElementsAre("on"));
  EXPECT_THAT(Must(document->Suggest(1U, std::nullopt)), ElementsAre("on"));
  EXPECT_THAT(MessagesAbout("<a><off/></a>", language),
              ElementsAre(HasSubstr("<off> can never be valid here")));
}

// Every element matches the wildcard, which may stand only in <extra>.
LanguagePointer SchemaWithWildcard() {
  return RelaxNg(R"(<grammar><start><element name='r'>
      <zeroOrMore><element name='list'><zeroOrMore><element name='item'>
        <attribute name='n'><data type='int'/></attribute>
        <optional><element name='pair'>
          <element name='left'><empty/></element>
          <element name='right'><empty/></element>
        </element></optional>
      </element></zeroOrMore></element></zeroOrMore>
      <optional><element name='extra'><ref name='any'/></element></optional>
    </element></start>
    <define name='any'><zeroOrMore><choice>
      <attribute><anyName/></attribute> <text/>
      <element><anyName/><ref name='any'/></element>
    </choice></zeroOrMore></define></grammar>)");
}

TEST(SchemaAdvice, FindsEveryFaultThoughTheSchemaHasAWildcard) {
  EXPECT_THAT(MessagesAbout("<r><list><item n='x'/><item n='1'/><item/></list>"
                            "<list><item n='2'><pair/></item>text</list></r>",
                            SchemaWithWildcard()),
              UnorderedElementsAre(
                  "the attribute n of <item> cannot be \"x\"",
                  "<item> lacks the attribute n", "<pair> is incomplete",
                  "the text \"text\" is not allowed after <item> in <list>"));
  const auto many =
      Load("<r><list>" + Repeated("<item/>", 1000) + "</list></r>",
           SchemaWithWildcard());
  EXPECT_EQ(Must(many->Explain(20)).size(), 20);
}

TEST(SchemaAdvice, SuggestsThoughTheSchemaHasAWildcard) {
  const auto document =
      Load("<r><list><item n='x'/><item n='1'><pair/></item><item/></list></r>",
           SchemaWithWildcard());
  EXPECT_THAT(Must(document->Suggest(5U, std::nullopt)), ElementsAre("left"));
  EXPECT_THAT(Must(document->Suggest(2U, 4U)), ElementsAre("item"));
  EXPECT_THAT(Must(document->Suggest(1U, std::nullopt)),
              ElementsAre("extra", "list"));
}

TEST(SchemaAdvice, ShowsWhatCannotBeSeen) {
  EXPECT_THAT(MessagesAbout("<a>&#xA0;é</a>", Dtd("<!ELEMENT a (a*)>")),
              ElementsAre(HasSubstr("the text \"\\u00A0é\" is not allowed")));
  const LanguagePointer language =
      RelaxNg("<element name='a'><value/></element>");
  EXPECT_THAT(Must(Load("<a>x</a>", language)->Explain(9))[0].expected,
              ElementsAre("\"\""));
}

}  // namespace
}  // namespace hedgerow::testing
