// Biconnected blocks. Every simple path between two vertices passes through the same blocks, so
// the blocks along one of them hold all the others, and the rest of the graph is dead ends.
#pragma once

#include "kdsp/graph/roads.hpp"

namespace kdsp {

// For each edge, taken as two-way, a number below vertex_count that names its block.
Array<Index> find_blocks(std::size_t vertex_count, std::span<const Ends> edges, Budget &budget);
Array<Index> find_blocks(const Roads &roads, Budget &budget);

// Keeps the items that can be on a simple path between two vertices. `ends_of(item)` is its edge.
// With one more edge that joins the two, the blocks between them become a single block.
template <class Item, class EndsOf>
void drop_dead_ends(Array<Item> &items, EndsOf ends_of, Ends between, std::size_t vertex_count,
                    Budget &budget) {
    Array<Ends> edges;
    for (const Item &item : items) {
        budget.spend();
        edges.push_back(ends_of(item));
    }
    edges.push_back(between);
    const Array<Index> blocks = find_blocks(vertex_count, edges, budget);
    std::size_t kept = 0;
    for (std::size_t at = 0; at < items.size(); ++at) {
        budget.spend_time();
        if (blocks[at] == blocks.back())
            items[kept++] = items[at];
    }
    items.resize(kept);
}

} // namespace kdsp
