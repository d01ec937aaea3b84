// Reads many zones at once, for export, explanations and reports. None of this
// is part of an edit or a query.

#ifndef HEDGEROW_CORE_TREES_SURVEY_H_
#define HEDGEROW_CORE_TREES_SURVEY_H_

#include "absl/functional/function_ref.h"
#include "core/automata/forest_algebra.h"
#include "core/trees/hierarchy.h"

namespace hedgerow::trees {

// See ZoneTree::Walk.
void WalkInPreorder(Processor& p, const Hierarchy& hierarchy, Rank start,
                    Rank stop,
                    absl::FunctionRef<void(Node, Symbol, uint32_t)> visit);

// See ZoneTree::Search.
void SearchByValue(
    Processor& p, const Hierarchy& hierarchy, ForestAlgebra& algebra,
    const Interval& within,
    absl::FunctionRef<bool(ForestAlgebra::Value, ForestAlgebra::Value)> holds,
    absl::FunctionRef<bool(Node)> visit);

HierarchyReport ReportOn(const Hierarchy& hierarchy);

}  // namespace hedgerow::trees

#endif  // HEDGEROW_CORE_TREES_SURVEY_H_
