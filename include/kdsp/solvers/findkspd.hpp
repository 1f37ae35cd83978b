// FindKSPD (Liu, Jin, Yang and Zhou, 2017; the paper's Section 2): the greedy rule over all simple
// paths. Only the first are listed. NextRoute finds the later routes, in place of their bounds.
#pragma once

#include "kdsp/paths/simple_paths.hpp"
#include "kdsp/paths/single_via.hpp"

namespace kdsp {

// `routes` comes in as the shortest path. At every moment it holds the routes proven so far and,
// after them, the best that single-via candidates can add.
void find_kspd(SimplePaths &simple, SingleViaPaths &single_via, Routes &routes);

} // namespace kdsp
