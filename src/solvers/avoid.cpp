#include "kdsp/solvers/avoid.hpp"

namespace kdsp {

Vector<Index> open_edges_with_ids(const Network &network, Workspace &workspace, KdspIds ids,
                                  Budget &budget) {
    Vector<std::int64_t> distinct(ids.ids, ids.ids + ids.count);
    budget.sort_unique(distinct);
    Vector<Index> edges;
    for (const std::int64_t id : distinct) {
        budget.spend();
        workspace.surveyor.edges_by_id(network, budget)
            .for_each(network.edges(), id, budget, [&](Index edge) { edges.push_back(edge); });
    }
    budget.sort(edges.begin(), edges.end(), std::less{});
    return edges;
}

Vector<std::int64_t> unknown_edge_ids(const Network &network, Workspace &workspace, KdspIds ids,
                                      bool or_closed, Budget &budget) {
    Vector<std::int64_t> unknown;
    for (const std::int64_t &id : std::span(ids.ids, ids.count)) {
        budget.spend();
        if (or_closed ? open_edges_with_ids(network, workspace, {&id, 1}, budget).empty()
                      : !workspace.surveyor.edges_by_id(network, budget)
                             .knows(network.edges(), id, budget))
            unknown.push_back(id);
    }
    budget.sort_unique(unknown);
    return unknown;
}

} // namespace kdsp
