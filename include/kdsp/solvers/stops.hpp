// A trip through stops. Each leg is solved by itself, and whole routes are joined from its routes.
#pragma once

#include "kdsp/solvers/leg.hpp"

namespace kdsp {

// Through the places of `edges` in order. The cheapest way is always among the routes.
Solution solve_through_stops(const TripEdges &edges, Workspace &workspace, const KdspQuery &query,
                             Budget &budget);

} // namespace kdsp
