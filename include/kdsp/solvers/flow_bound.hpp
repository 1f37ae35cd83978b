// A lower bound on the cost of any valid set, at any size of graph.
//
// Let f be the least value of cost + multiplier * overlap over all sets of as many paths, which is
// a minimum-cost flow. A valid set's overlap is at most Similarity::overlap_share of its cost, so
// it costs at least f / (1 + multiplier * share), whatever the multiplier.
#pragma once

#include "kdsp/paths/trip.hpp"

namespace kdsp {

struct FlowBound {
    double total = 0;
    double multiplier = 0;
};

// Raises `bound`, as it tries multipliers, for sets of `count` routes that cost at most `total`.
void raise_flow_bound(Trip &trip, std::size_t count, double total, FlowBound &bound);

} // namespace kdsp
