// The labels and queue of a shortest-path tree over the whole graph. It costs what it touches.
#pragma once

#include "kdsp/runtime/sparse_array.hpp"
#include "kdsp/search/heap.hpp"
#include "kdsp/trip/graph.hpp"

namespace kdsp {

struct TreeLabel {
    double distance;
    Vertex parent;
    Arc arc; // to the parent
    Index hops;
    Index order; // how many were settled before it; `none` until it is
};

// Of equally short paths the tree holds the one with the fewest arcs, then the lowest parent. So
// it is the same tree in whatever order it is grown, zero costs included.
template <Side side>
class Tree {
public:
    using Label = TreeLabel;
    // The order in which the tree to the end grows is that of the ellipse, so there ties matter.
    using Queue = std::conditional_t<side == forward, Heap, VertexHeap>;

    // Forgets the last tree.
    void plant(const TripGraph &graph, Vertex root, double key) {
        root_ = none;
        labels_.clear(graph.vertex_count(), {infinity, none, none, 0, none});
        labels_.touch(root).distance = 0;
        settled_ = 0;
        queue.clear();
        enqueue(graph, key, root, 0);
        root_ = graph.is_unchanged() ? root : none;
    }

    // `none` if the tree is of no use to a later query.
    Vertex root() const { return root_; }
    void abandon() { root_ = none; }

    bool is_settled(Vertex vertex) const { return labels_[vertex].order != none; }
    const Label &operator[](Vertex vertex) const { return labels_[vertex]; }

    void enqueue(const TripGraph &graph, double key, Vertex vertex, Index hops) {
        if constexpr (side == forward)
            queue.push(key, vertex, hops);
        else
            queue.push(key, graph.original(vertex), hops, vertex);
    }
    Vertex top() const {
        if constexpr (side == forward)
            return queue.top().item;
        else
            return queue.top().vertex;
    }

    // Makes the vertex at the top of the queue final. Each neighbour whose label that improves is
    // for `reach(vertex, label)` to queue.
    template <class Reach>
    void settle_top(const TripGraph &graph, Budget &budget, Reach reach) {
        const Vertex vertex = top();
        const std::span<const Link> links = graph.links(side, vertex);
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
            if (next.order != none || distance > next.distance ||
                (distance == next.distance &&
                 std::pair(hops, graph.original(vertex)) >=
                     std::pair(next.hops, graph.original(next.parent))))
                continue;
            next = {distance, vertex, Graph::arc_of(side, link), hops, none};
            __builtin_prefetch(graph.links(side, link.head).data());
            reach(link.head, next);
        }
        root_ = root;
    }

    Queue queue;

private:
    Vertex root_ = none;
    Index settled_ = 0;
    SparseArray<Label, 16> labels_;
};

} // namespace kdsp
