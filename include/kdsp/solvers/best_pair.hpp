// The cheapest two dissimilar routes, as a constrained shortest path in a PairGraph.
//
// Pareto dominance on total cost and overlap merges the countless pairs that differ only in who
// takes which side of a block. The search may count too little overlap, lets a route be lengthened
// at will, and knows only Similarity::overlap_share, so what it proves is a lower bound. Under
// Jaccard that is nearly always the cost of the best pair that it finds.
#pragma once

#include "kdsp/paths/trip.hpp"
#include "kdsp/search/pair_graph.hpp"
#include "kdsp/solvers/incumbent.hpp"

namespace kdsp {

// Offers the incumbent each better pair, together with the other routes. Returns a lower bound on
// the cost of every pair that would improve it: infinite if there is none.
double search_pairs(Trip &trip, const PairScope &scope, double multiplier,
                    std::span<const Route> others, Incumbent &incumbent);

// Improves an incumbent of two routes, and raises its bound. `multiplier` should be near the best
// one for the flow bound.
void find_best_pair(Trip &trip, double multiplier, Incumbent &incumbent);

} // namespace kdsp
