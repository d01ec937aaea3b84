#include "core/languages/automaton_file/automaton_file.h"

#include <map>
#include <utility>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "core/base/status.h"
#include "core/base/text_decoder.h"
#include "core/base/utf8.h"
#include "core/languages/automaton_file/fields.h"
#include "core/languages/string_language.h"
#include "core/languages/tree_language.h"

namespace hedgerow {
namespace {

using Compiled = absl::StatusOr<std::shared_ptr<const Language>>;
using Role = VisiblyPushdownAutomaton::Role;
using Transitions = absl::Span<const LocatedJson>;

constexpr char kSinkName[] = "(sink)";

std::vector<Field> FileShape() {
  const Field start{"start"};
  const Field accepting{"accepting", Field::kNames};
  const Field from{"from"};
  const Field symbol{"symbol", Field::kSymbol};
  const Field top{"top"};
  const Field to{"to"};
  const Field replace{"replace", Field::kNames};
  constexpr Field::Kind kList = Field::kTransitions;
  return {{"treeAutomaton",
           Field::kMessage,
           {start,
            accepting,
            {"horizontal", kList, {from, {"child"}, to}, 2},
            {"vertical", kList, {from, {"label"}, to}, 2}}},
          {"visiblyPushdown",
           Field::kMessage,
           {start,
            accepting,
            {"calls", kList, {from, symbol, to, {"push"}}, 2},
            {"returns", kList, {from, symbol, top, to}, 3},
            {"internals", kList, {from, symbol, to}, 2}}},
          {"pushdown",
           Field::kMessage,
           {start,
            {"bottom"},
            accepting,
            {"transitions", kList, {from, symbol, top, to, replace}, 3}}}};
}

Compiled ReadTreeAutomaton(const LocatedJson& message) {
  const Transitions horizontal = ListOf(message, "horizontal");
  const Transitions vertical = ListOf(message, "vertical");
  NameTable labels("(unknown)");
  NameTable nodes(kSinkName);
  NameTable rows(kSinkName);
  const uint32_t start = rows.NumberOf(TextOf(message, "start"));
  rows.AddFrom(horizontal, {"from", "to"});
  rows.AddFrom(vertical, {"from"});
  nodes.AddFrom(horizontal, {"child"});
  nodes.AddFrom(vertical, {"to"});
  labels.AddFrom(vertical, {"label"});
  RETURN_IF_ERROR(PushdownAutomaton::CheckBudget(
      rows.size(), nodes.size() + labels.size(), 0, 0));
  RETURN_IF_ERROR(PushdownAutomaton::CheckBudget(nodes.size(), 0, 0, 0));

  const std::vector<uint32_t> sinks(rows.size(), TreeAutomaton::kSink);
  TreeAutomaton automaton{
      .labels = labels.names(),
      .node_states = nodes.names(),
      .horizontal_states = rows.names(),
      .start = start,
      .accepting = nodes.Among(ListOf(message, "accepting")),
      .horizontal = {nodes.size(), sinks},
      .vertical = {labels.size(), sinks}};
  for (const LocatedJson& each : horizontal) {
    automaton.horizontal[nodes.NumberOf(TextOf(each, "child"))]
                        [rows.NumberOf(TextOf(each, "from"))] =
        rows.NumberOf(TextOf(each, "to"));
  }
  for (const LocatedJson& each : vertical) {
    automaton.vertical[labels.NumberOf(TextOf(each, "label"))]
                      [rows.NumberOf(TextOf(each, "from"))] =
        nodes.NumberOf(TextOf(each, "to"));
  }
  return MakeTreeLanguage(std::move(automaton));
}

char32_t SymbolOf(const LocatedJson& transition) {
  return utf8::Decode(TextOf(transition, "symbol")).front();
}

// Gives each symbol that the transitions read a class of its own.
Alphabet AlphabetOf(absl::Span<const Transitions> lists) {
  std::vector<CodePointSet> sets;
  for (const Transitions list : lists) {
    for (const LocatedJson& each : list) {
      sets.push_back(CodePointSet::Of(SymbolOf(each)));
    }
  }
  return Alphabet(sets);
}

struct RoleList {
  Role role;
  const char* field;
};
constexpr RoleList kRoleLists[] = {{Role::kCall, "calls"},
                                   {Role::kReturn, "returns"},
                                   {Role::kInternal, "internals"}};

absl::StatusOr<std::map<char32_t, RoleList>> RolesOf(
    const LocatedJson& message) {
  std::map<char32_t, RoleList> roles;
  for (const RoleList& list : kRoleLists) {
    for (const LocatedJson& each : ListOf(message, list.field)) {
      const RoleList& known =
          roles.try_emplace(SymbolOf(each), list).first->second;
      if (known.role == list.role) continue;
      return ErrorAtLine(
          each.line,
          absl::StrFormat("%s is among both the %s and the %s; a symbol of a "
                          "visibly pushdown automaton has one type",
                          Quoted(TextOf(each, "symbol")), known.field,
                          list.field));
    }
  }
  return roles;
}

Compiled ReadVisiblyPushdown(const LocatedJson& message) {
  const Transitions calls = ListOf(message, "calls");
  const Transitions returns = ListOf(message, "returns");
  const Transitions internals = ListOf(message, "internals");
  ASSIGN_OR_RETURN(const auto roles, RolesOf(message));
  NameTable states(kSinkName);
  NameTable tops;
  tops.NumberOf("#");
  const uint32_t start = states.NumberOf(TextOf(message, "start"));
  for (const Transitions list : {calls, returns, internals}) {
    states.AddFrom(list, {"from", "to"});
  }
  tops.AddFrom(calls, {"push"});
  tops.AddFrom(returns, {"top"});
  size_t return_symbols = 0;
  for (const auto& [symbol, list] : roles) {
    return_symbols += list.role == Role::kReturn ? 1 : 0;
  }
  RETURN_IF_ERROR(PushdownAutomaton::CheckBudget(
      states.size(), roles.size() + 1, tops.size(),
      return_symbols * states.size()));

  VisiblyPushdownAutomaton automaton{
      .alphabet = AlphabetOf({calls, returns, internals}),
      .states = states.size(),
      .stack_symbols = tops.size(),
      .start = start,
      .accepting = states.Among(ListOf(message, "accepting"))};
  automaton.symbols.resize(automaton.alphabet.size(),
                           {.to = std::vector<uint32_t>(states.size())});
  for (const auto& [symbol, list] : roles) {
    auto& table = automaton.symbols[automaton.alphabet.ClassOf(symbol)];
    table.role = list.role;
    if (list.role == Role::kCall) table.push.resize(states.size());
    if (list.role == Role::kReturn) {
      table.to.resize(states.size() * tops.size());
    }
  }
  for (const Transitions list : {calls, returns, internals}) {
    for (const LocatedJson& each : list) {
      auto& table =
          automaton.symbols[automaton.alphabet.ClassOf(SymbolOf(each))];
      uint32_t entry = states.NumberOf(TextOf(each, "from"));
      if (table.role == Role::kReturn) {
        entry = entry * tops.size() + tops.NumberOf(TextOf(each, "top"));
      } else if (table.role == Role::kCall) {
        table.push[entry] = tops.NumberOf(TextOf(each, "push"));
        if (table.push[entry] == VisiblyPushdownAutomaton::kBottom) {
          return ErrorAtLine(each.line,
                             "\"#\" is the empty stack and cannot be pushed");
        }
      }
      table.to[entry] = states.NumberOf(TextOf(each, "to"));
    }
  }
  return StringLanguage::FromVisiblyPushdown(std::move(automaton));
}

Compiled ReadPushdown(const LocatedJson& message) {
  const Transitions transitions = ListOf(message, "transitions");
  NameTable states(kSinkName);
  NameTable tops;
  NameTable rows;
  const uint32_t start = states.NumberOf(TextOf(message, "start"));
  const uint32_t bottom = tops.NumberOf(TextOf(message, "bottom"));
  states.AddFrom(transitions, {"from", "to"});
  tops.AddFrom(transitions, {"top"});
  std::vector<PushdownAutomaton::Move> moves;
  for (const LocatedJson& each : transitions) {
    rows.NumberOf(TextOf(each, "symbol") + TextOf(each, "from"));
    auto& move = moves.emplace_back();
    move.to = states.NumberOf(TextOf(each, "to"));
    for (const LocatedJson& name : ListOf(each, "replace")) {
      if (move.length == move.replace.size()) {
        return ErrorAtLine(name.line,
                           "\"replace\" holds at most two stack symbols");
      }
      move.replace[move.length++] = tops.NumberOf(name.text);
    }
  }
  Alphabet alphabet = AlphabetOf({transitions});
  RETURN_IF_ERROR(PushdownAutomaton::CheckBudget(states.size(), alphabet.size(),
                                                 tops.size(), rows.size()));

  PushdownAutomaton automaton(std::move(alphabet), states.size(), tops.size());
  automaton.start = start;
  automaton.bottom = bottom;
  automaton.accepting = states.Among(ListOf(message, "accepting"));
  for (size_t i = 0; i < moves.size(); ++i) {
    const LocatedJson& each = transitions[i];
    automaton.Set(states.NumberOf(TextOf(each, "from")),
                  automaton.alphabet.ClassOf(SymbolOf(each)),
                  tops.NumberOf(TextOf(each, "top")), moves[i]);
  }
  return StringLanguage::FromPushdown(std::move(automaton));
}

Compiled ReadAutomaton(std::string_view text) {
  ASSIGN_OR_RETURN(const LocatedJson file, ParseLocatedJson(text));
  const absl::Status not_one = ErrorAtLine(
      file.line,
      "an automaton file is an object with exactly one of \"treeAutomaton\", "
      "\"visiblyPushdown\" and \"pushdown\"");
  if (file.type != LocatedJson::Type::kObject) return not_one;
  RETURN_IF_ERROR(CheckMessage(file, FileShape()));
  const LocatedJson* tree = FindField(file, "treeAutomaton");
  const LocatedJson* visibly = FindField(file, "visiblyPushdown");
  const LocatedJson* pushdown = FindField(file, "pushdown");
  if ((tree != nullptr) + (visibly != nullptr) + (pushdown != nullptr) != 1) {
    return not_one;
  }
  if (tree != nullptr) return ReadTreeAutomaton(*tree);
  return visibly != nullptr ? ReadVisiblyPushdown(*visibly)
                            : ReadPushdown(*pushdown);
}

}  // namespace

Compiled CompileAutomatonFile(const SourceFiles& source) {
  const auto text = DecodeText(source.name, source.bytes);
  if (!text.ok()) {
    return BadLanguageError(absl::StrCat(text.status().message()));
  }
  Compiled language = ReadAutomaton(*text);
  if (language.ok()) return language;
  const absl::Status& error = language.status();
  if (FaultOf(error) == Fault::kBadLanguage) {
    return BadLanguageError(absl::StrCat(source.name, ":", error.message()));
  }
  return absl::Status(error.code(),
                      absl::StrCat(source.name, ": ", error.message()));
}

}  // namespace hedgerow
