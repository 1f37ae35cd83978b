// The graph in which a network's routes are paths: that of its turns, or else of its vertices.
#pragma once

#include "kdsp/graph/network.hpp"

namespace kdsp {

class NetworkGraph {
public:
    // `turns` is null to ignore restrictions.
    NetworkGraph(const Network &network, const Turns *turns)
        : network_(network), turns_(turns),
          vertex_count_(turns != nullptr ? turns->state_count() : network.graph().vertex_count()) {}

    std::size_t vertex_count() const { return vertex_count_; }
    std::span<const Link> links(Side side, Vertex vertex) const {
        return turns_ == nullptr ? network_.graph().links(side, vertex)
                                 : turns_->links(network_, side, vertex);
    }

private:
    const Network &network_;
    const Turns *turns_;
    std::size_t vertex_count_;
};

} // namespace kdsp
