// Joins one route of each leg into whole routes that are dissimilar.
//
// Each further route starts as the cheapest. While it is too like some of those so far, the one leg
// is changed that sheds their overlap at the lowest price. If that ends with too few routes, it is
// tried again after taking each leg's first, second, ... route, and the larger set is kept.
// No leg may cost more than max_stretch times what it does in the cheapest route, penalties
// included.
#pragma once

#include "kdsp/solvers/leg.hpp"

namespace kdsp {

struct LegRoute {
    Route route;
    Arrival after;  // if not empty, it suits only a route that arrives so at the leg's start
    bool is_detour; // whether it suits only the first route of the next leg
};

// The first routes of the legs must join into the cheapest whole one. A leg's others follow as it
// found them by itself, by rising cost, and then those for particular arrivals.
void join_legs(const TripEdges &edges, const Vector<Vector<LegRoute>> &legs, const KdspQuery &query,
               Budget &budget, Solution &solution);

} // namespace kdsp
