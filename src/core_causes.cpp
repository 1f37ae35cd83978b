// The C interface to the causes of a missing answer.
#include "kdsp/core_causes.h"

#include "kdsp/core_graph.hpp"
#include "kdsp/solvers/solve.hpp"
#include "kdsp/trip/cut_off.hpp"

using namespace kdsp;

KdspCode kdsp_core_find_cut_off(KdspGraph *graph, int64_t from, int64_t to, KdspIds avoid,
                                KdspCutOff *cut_off) noexcept {
    return graph->run([&] {
        Budget budget;
        const Network &network = *graph->network;
        const std::array<Waypoint, 2> ends{
            {{network.find_vertex(from), {}}, {network.find_vertex(to), {}}}};
        const TripEdges edges(
            network, ends, open_edges_with_ids(network, graph->workspace, avoid, budget), budget);
        *cut_off = find_cut_off({edges, {ends[0].vertex, ends[1].vertex}, budget}, budget);
    });
}

KdspCode kdsp_core_is_one_way(KdspGraph *graph, bool *is_one_way) noexcept {
    return graph->run([&] {
        Budget budget;
        *is_one_way = graph->network->open_edge_count() > 0 &&
                      std::ranges::none_of(graph->network->edges(), [&](const Edge &edge) {
                          budget.spend();
                          return edge.cost[0] < infinity && edge.cost[1] < infinity;
                      });
    });
}

KdspCode kdsp_core_count_unknown_edges(KdspGraph *graph, KdspIds ids, bool or_closed,
                                       int64_t *count, int64_t *lowest) noexcept {
    return graph->run([&] {
        Budget budget;
        const Vector<std::int64_t> unknown =
            unknown_edge_ids(*graph->network, graph->workspace, ids, or_closed, budget);
        *count = std::int64_t(unknown.size());
        *lowest = unknown.empty() ? 0 : unknown.front();
    });
}
