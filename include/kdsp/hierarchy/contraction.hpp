// Builds a network's hierarchy, in time that is bounded by a multiple of the network's size.
#pragma once

#include "kdsp/graph/roads.hpp"
#include "kdsp/hierarchy/hierarchy.hpp"

namespace kdsp {

// Ranks the vertices and contracts them. Empty if the network has no small separators.
Hierarchy build_hierarchy(const Roads &roads, Budget &budget);

// The ranks can be any permutation: the shortcuts come from the network's own costs, so bad ranks
// make the bounds slow to find or leave them out, but never make them wrong.
Hierarchy contract(const Roads &roads, Array<Rank> ranks, Budget &budget);

} // namespace kdsp
