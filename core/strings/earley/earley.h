// `earley`: strings of any context-free grammar, on one processor.
//
// An edit keeps the chart up to its position and parses on from there, up to
// the end or the first error. That is linear for most grammars that people
// write, at worst quadratic for an unambiguous one, and at worst cubic. A
// substring that does not begin at 0 is parsed afresh.

#ifndef HEDGEROW_CORE_STRINGS_EARLEY_EARLEY_H_
#define HEDGEROW_CORE_STRINGS_EARLEY_EARLEY_H_

#include <memory>
#include <string_view>

#include "absl/status/statusor.h"
#include "core/automata/grammar.h"
#include "core/strings/string_engine.h"

namespace hedgerow::strings {

// The grammar must outlive the engine.
absl::StatusOr<std::unique_ptr<StringEngine>> LoadEarley(
    pram::Processor& p, const Grammar& grammar, std::string_view text,
    const EngineOptions& options);

}  // namespace hedgerow::strings

#endif  // HEDGEROW_CORE_STRINGS_EARLEY_EARLEY_H_
