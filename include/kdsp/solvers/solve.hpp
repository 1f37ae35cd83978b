// Answers a query: lays the trip over the network, solves its legs, and describes the routes.
#pragma once

#include "kdsp/solvers/answer.hpp"
#include "kdsp/solvers/avoid.hpp"

namespace kdsp {

// Between the query's vertices.
Answer solve(const Network &network, Workspace &workspace, const KdspQuery &query);

// From the first waypoint through the others in order. The query's vertices are not read. A
// waypoint with neither a vertex nor a cut has no route.
Answer solve(const Network &network, Workspace &workspace, const KdspQuery &query,
             std::span<const Waypoint> waypoints, std::span<const Index> avoided);

} // namespace kdsp
