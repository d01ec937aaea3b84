#include "core/xml/content.h"

#include <cstdint>
#include <cstring>
#include <optional>
#include <utility>

#include "core/xml/names.h"

namespace hedgerow::xml {
namespace {

bool IsMark(char c) { return static_cast<unsigned char>(c) <= kEndOfPiece; }

// The size of the plain text that `stretch` begins with.
size_t PlainSize(std::string_view stretch) {
  constexpr uint64_t kOnes = 0x0101010101010101;
  size_t size = 0;
  for (uint64_t word = 0; size + sizeof(word) <= stretch.size();
       size += sizeof(word)) {
    std::memcpy(&word, stretch.data() + size, sizeof(word));
    // Only a mark borrows, and so gains its high bit.
    if (((word - kOnes * (kEndOfPiece + 1)) & ~word & kOnes << 7) != 0) break;
  }
  while (size < stretch.size() && !IsMark(stretch[size])) ++size;
  return size;
}

template <typename Visit>
void ForEachPiece(std::string_view stretch, const Visit& visit) {
  while (!stretch.empty()) {
    if (IsMark(stretch[0])) {
      const size_t end = stretch.find(kEndOfPiece);
      visit(static_cast<Piece>(stretch[0]), stretch.substr(1, end - 1));
      stretch.remove_prefix(end + 1);
    } else {
      const size_t end = PlainSize(stretch);
      visit(Piece::kPlain, stretch.substr(0, end));
      stretch.remove_prefix(end);
    }
  }
}

bool IsCharacters(Piece piece) {
  return piece != Piece::kMarkup && piece != Piece::kUndeclaredEntity;
}

// A parser would change white space in a value, and any carriage return.
const char* EscapeOf(char c, bool in_value) {
  switch (c) {
    case '&':
      return "&amp;";
    case '<':
      return "&lt;";
    case '>':
      return "&gt;";
    case '\r':
      return "&#13;";
    case static_cast<char>(Piece::kUndeclaredEntity):
      return "&";
    case kEndOfPiece:
      return ";";
    case '"':
      return in_value ? "&quot;" : nullptr;
    case '\t':
      return in_value ? "&#9;" : nullptr;
    case '\n':
      return in_value ? "&#10;" : nullptr;
    default:
      return nullptr;
  }
}

void WriteEscaped(std::string_view text, bool in_value, std::string& out) {
  size_t written = 0;
  for (size_t i = 0; i < text.size(); ++i) {
    if (const char* escape = EscapeOf(text[i], in_value)) {
      out.append(text, written, i - written).append(escape);
      written = i + 1;
    }
  }
  out.append(text, written);
}

void WriteCdata(std::string_view text, std::string& out) {
  for (size_t end = text.find("]]>"); end != std::string_view::npos;
       end = text.find("]]>")) {
    out.append("<![CDATA[").append(text, 0, end + 2).append("]]>");
    text.remove_prefix(end + 2);
  }
  out.append("<![CDATA[").append(text).append("]]>");
}

}  // namespace

void SetAttribute(Attributes& attributes, Attribute attribute) {
  if (const Attribute* old = FindAttribute(attributes, attribute.name)) {
    attributes[old - attributes.data()] = attribute;
  } else {
    attributes.push_back(attribute);
  }
}

void AppendPacked(absl::Span<const Attribute> attributes, std::string& packed) {
  for (const auto& [name, value] : attributes) {
    packed.append(name).push_back('\0');
    packed.append(value).push_back('\0');
  }
}

Attributes Unpack(std::string_view packed) {
  Attributes attributes;
  while (!packed.empty()) {
    const std::string_view name(packed.data());
    const std::string_view value(packed.data() + name.size() + 1);
    attributes.push_back({name, value});
    packed.remove_prefix(name.size() + value.size() + 2);
  }
  return attributes;
}

void WriteAttributes(std::string_view packed, std::string& out) {
  for (const auto& [name, value] : Unpack(packed)) {
    out.append(" ").append(name).append("=\"");
    WriteEscaped(value, /*in_value=*/true, out);
    out += '"';
  }
}

void AppendPiece(Piece piece, std::string_view text, std::string& stretch) {
  stretch += static_cast<char>(piece);
  stretch += text;
  stretch += kEndOfPiece;
}

std::string UndeclaredInValue(std::string_view name) {
  std::string piece;
  AppendPiece(Piece::kUndeclaredEntity, name, piece);
  return piece;
}

std::string_view FindUndeclared(std::string_view values) {
  const size_t mark = values.find(static_cast<char>(Piece::kUndeclaredEntity));
  if (mark == std::string_view::npos) return {};
  values.remove_prefix(mark + 1);
  return values.substr(0, values.find(kEndOfPiece));
}

Traits TraitsOf(std::string_view stretch) {
  Traits traits;
  ForEachPiece(stretch, [&](Piece piece, std::string_view text) {
    if (piece == Piece::kUndeclaredEntity) traits.undeclared_entity = text;
    if (!IsCharacters(piece)) return;
    if (piece != Piece::kPlain) traits.escapes = true;
    (IsBlank(text) ? traits.space : traits.characters) = true;
  });
  return traits;
}

std::string CharactersOf(std::string_view stretch) {
  std::string characters;
  ForEachPiece(stretch, [&](Piece piece, std::string_view text) {
    if (IsCharacters(piece)) characters += text;
  });
  return characters;
}

std::string ReplaceCharacters(std::string_view stretch, std::string_view text) {
  std::string replaced(text);
  ForEachPiece(stretch, [&](Piece piece, std::string_view markup) {
    if (piece == Piece::kMarkup && markup.starts_with('<')) {
      AppendPiece(piece, markup, replaced);
    }
  });
  return replaced;
}

void WriteStretch(std::string_view stretch, std::string& out) {
  // A deletion can make two sections neighbours. The reader would join them,
  // so a restart would change the export unless they are joined here.
  std::optional<std::string> cdata;
  ForEachPiece(stretch, [&](Piece piece, std::string_view text) {
    if (piece == Piece::kCdata) {
      (cdata ? *cdata : cdata.emplace()) += text;
      return;
    }
    if (cdata) WriteCdata(*std::exchange(cdata, std::nullopt), out);
    if (piece == Piece::kPlain) {
      WriteEscaped(text, /*in_value=*/false, out);
    } else if (piece == Piece::kSpaceReference) {
      out.append("&#").append(std::to_string(text[0])).append(";");
    } else {
      out += text;
    }
  });
  if (cdata) WriteCdata(*cdata, out);
}

}  // namespace hedgerow::xml
