// The labels and queue of a shortest-path tree over the whole graph. It costs what it touches.
#pragma once

#include "kdsp/runtime/sparse_array.hpp"
#include "kdsp/search/heap.hpp"
#include "kdsp/trip/graph.hpp"

#include <tuple>

namespace kdsp {

// Of equally short paths the tree holds the one with the fewest arcs, then the lowest parent. So
// it is the same tree in whatever order it is grown, zero costs included.
class Tree {
public:
    struct Label {
        double distance;
        Vertex parent;
        Arc arc; // to the parent
        Index hops;
        Index order; // how many were settled before it; `none` until it is
    };

    explicit Tree(Side side) : side_(side) {}

    // Forgets the last tree.
    void plant(const TripGraph &graph, Vertex root, double key) {
        root_ = none;
        labels_.clear(graph.vertex_count(), {infinity, none, none, 0, none});
        labels_.touch(root).distance = 0;
        settled_ = 0;
        queue.clear();
        queue.push(key, root);
        root_ = graph.is_unchanged() ? root : none;
    }

    // `none` if the tree is of no use to a later query.
    Vertex root() const { return root_; }
    void abandon() { root_ = none; }

    bool is_settled(Vertex vertex) const { return labels_[vertex].order != none; }
    const Label &operator[](Vertex vertex) const { return labels_[vertex]; }
    // It need not be planted.
    void prefetch(Vertex vertex) const { labels_.prefetch(vertex); }

    // Makes the vertex at the top of the queue final. Each neighbour whose label that improves is
    // for `enqueue(vertex, label)` to queue.
    template <class Enqueue>
    void settle_top(const TripGraph &graph, Budget &budget, Enqueue enqueue) {
        const Vertex vertex = queue.top().item;
        const std::span<const Link> links = graph.links(side_, vertex);
        // The steps for taking a vertex off a queue cover as many links as a crossing has.
        if (links.size() > 16) [[unlikely]]
            budget.spend_time(links.size());
        const Vertex root = std::exchange(root_, none); // in case the queue cannot grow
        queue.pop();
        Label &own = labels_.touch(vertex);
        own.order = settled_++;
        const double own_distance = own.distance;
        const Index hops = own.hops + 1;
        for (const Link &link : links) {
            const double distance = own_distance + link.cost;
            if (distance == infinity)
                continue;
            Label &next = labels_.touch(link.head);
            if (next.order != none ||
                std::tie(distance, hops, vertex) >= std::tie(next.distance, next.hops, next.parent))
                continue;
            next = {distance, vertex, Graph::arc_of(side_, link), hops, none};
            __builtin_prefetch(graph.links(side_, link.head).data());
            enqueue(link.head, next);
        }
        root_ = root;
    }

    Heap queue;

private:
    Side side_;
    Vertex root_ = none;
    Index settled_ = 0;
    SparseArray<Label, 16> labels_;
};

} // namespace kdsp
