// The set rule over all simple paths, as an anytime search: it takes the heuristics' best set,
// improves it, and then proves it.
#pragma once

#include "kdsp/paths/simple_paths.hpp"
#include "kdsp/paths/single_via.hpp"
#include "kdsp/solvers/incumbent.hpp"

namespace kdsp {

void solve_exactly(SimplePaths &simple, SingleViaPaths &single_via, Incumbent &incumbent);

} // namespace kdsp
