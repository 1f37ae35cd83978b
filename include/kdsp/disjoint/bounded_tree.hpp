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

    // A*. `cost(link, site of its head)` is infinite for a link to keep off. A vertex is left out
    // if its distance and its bound to the end pass the radius.
    template <class Cost>
    void grow_from_start(Cost cost, double radius) {
        Heap queue;
        const auto reach = [&](Vertex vertex, double length) {
            budget_.spend();
            const double key = length + graph_.site(vertex).to_end;
            if (length >= distances_[vertex] || !(key <= radius))
                return;
            if (std::exchange(distances_.touch(vertex), length) == infinity)
                reached_.push_back(vertex);
            queue.push(key, vertex);
        };
        for (reach(graph_.start(), 0); !queue.empty();) {
            const Heap::Entry next = queue.pop();
            const double own = distances_[next.item];
            const HubGraph::Site site = graph_.site(next.item);
            if (next.key > own + site.to_end || graph_.stops(site))
                continue;
            for (const Link &link : graph_.links(forward, next.item))
                if (own + link.cost < distances_[link.head])
                    reach(link.head, own + cost(link, graph_.site(link.head)));
        }
    }

private:
    HubGraph &graph_;
    Budget &budget_;
    SparseArray<double, 16> distances_;
    Array<Vertex> reached_;
};

} // namespace kdsp
