// Finds the routes of one leg. A method is a candidate stream crossed with a selection rule:
//
//                       greedy rule               set rule
//   single-via paths    ssvp_greedy (SSVP-D+)     ssvp_dml (SSVP-DML)
//   natural paths       the same two, where local_optimality is above 0
//   all simple paths    findkspd (FindKSPD)       exact (KSP-DML)
//
// "The paper", here and throughout, is Chondrogiannis, Bouros, Gamper, Leser and Blumenthal,
// "Finding k-Dissimilar Paths with Minimum Collective Length", 2018, in its extended version.
#pragma once

#include "kdsp/paths/route.hpp"
#include "kdsp/search/workspace.hpp"

namespace kdsp {

struct Solution {
    Routes routes;
    std::optional<Route> shortest; // which the set rule may leave out
    KdspStatus status = KDSP_FINISHED;
    double gap = 0;
    std::int32_t failed_leg = 0; // if there are no routes
};

// Filling may run this far past the limits, since it only begins when the search has ended.
inline constexpr double fill_share = 1.25;

double default_local_optimality(KdspMethod method);

// Throws if the query's method cannot honour all that the query and the network ask.
void check_method(const Network &network, const KdspQuery &query, std::size_t stops);

// Searches until this share of the budget's limits is used, but always finds the shortest path.
Solution solve_leg(const TripEdges &edges, const Leg &leg, Workspace &workspace,
                   const KdspQuery &query, Budget &budget, double share = 1);

} // namespace kdsp
