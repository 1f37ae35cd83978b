// Answers a query for routes that cannot fail together. A flow answers most, and bounds the rest
// for branch and bound. Negotiation then moves the routes apart.
#pragma once

#include "kdsp/disjoint/sharing.hpp"
#include "kdsp/geometry/points.hpp"

namespace kdsp {

// From the first waypoint to any other. It draws what is shared if `draws`.
Answer solve_disjoint(const Network &network, Workspace &workspace, const KdspQuery &query,
                      const KdspDisjoint &asked, const Waypoints &waypoints, bool draws,
                      Sharing &sharing);

} // namespace kdsp
