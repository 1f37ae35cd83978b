// The labels and queue of a shortest-path tree over the whole graph, reusable without clearing.
#pragma once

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
        Index stamp;
    };

    explicit Tree(Side side) : side_(side) {}

    // Forgets the last tree.
    void plant(const TripGraph &graph, Vertex root, double key) {
        root_ = none;
        if (labels_.size() < graph.vertex_count() || reached_stamp_ > none - 4) {
            labels_ = {};
            // The tree to the end stays inside the ellipse.
            labels_ = Array<Label>(graph.vertex_count() + trip_headroom,
                                   side_ == backward ? Contents::sparse : Contents::zeros);
            reached_stamp_ = 0;
        }
        reached_stamp_ += 2;
        labels_[root] = {0, none, none, 0, reached_stamp_};
        queue.clear();
        queue.push(key, root);
        root_ = graph.is_unchanged() ? root : none;
    }

    // `none` if the tree is of no use to a later query.
    Vertex root() const { return root_; }
    void abandon() { root_ = none; }

    bool is_settled(Vertex vertex) const { return labels_[vertex].stamp > reached_stamp_; }
    const Label &operator[](Vertex vertex) const { return labels_[vertex]; }
    void prefetch(Vertex vertex) const {
        if (vertex < labels_.size()) // it may not be planted yet
            __builtin_prefetch(labels_.data() + vertex);
    }
    // A settled vertex's hop count is the owner's to reuse.
    void set_hops(Vertex vertex, Index hops) { labels_[vertex].hops = hops; }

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
        const Index reached = reached_stamp_;
        labels_[vertex].stamp = reached + 1;
        const double own_distance = labels_[vertex].distance;
        const Index hops = labels_[vertex].hops + 1;
        for (const Link &link : links) {
            const double distance = own_distance + link.cost;
            Label &next = labels_[link.head];
            if (next.stamp > reached || distance == infinity)
                continue;
            if (next.stamp == reached &&
                std::tie(distance, hops, vertex) >= std::tie(next.distance, next.hops, next.parent))
                continue;
            next = {distance, vertex, Graph::arc_of(side_, link), hops, reached};
            __builtin_prefetch(graph.links(side_, link.head).data());
            enqueue(link.head, next);
        }
        root_ = root;
    }

    Heap queue;

private:
    Side side_;
    Vertex root_ = none;
    Index reached_stamp_ = 0; // one more marks a settled vertex
    Array<Label> labels_;
};

} // namespace kdsp
