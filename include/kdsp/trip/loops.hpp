// Under restrictions a route may pass a place twice, but only where cutting that loop out would
// make it illegal or dearer. A path that is simple among states can still hold a needless one.
#pragma once

#include "kdsp/trip/graph.hpp"

namespace kdsp {

// Takes the arcs of a simple path from the start to the end. Returns how many of
// them suffice to show a needless loop, whatever follows, or `none` if it has no such loop.
Index find_needless_loop(const TripGraph &graph, std::span<const Arc> arcs, Budget &budget);

} // namespace kdsp
