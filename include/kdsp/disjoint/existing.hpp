// Where an existing route runs, given the ids of its edges.
//
// It uses them whole. But the ids of a route between two points do not say that it stops at them.
// So if the ids are in travel order, it begins at the start if that is on its first edge, and stops
// at the last end on its last edge; or else the other way round.
#pragma once

#include "kdsp/core.h"
#include "kdsp/search/workspace.hpp"

namespace kdsp {

// Arcs and pieces, some in both directions. The first place is the start, and the others are ends.
Vector<Arc> arcs_of_existing(const TripArcs &arcs, KdspIds ids, Workspace &workspace,
                             Budget &budget);

} // namespace kdsp
