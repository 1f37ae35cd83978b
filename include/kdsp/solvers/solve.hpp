// Answers a query: lays the trip over the network, solves its legs, and describes the routes.
#pragma once

#include "kdsp/solvers/answer.hpp"
#include "kdsp/solvers/avoid.hpp"

namespace kdsp {

// Where a query's trip goes, in the network's own terms.
struct Waypoints {
    Vector<Waypoint> places; // one with neither a vertex nor a cut has no route
    Vector<Index> avoided;   // edges, ascending
    Vector<CutMark> marks{}; // of the cuts, ascending
};

// By the query's vertices.
Waypoints waypoints_of(const Network &network, Workspace &workspace, const KdspQuery &query);

// From the first waypoint through the others in order. The query's vertices are not read.
Answer solve(const Network &network, Workspace &workspace, const KdspQuery &query,
             const Waypoints &waypoints);

} // namespace kdsp
