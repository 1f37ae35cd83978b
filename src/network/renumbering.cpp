#include "kdsp/network/renumbering.hpp"

namespace kdsp {

Renumbering renumbering_by(std::span<const Rank> ranks, Budget &budget) {
    Array<Vertex> originals(ranks.size());
    Array<Rank> own_ranks(ranks.size());
    for (Vertex vertex = 0; vertex < ranks.size(); ++vertex) {
        budget.spend();
        originals[ranks[vertex]] = own_ranks[vertex] = vertex;
    }
    return {std::move(originals), std::move(own_ranks)};
}

Graph renumbered(const Graph &graph, std::span<const Rank> ranks, const Renumbering &renumbering,
                 Budget &budget) {
    Array<Index> first(1);
    std::array<Array<Link>, 2> links;
    for (Vertex vertex = 0; vertex < graph.vertex_count(); ++vertex) {
        budget.spend();
        for (const Side side : both_sides)
            if (side == forward || !graph.is_symmetric())
                for (Link link : graph.links(side, renumbering.original(vertex))) {
                    budget.spend();
                    link.head = link.head < ranks.size() ? ranks[link.head] : link.head;
                    links[side].push_back(link);
                }
        first.push_back(Index(links[forward].size()));
    }
    return {{std::move(first)}, {std::move(links[forward]), std::move(links[backward])}};
}

Renumbering renumbering_of(const States &states, std::span<const Rank> ranks, Budget &budget) {
    Array<Vertex> originals(states.state_count());
    Array<Rank> own_ranks(states.state_count());
    State original = 0;
    for (Vertex vertex = 0; vertex < ranks.size(); ++vertex) {
        budget.spend();
        for (auto [state, last] = states.states_at(vertex); state < last; ++state) {
            budget.spend();
            originals[state] = original++;
            own_ranks[state] = ranks[vertex];
        }
    }
    return {std::move(originals), std::move(own_ranks)};
}

} // namespace kdsp
