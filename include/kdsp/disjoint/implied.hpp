// What follows for a route from its using one thing.
#pragma once

#include "kdsp/disjoint/things.hpp"

namespace kdsp {

struct Implied {
    // The thing, the road that it lies on as far as the next junctions, and all that is on that.
    Vector<Thing> used;
    // The other edges at the start, or at the only end, if that road leads there.
    Vector<Thing> unused;
};

Implied implied_by(Thing thing, const TripEdges &edges, Things &things, Budget &budget);

} // namespace kdsp
