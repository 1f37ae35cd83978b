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
    // A settled vertex's hop count is the owner's to reuse.
    void set_hops(Vertex vertex, Index hops) { labels_[vertex].hops = hops; }

    // Makes a vertex final, and queues its neighbours by distance plus potential. Returns how
    // many links it read.
    template <class Estimate>
    std::size_t settle(const TripGraph &graph, Vertex vertex, Estimate potential) {
        const Vertex root = std::exchange(root_, none); // in case the queue cannot grow
        Label &label = labels_[vertex];
        label.stamp = reached_stamp_ + 1;
        const Index hops = label.hops + 1;
        const std::span<const Link> links = graph.links(side_, vertex);
        for (const Link &link : links) {
            const double distance = label.distance + link.cost;
            Label &next = labels_[link.head];
            if (next.stamp > reached_stamp_ || distance == infinity)
                continue;
            if (next.stamp == reached_stamp_ &&
                std::tie(distance, hops, vertex) >= std::tie(next.distance, next.hops, next.parent))
                continue;
            next = {distance, vertex, Graph::arc_of(side_, link), hops, reached_stamp_};
            queue.push(distance + potential(link.head), link.head, hops);
        }
        root_ = root;
        return links.size();
    }

    Heap queue;

private:
    Side side_;
    Vertex root_ = none;
    Index reached_stamp_ = 0; // one more marks a settled vertex
    Array<Label> labels_;
};

} // namespace kdsp
