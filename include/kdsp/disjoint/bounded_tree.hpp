// Distances in a HubGraph, by a search that is held within a radius.
#pragma once

#include "kdsp/disjoint/hub_graph.hpp"

namespace kdsp {

class BoundedTree {
public:
    BoundedTree(HubGraph &graph, Budget &budget) : graph_(graph), budget_(budget) {
        distances_.clear(graph.vertex_count(), infinity);
    }

    double operator[](Vertex vertex) const { return distances_[vertex]; }
    // In no set order.
    std::span<const Vertex> reached() const { return reached_; }

    // A* from the roots, which are at `distance(root)`. `cost(link, site of its head in travel)` is
    // infinite for a link to keep off. A vertex is left out if its distance and `rest(vertex)` pass
    // the radius.
    template <class Distance, class Cost, class Rest>
    void grow(Side side, std::span<const Vertex> roots, Distance distance, Cost cost, Rest rest,
              double radius) {
        Heap queue;
        const auto reach = [&](Vertex vertex, double length) {
            budget_.spend();
            if (length >= distances_[vertex] || !(length + rest(vertex) <= radius))
                return;
            if (std::exchange(distances_.touch(vertex), length) == infinity)
                reached_.push_back(vertex);
            queue.push(length + rest(vertex), vertex);
        };
        for (const Vertex root : roots)
            reach(root, distance(root));
        while (!queue.empty()) {
            const Heap::Entry next = queue.pop();
            const double own = distances_[next.item];
            if (next.key > own + rest(next.item))
                continue;
            const HubGraph::Site site = graph_.site(next.item);
            for (const Link &link : graph_.links(side, next.item)) {
                if (own + link.cost >= distances_[link.head])
                    continue;
                const HubGraph::Site other = graph_.site(link.head);
                if (!graph_.stops(side == forward ? site : other))
                    reach(link.head, own + cost(link, side == forward ? other : site));
            }
        }
    }

    // From the start, with the bounds to the end as the rest.
    template <class Cost>
    void grow_from_start(Cost cost, double radius) {
        grow(
            forward, std::array{graph_.start()}, [](Vertex /*start*/) { return 0.0; }, cost,
            [this](Vertex vertex) { return graph_.site(vertex).to_end; }, radius);
    }

private:
    HubGraph &graph_;
    Budget &budget_;
    SparseArray<double, 16> distances_;
    Array<Vertex> reached_;
};

} // namespace kdsp
