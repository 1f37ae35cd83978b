// The cheapest two routes that never meet while they are traced together.
//
// Both are traced back from the end, and the one that is nearer to the end takes the next step. So
// if both pass a vertex they mostly stand there at the same time, and are refused. Only a route
// that turns away from the end for a while can slip past. The result is thus a bound, and mostly an
// answer. Unlike a flow it knows the turns, and each route can have tolls of its own.
#pragma once

#include "kdsp/disjoint/pair_bound.hpp"

namespace kdsp {

struct SweptPair {
    double cost; // no two routes that share nothing more cost less
    Paths paths; // none if they would reach the ceiling, or if the search grew too large
};

struct PairProblem {
    std::array<Vector<Charge>, 2> charges; // a route keeps off all that it is charged for
    const Occupancy &allowed;              // the two may share what both have here
    std::array<double, 2> least;           // the cost of each one's cheapest way alone
    const PairBound *bound;                // or null
};

SweptPair sweep_pair(HubTrip &trip, const PairProblem &problem, double ceiling);

} // namespace kdsp
