// Why a leg has no route: which of its ends is shut in, and by what.
#pragma once

#include "kdsp/core_causes.h"
#include "kdsp/trip/graph.hpp"

namespace kdsp {

// For a leg between two vertices. It costs in proportion to the smaller of the two parts.
KdspCutOff find_cut_off(const TripGraph &graph, Budget &budget);

} // namespace kdsp
