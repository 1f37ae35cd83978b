// Answers a query by one of the four methods: two candidate streams, crossed with two rules.
//
//                       greedy rule              set rule
//   single-via paths    ssvp_greedy (SSVP-D+)    ssvp_dml (SSVP-DML)
//   all simple paths    findkspd (FindKSPD)      exact (KSP-DML)
//
// "The paper", here and throughout, is Chondrogiannis, Bouros, Gamper, Leser and Blumenthal,
// "Finding k-Dissimilar Paths with Minimum Collective Length", 2018, in its extended version.
#pragma once

#include "kdsp/paths/route.hpp"
#include "kdsp/search/workspace.hpp"

namespace kdsp {

struct Solution {
    Routes routes; // by rising cost
    Vector<double> max_similarity;
    double shortest_cost = infinity;
    KdspStatus status = KDSP_FINISHED;
    double gap = 0;
};

Solution solve(const Graph &graph, Workspace &workspace, const KdspQuery &query);

} // namespace kdsp
