#include "kdsp/hierarchy/adjacency.hpp"

#include "kdsp/graph/network.hpp"

namespace kdsp {

Adjacency::Adjacency(const Network &network, Budget &budget) : Adjacency() {
    const std::size_t count = network.vertex_ids().size();
    first.reserve(count + 1);
    heads.reserve(2 * network.open_edge_count());
    for (Vertex vertex = 0; vertex < count; ++vertex) {
        budget.spend();
        Vertex last = none;
        for (const Link &link : network.graph().links(forward, vertex)) {
            budget.spend();
            const Vertex head =
                link.head < count ? link.head : network.head(Graph::underlying_arc(link.label));
            if (std::exchange(last, head) != head)
                heads.push_back(head);
        }
        close_vertex();
    }
}

} // namespace kdsp
