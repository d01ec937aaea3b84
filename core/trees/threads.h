// Re-computation threads (Theorem 3.7).
//
// Every partition that is not operable has a thread. A round is one five-way
// split or one zone's values, and has constant depth. A thread keeps no queue:
// each partition names the item that holds its earliest job, so edits and
// inner threads can change anything between two rounds.
//
// Invariant. A thread ends within a quarter of its sub-zones' hard limit in
// edits to its zone. So an old sub-zone grows from the warning limit (1/2) to
// at most 3/4 of it, and a new one from the strong limit (1/4) to at most 1/2.

#ifndef HEDGEROW_CORE_TREES_THREADS_H_
#define HEDGEROW_CORE_TREES_THREADS_H_

#include "core/trees/hierarchy.h"

namespace hedgerow::trees {

// Gives an operable partition a successor, unless it has one or is garbage. For
// the whole tree, the successor takes the size bound n that now fits.
void StartRecomputation(Processor& p, Hierarchy& hierarchy, PartitionId id);

// Runs one edit's rounds of a partition's thread, if it still has one, and
// returns their number. A successor that becomes operable takes over at once.
int RunThread(Processor& p, Hierarchy& hierarchy, PartitionId id);

// Finds the next job of an unfinished partition after its items have changed.
// Returns whether its stage changed.
bool Reschedule(Processor& p, Hierarchy& hierarchy, PartitionId id);

}  // namespace hedgerow::trees

#endif  // HEDGEROW_CORE_TREES_THREADS_H_
