// Answers a query between points: snaps them, and moves those that keep the trip from having a
// route.
#pragma once

#include "kdsp/geometry/mainland.hpp"
#include "kdsp/geometry/snap.hpp"
#include "kdsp/solvers/solve.hpp"

namespace kdsp {

// Fills in the trip, and `marks` for the answer's cuts. `mainland` keeps that of the whole network
// between calls, from when it is first needed.
Answer solve_points(const Network &network, Workspace &workspace, std::optional<Mainland> &mainland,
                    const KdspQuery &query, KdspPointTrip &trip, Vector<CutMark> &marks);

} // namespace kdsp
