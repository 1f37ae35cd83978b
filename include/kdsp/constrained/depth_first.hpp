// Depth-first search over simple paths from the start, under the fronts' bounds. It finds the
// routes that are valid only because a detour makes them longer.
#pragma once

#include "kdsp/constrained/fronts.hpp"

namespace kdsp {

// Offers every route that may meet the target. It misses none if the fronts are fully grown. It
// learns from a prefix once the search below has cost `reluctance` times what learning does.
void search_depth_first(Problem &problem, const Fronts &fronts, double reluctance = 4);

} // namespace kdsp
