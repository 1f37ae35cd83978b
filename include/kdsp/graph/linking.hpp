// From a list of edges to the graph of their vertices.
//
// Each vertex lists all its edges on both sides, sorted by neighbour and edge id. Where edges run
// in parallel, all but the cheapest pass through a *midpoint*: an extra vertex, numbered after the
// real ones. So each parallel road is a via of its own. One half of such an edge carries its arc,
// the other a filler. Loops are on no simple path, and get no links.
#pragma once

#include "kdsp/graph/edge.hpp"

namespace kdsp {

struct Linked {
    Graph graph;
    ConstArray<Index> loops;    // the open ones, by vertex and id
    std::size_t open_edges = 0; // loops aside
    bool has_whole_costs = true;

    auto fields() { return std::tie(graph, loops, open_edges, has_whole_costs); }
};

// Merges repeated edges on the way.
Linked link_edges(std::span<Edge> edges, std::size_t vertex_count, const MergeListener &on_merge,
                  Budget &budget);

// The two halves of a cost. They add up exactly, even where halving a subnormal rounds.
inline std::array<double, 2> halves_of(double cost) {
    return {cost / 2, cost - cost / 2};
}

} // namespace kdsp
