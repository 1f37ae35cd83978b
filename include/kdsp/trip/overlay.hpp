// Changes to a graph that leave the graph itself alone: the vertices that they touch get adjacency
// lists of their own. Making it costs in proportion to those lists.
#pragma once

#include "kdsp/graph/graph.hpp"

namespace kdsp {

class Overlay {
public:
    // A link with both its ends.
    struct Join {
        Vertex tail;
        Vertex head;
        double cost;
        Arc arc;
    };

    explicit Overlay(const Graph &base) : base_(base), vertex_count_(base.vertex_count()) {}

    // To make one, call these three in any order, then seal it.
    Vertex add_vertex() {
        touch(Vertex(vertex_count_));
        return Vertex(vertex_count_++);
    }
    void add_link(Join join) {
        touch(join.tail);
        touch(join.head);
        added_.push_back(join);
    }
    // Both ends of a link that is to go must be touched.
    void touch(Vertex vertex) { touched_.push_back(vertex); }

    // `keeps(join)` says which of the base's links stay. A list is sorted by `order(side, link)`.
    template <class Keeps, class Order>
    void seal(Keeps keeps, Order order, Budget &budget) {
        if (touched_.empty())
            return;
        index_touched(budget);
        for (const Side side : both_sides) {
            const auto end_of = [&](const Join &join) {
                return side == forward ? join.tail : join.head;
            };
            budget.sort(added_.begin(), added_.end(),
                        [&](const Join &a, const Join &b) { return end_of(a) < end_of(b); });
            const Join *next = added_.begin();
            for (const Vertex vertex : touched_) {
                first_.push_back(links_.size());
                for (const Link &link : base_links(side, vertex)) {
                    budget.spend();
                    if (link.cost < infinity && keeps(join_of(side, vertex, link)))
                        links_.push_back(link);
                }
                for (; next != added_.end() && end_of(*next) == vertex; ++next)
                    links_.push_back(
                        {next->cost, side == forward ? next->head : next->tail, next->arc ^ side});
                budget.spend();
                budget.sort(links_.begin() + first_.back(), links_.end(),
                            [&](auto &a, auto &b) { return order(side, a) < order(side, b); });
            }
        }
        first_.push_back(links_.size());
        added_ = {};
    }

    const Graph &base() const { return base_; }
    bool empty() const { return filter_.empty(); }
    std::size_t vertex_count() const { return vertex_count_; }

    std::span<const Link> links(Side side, Vertex vertex) const {
        if (!empty() && (filter_[vertex / 64 & (filter_.size() - 1)] >> vertex % 64 & 1) != 0)
            [[unlikely]]
            return own_links(side, vertex);
        return base_.links(side, vertex);
    }

private:
    static Join join_of(Side side, Vertex vertex, const Link &link) {
        const Ends ends = side == forward ? Ends{vertex, link.head} : Ends{link.head, vertex};
        return {ends[0], ends[1], link.cost, Graph::arc_of(side, link)};
    }
    std::span<const Link> base_links(Side side, Vertex vertex) const {
        return vertex < base_.vertex_count() ? base_.links(side, vertex) : std::span<const Link>();
    }
    void index_touched(Budget &budget);
    std::span<const Link> own_links(Side side, Vertex vertex) const;

    const Graph &base_;
    std::size_t vertex_count_;
    Array<Vertex> touched_;       // ascending, once sealed
    Array<std::uint64_t> filter_; // a bit for each touched vertex, which a few others share
    Array<Join> added_;
    Array<std::size_t> first_; // by side, then as touched_
    Array<Link> links_;
};

} // namespace kdsp
