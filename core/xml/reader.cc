#include "core/xml/reader.h"

#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

#include "absl/strings/match.h"
#include "absl/strings/str_format.h"
#include "core/base/status.h"
#include "core/xml/names.h"
#include "core/xml/parser.h"

namespace hedgerow::xml {
namespace {

constexpr size_t kSlice = size_t{1} << 16;
constexpr size_t kLongestPush = size_t{1} << 30;

// Where the prolog ends, if that is in `text`. libxml2's push parser misjudges
// the end of some internal subsets, so the prolog is cut off and read whole.
std::optional<size_t> FindRoot(std::string_view text) {
  constexpr size_t kLookAhead = 4;
  bool in_doctype = false;
  bool in_subset = false;
  for (size_t at = 0; at + kLookAhead <= text.size(); ++at) {
    const std::string_view rest = text.substr(at);
    const auto skip = [&](size_t opening, std::string_view closing) {
      at = std::min(text.find(closing, at + opening), text.size()) +
           closing.size() - 1;
    };
    if (rest.starts_with("<!--")) {
      skip(4, "-->");
    } else if (rest.starts_with("<?")) {
      skip(2, "?>");
    } else if (!in_doctype) {
      in_doctype = rest.starts_with("<!");
      if (!in_doctype && !IsSpace(rest[0])) return at;
    } else if (rest[0] == '"' || rest[0] == '\'') {
      skip(1, rest.substr(0, 1));
    } else if (rest[0] == '[' || rest[0] == ']') {
      in_subset = rest[0] == '[';
    } else if (rest[0] == '>') {
      in_doctype = in_subset;
    }
  }
  return std::nullopt;
}

// How much of `text` to push when more will follow. libxml2 would miss a "]]>"
// that two pushes share. After the root it takes the "-->" in "<!-->" for the
// comment's end, and fails unless the true end is there too.
size_t PushableSize(std::string_view text) {
  text = text.substr(0, text.rfind('>') + 1);
  std::vector<size_t> traps;
  for (size_t at = text.find("!--", 1); at != std::string_view::npos;
       at = text.find("!--", at + 1)) {
    const std::string_view rest = text.substr(at - 1);
    if (rest.starts_with("<!-->") || rest.starts_with("<!--->")) {
      traps.push_back(at - 1);
    }
  }
  for (; !traps.empty(); traps.pop_back()) {
    if (text.find("--", traps.back() + 4) != std::string_view::npos) break;
    text = text.substr(0, text.rfind('>', traps.back()) + 1);
  }
  return text.size();
}

}  // namespace

absl::Status PlaceError(const Place& place, const absl::Status& error) {
  if (!absl::IsInvalidArgument(error)) return error;
  return UnreadableDocumentError(place.Say(std::string{error.message()}));
}

// Reads from the root's start tag on.
class BodyReader final : public Parser {
 public:
  BodyReader(const Place& start, const Dtd& dtd, FileSource& files,
             TagHandler& handler)
      : Parser(start.file, files), dtd_(dtd), handler_(handler) {
    Attach(xmlCreatePushParserCtxt(nullptr, nullptr, nullptr, 0, nullptr),
           Callbacks());
    outer().input->line = static_cast<int>(start.line);
  }

  using Parser::CountInput;

  // What libxml2 holds unparsed, and will scan again with the next push.
  size_t backlog() const { return outer().input->end - outer().input->cur; }

  absl::Status Push(std::string_view text, bool is_last) {
    if (text.size() + backlog() > kLongestPush) {
      return absl::ResourceExhaustedError(
          Here().Say("one piece of text or markup is larger than 1 GiB"));
    }
    CountInput(text.size());
    const ErrorScope errors = CatchErrors();
    xmlParseChunk(&outer(), text.data(), static_cast<int>(text.size()),
                  is_last ? 1 : 0);
    if (outer().wellFormed == 0) FailHere("the XML is not well-formed");
    return status();
  }

  Ending TakeEnding() { return std::move(ending_); }

 private:
  static BodyReader& Self(void* context) { return Of<BodyReader>(context); }
  static std::string_view Sized(const xmlChar* text, int size) {
    return {reinterpret_cast<const char*>(text), static_cast<size_t>(size)};
  }

  // The first SAX interface gives names and attributes as they were written.
  static xmlSAXHandler Callbacks() {
    xmlSAXHandler sax{};
    sax.startElement = [](void* context, auto... arguments) {
      Self(context).Open(arguments...);
    };
    sax.endElement = [](void* context, const xmlChar*) {
      Self(context).Close();
    };
    sax.characters = [](void* context, const xmlChar* text, int size) {
      Self(context).AddCharacters(Sized(text, size));
    };
    sax.ignorableWhitespace = sax.characters;
    sax.cdataBlock = [](void* context, const xmlChar* text, int size) {
      Self(context).AddCdata(Sized(text, size));
    };
    sax.comment = [](void* context, const xmlChar* text) {
      Self(context).AddMarkup(absl::StrFormat("<!--%s-->", View(text)));
    };
    sax.processingInstruction = [](void* context, const xmlChar* target,
                                   const xmlChar* data) {
      Self(context).AddMarkup(absl::StrFormat("<?%s%s%s?>", View(target),
                                              View(data).empty() ? "" : " ",
                                              View(data)));
    };
    sax.getEntity = [](void* context, const xmlChar* name) {
      return Self(context).Entity(name);
    };
    return sax;
  }

  void OnError(const xmlError& error) override {
    if (error.code == XML_ERR_DOCUMENT_END && outer().nameNr > 0) {
      FailHere(
          absl::StrFormat("the input ends before </%s>", View(outer().name)));
    }
    // libxml2 gives the start tag's line as 0.
    if (error.code == XML_ERR_TAG_NAME_MISMATCH && error.str1 != nullptr &&
        !open_lines_.empty()) {
      FailHere(absl::StrFormat(
          "Opening and ending tag mismatch: expected </%s> for the start tag "
          "on line %d",
          error.str1, open_lines_.back()));
    }
    Parser::OnError(error);
  }

  void Open(const xmlChar* name, const xmlChar** pairs) {
    if (!status().ok()) return;
    attributes_.clear();
    for (; pairs != nullptr && pairs[0] != nullptr; pairs += 2) {
      attributes_.push_back({View(pairs[0]), View(pairs[1])});
    }
    open_lines_.push_back(outer().input->line);
    const absl::Status opened =
        handler_.Open(stretch_, {View(name), attributes_, open_lines_.back()});
    if (!opened.ok()) Fail(PlaceError(Here(), opened));
    EndStretch();
  }
  void Close() {
    if (!status().ok()) return;
    handler_.Close(stretch_);
    open_lines_.pop_back();
    EndStretch();
  }
  void EndStretch() {
    stretch_.clear();
    end_of_cdata_ = std::string::npos;
  }

  void AddCharacters(std::string_view text) {
    // A character reference comes alone, once the parser has passed its ';'. A
    // carriage return has no other spelling, so it stays plain white space.
    const xmlParserInput& input = *current().input;
    if (text.size() == 1 && IsSpace(text[0]) && text[0] != '\r' &&
        text.data() != reinterpret_cast<const char*>(input.cur) &&
        input.cur > input.base && input.cur[-1] == ';') {
      AppendPiece(Piece::kSpaceReference, text, stretch_);
    } else {
      stretch_ += text;
    }
  }
  // A long section comes in parts.
  void AddCdata(std::string_view text) {
    if (end_of_cdata_ == stretch_.size()) {
      stretch_.insert(stretch_.size() - 1, text);
    } else {
      AppendPiece(Piece::kCdata, text, stretch_);
    }
    end_of_cdata_ = stretch_.size();
  }
  void AddMarkup(const std::string& markup) {
    if (!open_lines_.empty()) {
      AppendPiece(Piece::kMarkup, markup, stretch_);
    } else {
      ending_.epilog += markup + "\n";
    }
  }

  xmlEntity* Entity(const xmlChar* name) {
    if (!status().ok()) return Nothing();
    const bool in_content = current().instate != XML_PARSER_ATTRIBUTE_VALUE;
    const auto keep_as = [&](Piece piece) {
      AppendPiece(piece, absl::StrFormat("&%s;", View(name)), stretch_);
    };
    const EntityDeclaration* entity = Find(dtd_.entities, View(name));
    if (entity == nullptr) {
      if (dtd_.standalone || !dtd_.has_external_parts) {
        FailHere(absl::StrFormat("the entity %s is not declared", View(name)));
      } else if (Charge(View(name).size())) {
        if (!in_content) return Literal(UndeclaredInValue(View(name)));
        keep_as(Piece::kUndeclaredEntity);
      }
      return Nothing();
    }
    const bool is_plain_text =
        in_content && !entity->file && entity->notation.empty() &&
        !(dtd_.standalone && entity->external) &&
        entity->text.find_first_of("<&]") == std::string::npos;
    if (!is_plain_text) return ExpandGeneral(name, *entity, dtd_.standalone);
    if (Charge(entity->text.size())) stretch_ += entity->text;
    // An element declared EMPTY may not hold even this.
    if (entity->text.empty() && status().ok()) keep_as(Piece::kMarkup);
    return Nothing();
  }

  const Dtd& dtd_;
  TagHandler& handler_;
  Attributes attributes_;
  std::string stretch_;
  size_t end_of_cdata_ = std::string::npos;
  std::vector<uint32_t> open_lines_;  // Of the elements not yet closed.
  Ending ending_;
};

Reader::Reader(const std::string& file_name, const std::string& encoding,
               FileSource& files, DocumentHandler& handler)
    : file_name_(file_name),
      files_(files),
      handler_(handler),
      decoder_(file_name, encoding) {}

Reader::~Reader() = default;

absl::Status Reader::BeginBody(size_t root) {
  std::string prolog = text_.substr(0, root);
  text_.erase(0, root);
  if (const std::string_view declared = DeclaredEncoding(prolog);
      !declared.empty() &&
      !absl::EqualsIgnoreCase(std::string(declared), "UTF-8")) {
    prolog.replace(declared.data() - prolog.data(), declared.size(), "UTF-8");
  }
  const Place start{file_name_,
                    static_cast<uint64_t>(
                        std::count(prolog.begin(), prolog.end(), '\n') + 1)};
  if (!text_.empty() && text_[0] != '<') {
    return UnreadableDocumentError(start.Say(
        "expected the root element's start tag, not " + Quote(text_)));
  }
  auto dtd = ReadProlog(file_name_, prolog, files_);
  if (text_.empty() && (dtd.ok() || prolog.size() < 4)) {
    return UnreadableDocumentError(start.Say("there is no root element"));
  }
  RETURN_IF_ERROR(dtd.status());
  ASSIGN_OR_RETURN(const Dtd* kept,
                   handler_.Begin(std::move(prolog), *std::move(dtd)));
  body_ = std::make_unique<BodyReader>(start, *kept, files_, handler_);
  body_->CountInput(root);
  return absl::OkStatus();
}

// A try that fails doubles what the next one waits for, so no input is scanned
// more than a few times.
absl::Status Reader::Advance(std::string_view bytes, bool is_last) {
  RETURN_IF_ERROR(decoder_.Feed(bytes, is_last, text_));
  if (!is_last && text_.size() < wanted_) return absl::OkStatus();
  wanted_ = 2 * text_.size();
  if (body_ == nullptr) {
    const std::optional<size_t> root = FindRoot(text_);
    if (!root && !is_last) return absl::OkStatus();
    RETURN_IF_ERROR(BeginBody(root.value_or(text_.size())));
  }
  const size_t size = is_last ? text_.size() : PushableSize(text_);
  if (size == 0 && !is_last) return absl::OkStatus();
  RETURN_IF_ERROR(
      body_->Push(std::string_view{text_}.substr(0, size), is_last));
  text_.erase(0, size);
  wanted_ = body_->backlog();
  return absl::OkStatus();
}

absl::Status Reader::Feed(std::string_view bytes) {
  for (size_t at = 0; at < bytes.size(); at += kSlice) {
    RETURN_IF_ERROR(Advance(bytes.substr(at, kSlice), /*is_last=*/false));
  }
  return absl::OkStatus();
}

absl::StatusOr<Ending> Reader::Finish() {
  RETURN_IF_ERROR(Advance({}, /*is_last=*/true));
  return body_->TakeEnding();
}

absl::Status ReadFragment(std::string_view xml, const Dtd& dtd,
                          TagHandler& handler) {
  if (!IsText(xml)) {
    return absl::InvalidArgumentError(
        "the fragment has a character that XML cannot hold");
  }
  constexpr const char* kNotOneElement =
      "a fragment is one element, with nothing around it";
  xml.remove_prefix(std::min(xml.find_first_not_of(kSpaces), xml.size()));
  if (!xml.starts_with('<') || xml.starts_with("<?") || xml.starts_with("<!")) {
    return absl::InvalidArgumentError(kNotOneElement);
  }
  const NamedFiles none;
  MemoryFiles files(none);
  BodyReader body({std::string("fragment"), 1}, dtd, files, handler);
  std::string text;
  absl::Status status = Decoder("fragment", "").Feed(xml, true, text);
  if (status.ok()) status = body.Push(text, /*is_last=*/true);
  if (!status.ok()) return {status.code(), status.message()};
  const Ending ending = body.TakeEnding();
  if (!ending.epilog.empty()) return absl::InvalidArgumentError(kNotOneElement);
  return absl::OkStatus();
}

}  // namespace hedgerow::xml
