// What the three kinds of automaton file share: messages in Protobuf's JSON
// form, lists of transitions, and names that become numbers.

#ifndef HEDGEROW_CORE_LANGUAGES_AUTOMATON_FILE_FIELDS_H_
#define HEDGEROW_CORE_LANGUAGES_AUTOMATON_FILE_FIELDS_H_

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/status/status.h"
#include "absl/types/span.h"
#include "core/languages/automaton_file/located_json.h"

namespace hedgerow {

// The shape of one field of a message.
struct Field {
  enum Kind {
    kName,         // A string, which must be given.
    kSymbol,       // The same, of one code point.
    kNames,        // A list of strings.
    kMessage,      // An object of the shape `fields`.
    kTransitions,  // A list of such objects.
  };

  std::string_view name;  // In camelCase; a file may write it in snake_case.
  Kind kind = kName;
  std::vector<Field> fields;
  // Of kTransitions: how many leading fields make up the case that a transition
  // is for. No two transitions may agree on them all.
  size_t case_fields = 0;
};

// Checks an object against a shape. Fails with ErrorAtLine on a field that is
// unknown, repeated, missing or of the wrong type, and on a repeated case.
absl::Status CheckMessage(const LocatedJson& object,
                          const std::vector<Field>& fields);

// These take checked objects. A null counts as absent, and an absent list as
// empty.
const LocatedJson* FindField(const LocatedJson& object, std::string_view name);
const std::string& TextOf(const LocatedJson& object, std::string_view name);
absl::Span<const LocatedJson> ListOf(const LocatedJson& object,
                                     std::string_view name);

// A string from the file as a message shows it.
std::string Quoted(std::string_view text);

// Numbers names in the order of their first use.
class NameTable {
 public:
  NameTable() = default;
  // Keeps number 0 for something that no name in the file can reach.
  explicit NameTable(const std::string& reserved) : names_{reserved} {}

  uint32_t NumberOf(const std::string& name);
  // Numbers what each object of a list holds in the given fields.
  void AddFrom(absl::Span<const LocatedJson> objects,
               absl::Span<const std::string_view> fields);
  // A flag for each name so far: whether the list of strings holds it.
  std::vector<bool> Among(absl::Span<const LocatedJson> list) const;

  uint32_t size() const { return names_.size(); }
  const std::vector<std::string>& names() const { return names_; }

 private:
  std::vector<std::string> names_;
  absl::flat_hash_map<std::string, uint32_t> numbers_;
};

}  // namespace hedgerow

#endif  // HEDGEROW_CORE_LANGUAGES_AUTOMATON_FILE_FIELDS_H_
