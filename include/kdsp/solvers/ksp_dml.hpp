// KSP-DML, the paper's Algorithm 1 (Section 4.2): the set rule over all simple paths.
//
// The paper lists paths as far as a set's dearest route, which on a road network are too many.
// Here that one route may be found by NextRoute instead.
#pragma once

#include "kdsp/constrained/next_route.hpp"
#include "kdsp/solvers/long_routes.hpp"

namespace kdsp {

// Offers the incumbent each better set, raises its bounds, and returns once it is optimal.
void prove_best_set(SimplePaths &paths, NextRoute &next, LongPairs long_pairs,
                    Incumbent &incumbent);

} // namespace kdsp
