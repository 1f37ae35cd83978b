// Ids seldom follow the map, so a trip's vertices lie all over memory. The hierarchy's ranks do
// follow it: each neighbourhood is one range of them. So a network that is made for many calls has
// the graph that trips search in the order of the ranks. That saves a quarter of a long trip's
// time.
//
// It must change no answer, so searches break ties by the *original* numbers.
#pragma once

#include "kdsp/graph/states.hpp"
#include "kdsp/hierarchy/hierarchy.hpp"

namespace kdsp {

// By the new number. Vertices beyond these keep theirs.
struct Renumbering {
    ConstArray<Vertex> originals;
    ConstArray<Rank> ranks; // of where each stands

    Vertex original(Vertex vertex) const {
        return vertex < originals.size() ? originals[vertex] : vertex;
    }
    auto fields() { return std::tie(originals, ranks); }
};

// That of the roads' vertices, whose new numbers are their ranks.
Renumbering renumbering_by(std::span<const Rank> ranks, Budget &budget);
// The roads' graph under that. Each list keeps its order.
Graph renumbered(const Graph &graph, std::span<const Rank> ranks, const Renumbering &renumbering,
                 Budget &budget);
// That of states that were made with their vertices in such an order.
Renumbering renumbering_of(const States &states, std::span<const Rank> ranks, Budget &budget);

} // namespace kdsp
