#include "kdsp/disjoint/hub_graph.hpp"

namespace kdsp {

// A leg back to its start closes no other place.
HubGraph::HubGraph(const TripEdges &edges, const Things &things, Workspace &workspace,
                   Budget &budget)
    : things_(things), graph_(edges, {edges.places()[0], edges.places()[0]}, budget),
      bounds_(graph_, things.ends(), workspace.distances) {
    for (const Place end : things.ends())
        for (const Vertex vertex : graph_.vertices_at(end, budget))
            ends_.push_back(vertex);
    sites_.clear(graph_.vertex_count());
}

// Its tie goes by the user's ids.
HubGraph::Site HubGraph::describe(Vertex vertex) {
    const TripEdges &edges = graph_.edges();
    const Place place = graph_.place(vertex);
    std::uint64_t hash = place != none && !edges.is_cut(place)
                             ? std::uint64_t(graph_.network().vertex_ids()[place])
                             : 0;
    const Arc arc = place != none ? graph_.arrival(vertex).arc
                    : links(forward, vertex).empty()
                        ? none
                        : Graph::underlying_arc(links(forward, vertex)[0].label);
    if (arc != none)
        hash += scramble(std::uint64_t(edges.id(arc)));
    const Site site{bounds_.from(vertex), place, things_.of_place(place),
                    std::uint32_t(scramble(hash) >> 34) + (1U << 30),
                    std::ranges::binary_search(things_.ends(), place)};
    return sites_.touch(vertex) = site;
}

} // namespace kdsp
