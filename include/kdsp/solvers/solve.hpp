// Answers a query: lays the trip over the network, solves its legs, and describes the routes.
#pragma once

#include "kdsp/search/workspace.hpp"
#include "kdsp/solvers/answer.hpp"

namespace kdsp {

// The numbers of the edges that the query avoids, ascending.
Vector<Index> avoided_edges(const Network &network, Workspace &workspace, const KdspQuery &query,
                            Budget &budget);

// Between the query's vertices.
Answer solve(const Network &network, Workspace &workspace, const KdspQuery &query);

// From the first waypoint through the others in order. The query's vertices are not read. A
// waypoint with neither a vertex nor a cut has no route.
Answer solve(const Network &network, Workspace &workspace, const KdspQuery &query,
             std::span<const Waypoint> waypoints, std::span<const Index> avoided);

} // namespace kdsp
