// The set rule: the most candidates up to k that are pairwise dissimilar, at the least total cost.
// Both functions offer the incumbent each better set, and return once it is optimal.
#pragma once

#include "kdsp/constrained/next_route.hpp"
#include "kdsp/paths/simple_paths.hpp"
#include "kdsp/solvers/incumbent.hpp"

namespace kdsp {

void choose_best_set(Candidates &candidates, Incumbent &incumbent);

// Over all simple paths, which are too many to list as far as a set's dearest route. That one may
// be found by `next` instead. Also raises the incumbent's bounds.
void prove_best_set(SimplePaths &paths, NextRoute &next, Incumbent &incumbent);

} // namespace kdsp
