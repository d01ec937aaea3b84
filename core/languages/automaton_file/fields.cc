#include "core/languages/automaton_file/fields.h"

#include <algorithm>

#include "absl/strings/ascii.h"
#include "absl/strings/escaping.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "core/base/status.h"
#include "core/base/utf8.h"

namespace hedgerow {
namespace {

using Type = LocatedJson::Type;

bool Spells(std::string_view key, std::string_view camel_case) {
  std::string snake_case;
  for (const char letter : camel_case) {
    if (absl::ascii_isupper(letter)) snake_case += '_';
    snake_case += absl::ascii_tolower(letter);
  }
  return key == camel_case || key == snake_case;
}

const char* NameOf(Type type) {
  constexpr const char* kNames[] = {"null",     "a Boolean", "a number",
                                    "a string", "a list",    "an object"};
  return kNames[static_cast<int>(type)];
}

absl::Status Expect(const LocatedJson& value, Type type,
                    const std::string& what) {
  if (value.type == type) return absl::OkStatus();
  return ErrorAtLine(
      value.line, absl::StrFormat("%s must be %s, not %s", what, NameOf(type),
                                  NameOf(value.type)));
}

absl::Status CheckTransitions(const LocatedJson& list, const Field& field) {
  absl::flat_hash_map<std::vector<std::string>, size_t> lines;
  for (const LocatedJson& transition : list.children) {
    RETURN_IF_ERROR(Expect(transition, Type::kObject, "a transition"));
    RETURN_IF_ERROR(CheckMessage(transition, field.fields));
    std::vector<std::string> its_case;
    for (size_t i = 0; i < field.case_fields; ++i) {
      const std::string_view name = field.fields[i].name;
      its_case.push_back(
          absl::StrFormat("%s %s", name, Quoted(TextOf(transition, name))));
    }
    const auto [first, is_new] = lines.try_emplace(its_case, transition.line);
    if (is_new) continue;
    return ErrorAtLine(
        transition.line,
        absl::StrFormat("a second transition for %s; the first is on line %d",
                        absl::StrJoin(its_case, ", "), first->second));
  }
  return absl::OkStatus();
}

absl::Status CheckValue(const LocatedJson& value, const Field& field) {
  const std::string what = Quoted(value.key);
  switch (field.kind) {
    case Field::kName:
      return Expect(value, Type::kString, what);
    case Field::kSymbol:
      RETURN_IF_ERROR(Expect(value, Type::kString, what));
      if (utf8::CountCodePoints(value.text) == 1) return absl::OkStatus();
      return ErrorAtLine(value.line, "a symbol is one code point, and " +
                                         Quoted(value.text) + " is not");
    case Field::kNames:
      RETURN_IF_ERROR(Expect(value, Type::kList, what));
      for (const LocatedJson& name : value.children) {
        RETURN_IF_ERROR(Expect(name, Type::kString, "each entry of " + what));
      }
      return absl::OkStatus();
    case Field::kMessage:
      RETURN_IF_ERROR(Expect(value, Type::kObject, what));
      return CheckMessage(value, field.fields);
    case Field::kTransitions:
      break;
  }
  RETURN_IF_ERROR(Expect(value, Type::kList, what));
  return CheckTransitions(value, field);
}

absl::Status UnknownField(const LocatedJson& member,
                          const std::vector<Field>& fields) {
  const auto name = [](std::string* text, const Field& field) {
    text->append(field.name);
  };
  return ErrorAtLine(
      member.line,
      absl::StrFormat("unknown field %s; the fields here are %s",
                      Quoted(member.key), absl::StrJoin(fields, ", ", name)));
}

}  // namespace

absl::Status CheckMessage(const LocatedJson& object,
                          const std::vector<Field>& fields) {
  std::vector<bool> seen(fields.size());
  for (const LocatedJson& member : object.children) {
    const auto field = std::find_if(
        fields.begin(), fields.end(),
        [&](const Field& each) { return Spells(member.key, each.name); });
    if (field == fields.end()) return UnknownField(member, fields);
    if (seen[field - fields.begin()]) {
      return ErrorAtLine(member.line, Quoted(member.key) + " is given twice");
    }
    seen[field - fields.begin()] = true;
    if (member.type != Type::kNull) RETURN_IF_ERROR(CheckValue(member, *field));
  }
  for (const Field& field : fields) {
    const bool needed =
        field.kind == Field::kName || field.kind == Field::kSymbol;
    if (needed && FindField(object, field.name) == nullptr) {
      return ErrorAtLine(object.line, Quoted(field.name) + " is missing");
    }
  }
  return absl::OkStatus();
}

const LocatedJson* FindField(const LocatedJson& object, std::string_view name) {
  for (const LocatedJson& member : object.children) {
    if (member.type != Type::kNull && Spells(member.key, name)) return &member;
  }
  return nullptr;
}

const std::string& TextOf(const LocatedJson& object, std::string_view name) {
  return FindField(object, name)->text;
}

absl::Span<const LocatedJson> ListOf(const LocatedJson& object,
                                     std::string_view name) {
  const LocatedJson* list = FindField(object, name);
  if (list == nullptr) return {};
  return list->children;
}

std::string Quoted(std::string_view text) {
  return '"' + absl::Utf8SafeCHexEscape({text.data(), text.size()}) + '"';
}

uint32_t NameTable::NumberOf(const std::string& name) {
  const auto [entry, is_new] = numbers_.try_emplace(name, names_.size());
  if (is_new) names_.push_back(name);
  return entry->second;
}

void NameTable::AddFrom(absl::Span<const LocatedJson> objects,
                        absl::Span<const std::string_view> fields) {
  for (const LocatedJson& object : objects) {
    for (const std::string_view field : fields) NumberOf(TextOf(object, field));
  }
}

std::vector<bool> NameTable::Among(absl::Span<const LocatedJson> list) const {
  std::vector<bool> among(names_.size());
  for (const LocatedJson& name : list) {
    const auto entry = numbers_.find(name.text);
    if (entry != numbers_.end()) among[entry->second] = true;
  }
  return among;
}

}  // namespace hedgerow
