// Under restrictions a route may pass a place twice, but only where cutting that loop out would
// make it illegal or dearer. A path that is simple among states can still hold a needless one.
#pragma once

#include "kdsp/trip/graph.hpp"

namespace kdsp {

// The definition, for the arcs of a simple path among states. Only Rules asks.
bool has_needless_loop(const TripGraph &graph, std::span<const Arc> arcs, Budget &budget);
// How many of its arcs suffice to show one, whatever follows.
Index arcs_to_needless_loop(const TripGraph &graph, std::span<const Arc> arcs, Budget &budget);

// What a search can know in advance. A link between states is a turn. If it is free, a path that
// comes to its head by another way has gone round a needless loop. So once a route has passed one
// end of such a link without taking it, the other end is barred to it.
inline bool bars_other_ways(const TripGraph &graph, Side side, const Link &link) {
    const Arc arc = Graph::arc_of(side, link);
    return graph.has_states() && !Graph::is_filler(arc) && link.cost <= graph.edges().cost(arc);
}

} // namespace kdsp
