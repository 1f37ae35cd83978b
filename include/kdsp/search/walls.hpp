// Shows that all routes of a trip stay near it, because each way out walls the end in.
//
// Say the end lies in a one-way street that is entered at a and at b, and that the only way from
// the start to the rest of the map passes both. No single vertex is a gate, but whatever passes
// both can never come back. This search tries every beginning of a route until that is so.
#pragma once

#include "kdsp/trip/graph.hpp"

namespace kdsp {

// The vertices of all routes, and some more. Empty if it gives up: when the beginning of a route,
// or backward its ending, has `effort` links and the other end is still reached from as many
// vertices, or after some multiple of that work.
Vector<Vertex> enclose_by_walls(const TripGraph &graph, Side side, std::size_t effort,
                                Budget &budget);

} // namespace kdsp
