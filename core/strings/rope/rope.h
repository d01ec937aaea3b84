// `rope`: large strings of any deterministic automaton, on one processor.
//
// The text lies in a B-tree of chunks. Each node memoises passages of the
// automaton across it: the entry state, the stack symbols taken from below, the
// exit state and the symbols left. An edit forgets one path, so the next
// verdict scans one chunk and follows O(log n) memos. Each is as long as the
// brackets that its node leaves unmatched: at nesting depth d, the work is
// O(d log n).
//
// Entering a node in a way that it has no memo for costs a scan of it, once.
// A run stops at the first error, so nodes behind one may never have been
// scanned.

#ifndef HEDGEROW_CORE_STRINGS_ROPE_ROPE_H_
#define HEDGEROW_CORE_STRINGS_ROPE_ROPE_H_

#include <memory>
#include <string_view>

#include "absl/status/statusor.h"
#include "core/automata/pushdown_automaton.h"
#include "core/automata/scan_table.h"
#include "core/strings/string_engine.h"

namespace hedgerow::strings {

// The automaton and its table must outlive the engine.
absl::StatusOr<std::unique_ptr<StringEngine>> LoadRope(
    pram::Processor& p, const PushdownAutomaton& automaton,
    const ScanTable& table, std::string_view text,
    const EngineOptions& options);

}  // namespace hedgerow::strings

#endif  // HEDGEROW_CORE_STRINGS_ROPE_ROPE_H_
