#include "kdsp/hierarchy/adjacency.hpp"

namespace kdsp {

Adjacency::Adjacency(const Roads &roads, Budget &budget) : Adjacency() {
    const std::size_t count = roads.vertex_ids().size();
    first.reserve(count + 1);
    heads.reserve(2 * roads.open_edge_count());
    for (Vertex vertex = 0; vertex < count; ++vertex) {
        budget.spend();
        Vertex last = none;
        for (const Link &link : roads.graph().links(forward, vertex)) {
            budget.spend();
            const Vertex head =
                link.head < count ? link.head : roads.head(Graph::underlying_arc(link.label));
            if (std::exchange(last, head) != head)
                heads.push_back(head);
        }
        close_vertex();
    }
}

} // namespace kdsp
