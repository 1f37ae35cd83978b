// Answers a query between points: snaps them, and moves those that keep the trip from having a
// route.
#pragma once

#include "kdsp/geometry/snap.hpp"
#include "kdsp/solvers/solve.hpp"

namespace kdsp {

using SolveBetween = std::function<Answer(const KdspQuery &, const Waypoints &)>;

// Fills in the trip, and `marks` for the answer's cuts.
Answer solve_points(const Network &network, Workspace &workspace, const KdspQuery &query,
                    KdspPointTrip &trip, const SolveBetween &solve, Vector<CutMark> &marks);

} // namespace kdsp
