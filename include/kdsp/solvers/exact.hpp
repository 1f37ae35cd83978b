// The exact method, as an anytime search. KSP-DML (ksp_dml.hpp) alone would give its total. All
// else here accelerates it, and is not in the paper: heuristics find a good set first, and bounds
// prove that set or shorten the list of paths.
#pragma once

#include "kdsp/paths/simple_paths.hpp"
#include "kdsp/paths/single_via.hpp"
#include "kdsp/search/flow.hpp"
#include "kdsp/solvers/incumbent.hpp"

namespace kdsp {

// At theta = 0 the best routes are the paths of a minimum-cost flow that shares no cost. Returns
// false if they break a rule that the flow does not know: max_stretch, or that only one route may
// cost nothing.
bool solve_disjoint(const Trip &trip, Flow &flow, Incumbent &incumbent);

void solve_exactly(SimplePaths &simple, SingleViaPaths &single_via, Incumbent &incumbent);

} // namespace kdsp
