#include <thread>

#include "absl/strings/str_format.h"
#include "core/xml/disk.h"
#include "core/xml/gather.h"
#include "tests/core/xml/documents.h"

namespace hedgerow::testing {
namespace {

using ::testing::HasSubstr;

std::string Wide(std::u16string_view text, bool big_endian) {
  std::string bytes;
  for (const char16_t unit : text) {
    bytes += static_cast<char>(big_endian ? unit >> 8 : unit);
    bytes += static_cast<char>(big_endian ? unit : unit >> 8);
  }
  return bytes;
}

TEST(Reading, ExportKeepsAllButEntitiesHoweverTheBytesArrive) {
  const std::string prolog =
      "<?xml version='1.0'?>\n<!-- it's ]> --><!DOCTYPE a [<?pi don't ]>?>\n"
      "<!ENTITY e '<b>é</b>'><!--" +
      std::string(5000, '\'') + "-->]>\n";
  const std::string body =
      "<a x=\"&lt;&#10;&quot;\">1 &amp; 2<!--c--><?p d?><![CDATA[" +
      std::string(900, '<') + "]]>&#32;&#13;";
  const std::string file = prolog + body + "&e;<c/></a><!--end-->";
  const std::string wanted = prolog + body + "<b>é</b><c/></a>\n<!--end-->\n";
  for (const size_t piece : {1, 2, 7, 300, 100'000}) {
    EXPECT_EQ(Exported(*Must(TryLoad(file, nullptr, {"t"}, {}, piece))), wanted)
        << piece;
  }
}

TEST(Reading, TakesACommentThatSeemsToEndAtItsStart) {
  // The first 4,096 bytes are read together.
  const std::string start = "<a>" + std::string(5000, 'x');
  for (const std::string comment : {"<!-->-->", "<!--->a>-->", "<!--><!-->"}) {
    const std::string xml =
        absl::StrFormat("%s%s<![CDATA[<!-->]]></a>\n%s\n<?p <!-->?>\n%s\n",
                        start, comment, comment, comment);
    for (size_t piece = 1; piece < 30; ++piece) {
      const auto loaded = TryLoad(xml, nullptr, {"t"}, {}, piece);
      ASSERT_OK(loaded) << comment << piece;
      EXPECT_EQ(Exported(**loaded), xml);
    }
  }
}

TEST(Reading, AnUndeclaredEntityInASchemaStandsForNothing) {
  const std::string text =
      "<!DOCTYPE element SYSTEM 'gone.dtd'>" +
      RelaxNgText("<element name='a&u;b'><empty/></element>");
  EXPECT_TRUE(IsValid("<ab/>", Must(CompileLanguage({"s.rng", text}, ""))));
}

TEST(Reading, TakesAnyEncodingAndLineEnd) {
  const std::string wanted = "<a>é\n<![CDATA[\n]]>\n</a>\n";
  const std::u16string wide = u"\uFEFF<a>é\r\n<![CDATA[\r\n]]>\r</a>";
  EXPECT_EQ(Exported(*Load(Wide(wide, false))), wanted);
  EXPECT_EQ(Exported(*Load(Wide(wide, true))), wanted);
  EXPECT_EQ(Exported(*Load("\xEF\xBB\xBF" + wanted)), wanted);
  EXPECT_EQ(Exported(*Load(
                "<?xml version='1.0' encoding='windows-1252'?><a>\x80</a>")),
            "<?xml version='1.0' encoding='UTF-8'?><a>€</a>\n");
  EXPECT_EQ(Exported(*Must(TryLoad("<a>\xE9</a>", nullptr, {"t", "latin1"}))),
            "<a>é</a>\n");
  EXPECT_TRUE(
      IsValid("<é/>", Dtd(Wide(u"\uFEFF<!ELEMENT é EMPTY>\r\n", true))));
}

TEST(Reading, TakesASchemaSavedAsUtf16WithItsOldDeclaration) {
  const std::string text = "<?xml version='1.0' encoding='UTF-8'?>" +
                           RelaxNgText("<element name='a'><empty/></element>");
  const std::u16string wide(text.begin(), text.end());
  EXPECT_OK(CompileLanguage({"s.rng", Wide(u"\uFEFF" + wide, false)}, ""));
}

TEST(Reading, KeepsTheLetterThatAnEncodingHoldsBack) {
  const LoadSource source{
      "t", "", {{"e.ent", "<?xml encoding='windows-1258'?>one"}}};
  EXPECT_THAT(Exported(*Must(
                  TryLoad("<!DOCTYPE a [<!ENTITY e SYSTEM 'e.ent'>]><a>&e;</a>",
                          nullptr, source))),
              HasSubstr("<a>one</a>"));
}

TEST(Reading, RefusesAValuePastUnicode) {
  using std::string_literals::operator""s;  // NOLINT: the literal uses it.
  EXPECT_THAT(TryLoad("\0\0\0<\0\x11\0\0\0\0\0/\0\0\0>"s),
              Invalid("is not text in UTF-32BE"));
}

TEST(Reading, KeepsTextOfEverySize) {
  std::string xml = "<a>";
  // Past the largest block, and on both sides of what a block takes.
  for (size_t size = 16'000; size < 16'700; ++size) {
    xml += absl::StrFormat("<b x=\"%d\">%s</b>%d", size, std::string(size, 'x'),
                           size);
  }
  xml += Repeated("<c>" + std::string(999, 'y') + "</c>", 8000) + "</a>\n";
  EXPECT_TRUE(Exported(*Load(xml)) == xml);
}

TEST(Reading, NamesThePlaceAndCauseOfMalformedXml) {
  for (const auto& [xml, message] :
       std::vector<std::pair<std::string, std::string>>{
           {"", "test.xml:1: there is no root element"},
           {"\nhello", "test.xml:2: expected the root element"},
           {"<!--\n-->\n<a>\r<b></a>",
            "test.xml:4: Opening and ending tag mismatch"},
           {"<a>\n<b>\n<c/></a>", "expected </b> for the start tag on line 2"},
           {"<a>R & D</a>", "write it as &amp;"},
           {"<a x='?p=1&q=2'/>", "write it as &amp;"},
           {"<a>1 < 2</a>", "write it as &lt;"},
           {"<a>\f</a>", "XML cannot hold the character U+000C"},
           {"<a>&#27;</a>", "XML cannot hold the character U+001B"},
           {"<!doctype a><a/>", "<!DOCTYPE, in capitals"},
           {"<!DOCTYPE a [<!ELEMENT a - O EMPTY>]><a/>", "a DTD for SGML"},
           {"<!DOCTYPE a [<!ENTITY e 'x' -- y -->]><a/>", "a DTD for SGML"},
           {"<!DOCTYPE a [<!ENTITY % m SYSTEM 'a b'>%m;]><a/>",
            "cannot find a b"},
           {"<a><b>text", "the input ends before </b>"},
           {"<a>\n\xE9</a>", "test.xml:2: the byte 0xE9 is not text in UTF-8"},
           {"<p:a/>", "the prefix of p:a is not declared"},
           {"<a xmlns:p='u' xmlns:q='u' p:x='' q:x=''/>", "two attributes x"},
           {"<a>&e;</a>", "the entity e is not declared"},
           {"<!DOCTYPE a [<!ENTITY e '&e;'>]><a>&e;</a>", "refers to itself"},
           {"<!DOCTYPE a [<!ENTITY e '&e;'>]><a x='&e;'/>", "refers to itself"},
           {"<?xml version='1.0' encoding='UTF-16'?><a/>", "begins like UTF-8"},
           {"<!DOCTYPE a SYSTEM 'a.dtd'><a/>",
            "cannot find a.dtd; put the file"},
       }) {
    const auto loaded = TryLoad(xml);
    EXPECT_THAT(loaded, Invalid(message)) << xml;
    EXPECT_EQ(FaultOf(loaded.status()), Fault::kUnreadableDocument) << xml;
  }
}

TEST(Reading, TakesAParameterEntityWhosePathIsNoUri) {
  const std::string path = Repeated("my módules/", 30) + "a.mod";
  const std::string uses =
      "<!ENTITY % m PUBLIC '-//A//B c//EN' '" + path + "'><!ENTITY % m ''>%m;";
  const auto is_valid = [](const std::string& xml, const NamedFiles& files) {
    return Must(TryLoad(xml, nullptr, {"t", "", files}))->first_outcome().valid;
  };
  const NamedFiles files = {{path, "<!ELEMENT a EMPTY>"}, {"a.dtd", uses}};
  EXPECT_TRUE(is_valid(
      "<!DOCTYPE a [" + Repeated("<!-- é -->", 900) + uses + "]><a/>", files));
  EXPECT_TRUE(is_valid("<!DOCTYPE a SYSTEM 'a.dtd'><a/>", files));
  // A stored document may lack the file.
  EXPECT_FALSE(is_valid("<!DOCTYPE a SYSTEM 'a.dtd'><a/>",
                        {{"a.dtd", "<!ENTITY % m SYSTEM 'a b'>%m;"}}));
}

TEST(Reading, NamesTheFirstFaultOfALargeFile) {
  const std::string lines = Repeated("<b/>\n", 200'000);
  for (const std::string& rest : {std::string(), lines}) {
    const auto loaded =
        TryLoad(absl::StrFormat("<a>%s<p:b/>%s<q:b/></c>", lines, rest));
    EXPECT_EQ(loaded.status().message(),
              "test.xml:200001: the prefix of p:b is not declared; it needs an "
              "attribute xmlns:p");
    EXPECT_EQ(FaultOf(loaded.status()), Fault::kUnreadableDocument);
  }
  EXPECT_THAT(TryLoad("<a>" + lines + "</c>"),
              Invalid("test.xml:200001: Opening"));
  EXPECT_THAT(TryLoad("<a>" + lines + "</a>", nullptr, {"t"},
                      {.memory_budget = 8 << 20}),
              Refused(absl::StatusCode::kResourceExhausted, "memory budget"));
}

TEST(Reading, LimitsEntityExpansion) {
  const auto laughs = [](int levels, const std::string& leaf,
                         const char* body) {
    std::string xml = "<!DOCTYPE a [<!ENTITY e0 '" + leaf + "'>";
    for (int i = 1; i <= levels; ++i) {
      xml += absl::StrFormat("<!ENTITY e%d '%s'>", i,
                             Repeated(absl::StrFormat("&e%d;", i - 1), 10));
    }
    return xml + absl::StrFormat("<!ENTITY e '&e%d;'>]>%s", levels, body);
  };
  const auto too_much =
      Refused(absl::StatusCode::kResourceExhausted, "entities expand");
  for (const char* body : {"<a>&e;</a>", "<a x='&e;'/>"}) {
    EXPECT_OK(TryLoad(laughs(4, "ha", body)));
    EXPECT_THAT(TryLoad(laughs(12, "ha", body)), too_much);
    EXPECT_THAT(TryLoad(laughs(12, "", body)), too_much);
  }
  EXPECT_THAT(TryLoad(laughs(12, "<b/>", "<a>&e;</a>")), too_much);
  std::string dtd = "<!ENTITY % p0 'ha'>";
  for (int i = 1; i < 12; ++i) {
    dtd += absl::StrFormat("<!ENTITY %% p%d '%s'>", i,
                           Repeated(absl::StrFormat("%%p%d;", i - 1), 10));
  }
  EXPECT_THAT(CompileLanguage({"t.dtd", dtd}, ""), too_much);
}

TEST(Reading, OpensNoFileThatADocumentNames) {
  const ScratchFolder folder;
  const std::string path = folder.Write("part.ent", "text");
  EXPECT_THAT(
      TryLoad("<!DOCTYPE a [<!ENTITY e SYSTEM '" + path + "'>]><a>&e;</a>"),
      Invalid("cannot find " + path));
}

TEST(Reading, LoadsOnSeveralThreadsAtOnce) {
  const LanguagePointer language = RelaxNg(
      "<element name='a'><data type='int'><param name='pattern'>1.*</param>"
      "</data></element>");
  std::vector<std::jthread> threads;
  threads.reserve(4);
  for (int t = 0; t < 4; ++t) {
    threads.emplace_back([&] {
      for (int i = 0; i < 50; ++i) {
        EXPECT_EQ(IsValid(absl::StrFormat("<a>%d</a>", i), language),
                  i == 1 || i / 10 == 1);
        EXPECT_THAT(TryLoad("<a></b>"), Invalid("mismatch"));
      }
    });
  }
}

TEST(Gathering, FollowsModulesAndEntities) {
  const ScratchFolder folder;
  folder.Write("dtd/a.dtd", "<!ENTITY % m SYSTEM 'more/b.mod'>%m;");
  folder.Write("dtd/more/b.mod", "<!ELEMENT a (#PCDATA)>");
  folder.Write("doc/my part.xml", "<?xml encoding='latin1'?>\xE9");
  const std::string xml =
      "<!DOCTYPE a SYSTEM '../dtd/a.dtd' [<!ENTITY e SYSTEM 'my%20part.xml'>]>"
      "<a>&e;</a>";
  const std::string path = folder.Write("doc/a.xml", xml);
  const auto document = Must(TryLoad(
      xml, nullptr, {path, "", Must(xml::GatherDocumentFiles(path, "", {}))}));
  EXPECT_TRUE(document->first_outcome().valid);
  EXPECT_THAT(Exported(*document), HasSubstr("<a>é</a>"));
}

TEST(Gathering, MayBeLeftToTheLoad) {
  const ScratchFolder folder;
  folder.Write("a.dtd", "<!ELEMENT a (#PCDATA)><!ENTITY e SYSTEM 'e.txt'>");
  folder.Write("e.txt", "text");
  LoadSource source{folder.Path("a.xml")};
  xml::Disk disk(source.file_name, {});
  int fetched = 0;
  source.fetch = [&](const xml::FileReference& named) {
    ++fetched;
    return disk.Read(named);
  };
  std::string snapshot;
  ASSERT_OK(
      Must(TryLoad("<!DOCTYPE a SYSTEM 'a.dtd'><a>&e;&e;</a>", nullptr, source))
          ->Snapshot(snapshot));
  EXPECT_EQ(fetched, 2);
  const auto restored = Must(RestoreDocument(nullptr, snapshot, {}));
  EXPECT_TRUE(restored->first_outcome().valid);
  EXPECT_THAT(Exported(*restored), HasSubstr("<a>texttext</a>"));
}

TEST(Gathering, ReadsOtherFilesOnlyWhereAllowed) {
  const ScratchFolder folder;
  const std::string outside = folder.Write("other/notes.txt", "text");
  std::filesystem::create_directory(folder.Path("doc"));
  std::filesystem::create_symlink(outside, folder.Path("doc/link.ent"));
  for (const std::string name : {"../other/notes.txt", "link.ent"}) {
    const std::string path =
        folder.Write("doc/a.xml", "<!DOCTYPE a [<!ENTITY e SYSTEM '" + name +
                                      "'>]><a>&e;</a>");
    EXPECT_THAT(xml::GatherDocumentFiles(path, "", {}), Invalid("--allow"));
    EXPECT_EQ(
        Must(xml::GatherDocumentFiles(path, "", {folder.Path("other")})).size(),
        1);
  }
}

TEST(Gathering, AsksTheCatalogs) {
  const ScratchFolder folder;
  folder.Write("real/a.dtd", "<!ENTITY % m SYSTEM 'b.mod'>%m;");
  folder.Write("real/b.mod", "<!ELEMENT a EMPTY>");
  const std::string catalog = folder.Write(
      "catalog.xml",
      "<catalog xmlns='urn:oasis:names:tc:entity:xmlns:xml:catalog'>"
      "<public publicId='-//Test//A' uri='real/a.dtd'/></catalog>");
  const std::string xml = "<!DOCTYPE a PUBLIC '-//Test//A' 'gone/a.dtd'><a/>";
  const std::string path = folder.Write("doc/a.xml", xml);
  EXPECT_TRUE(Must(xml::GatherDocumentFiles(path, "", {})).empty());
  setenv("XML_CATALOG_FILES", catalog.c_str(), 1);
  const NamedFiles files = Must(xml::GatherDocumentFiles(path, "", {}));
  unsetenv("XML_CATALOG_FILES");
  EXPECT_TRUE(
      Must(TryLoad(xml, nullptr, {path, "", files}))->first_outcome().valid);
}

}  // namespace
}  // namespace hedgerow::testing
