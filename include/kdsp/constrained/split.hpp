// Splits a problem in two at a junction: into the routes that keep off it, and those that pass it.
//
// The Lagrangian bound mixes paths, say half of one along the river and half of one over the hill.
// No route can, so the fronts must fill the gap with every combination of small detours. A route
// that passes the hill has no time for the river, so in neither part can those two be mixed.
#pragma once

#include "kdsp/constrained/problem.hpp"

namespace kdsp {

// For each part, the open chains that none of its routes under the target uses.
using Split = std::array<Vector<Index>, 2>;

// One that parts two of these paths, if they run apart for long.
std::optional<Split> find_split(const Problem &problem, std::span<const Vector<Index>> paths);

} // namespace kdsp
