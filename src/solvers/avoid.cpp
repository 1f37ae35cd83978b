#include "kdsp/solvers/avoid.hpp"

namespace kdsp {
namespace {

const EdgesById &edges_by_id(const Network &network, Workspace &workspace, Budget &budget) {
    if (!workspace.edges_by_id)
        workspace.edges_by_id.emplace(network.edges(), budget);
    return *workspace.edges_by_id;
}

} // namespace

Vector<Index> avoided_edges(const Network &network, Workspace &workspace, KdspIds ids,
                            Budget &budget) {
    Vector<std::int64_t> distinct(ids.ids, ids.ids + ids.count);
    budget.sort_unique(distinct);
    Vector<Index> edges;
    for (const std::int64_t id : distinct) {
        budget.spend();
        edges_by_id(network, workspace, budget).for_each(id, budget, [&](Index edge) {
            edges.push_back(edge);
        });
    }
    budget.sort(edges.begin(), edges.end(), std::less{});
    return edges;
}

Vector<std::int64_t> unknown_edge_ids(const Network &network, Workspace &workspace, KdspIds ids,
                                      Budget &budget) {
    Vector<std::int64_t> unknown;
    for (const std::int64_t id : std::span(ids.ids, ids.count)) {
        budget.spend();
        if (!edges_by_id(network, workspace, budget).knows(id, budget))
            unknown.push_back(id);
    }
    budget.sort_unique(unknown);
    return unknown;
}

} // namespace kdsp
