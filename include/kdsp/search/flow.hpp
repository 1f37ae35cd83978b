// Minimum-cost flow from the start to the end, a unit at a time, where the j-th unit on an arc
// pays 1 + multiplier * (j - 1) times its cost. The units' paths then cost their sum, plus the
// multiplier times the overlap of every pair. An infinite multiplier keeps them from sharing any
// cost.
//
// It needs TripEdges::overlap_is_cost. Where a leg's vertices are states, two paths can share an
// arc by different links. Then it sees less overlap than there is, and is a bound but no answer.
#pragma once

#include "kdsp/runtime/hashed.hpp"
#include "kdsp/search/ellipse.hpp"

namespace kdsp {

class Flow {
public:
    // Sends as many units as there is a way for, up to `units`.
    Flow(Ellipse &ellipse, double multiplier, std::size_t units, Budget &budget);

    std::size_t units() const { return sent_; }
    // The sum of the paths' costs, and of their pairwise overlaps in the same direction.
    double cost() const { return cost_; }
    double overlap() const { return overlap_; }

    double lagrangian_cost() const { return cost_ + multiplier_ * overlap_; }

    // The dual solution. With these prices added to the links out of each vertex, no path costs
    // less than unit_price() and the flow's paths cost just that.
    double dual(Vertex tail, const Link &link) const {
        return units_on({tail, link.head}) == 0
                   ? 0
                   : std::max(0.0, potential(link.head) - potential(tail) - link.cost);
    }
    double unit_price() const { return potential(ellipse_.end()) - potential(ellipse_.start()); }

    // Takes one unit out, as a simple path.
    Vector<Arc> take_path();

private:
    struct FlowLabel {
        double distance;
        double correction; // to its potential, from earlier units
        Vertex parent;
        Index link;   // in the parent's list: the entering ones, then the leaving ones
        Index stamp;  // one more once settled
        bool is_used; // by some unit, now or earlier
    };

    // A link is known by its tail and head.
    static Ends ends_of(Side side, Vertex vertex, const Link &link) {
        return side == forward ? Ends{vertex, link.head} : Ends{link.head, vertex};
    }
    static std::uint64_t key_of(Ends ends) { return std::uint64_t{ends[0]} << 32 | ends[1]; }
    int units_on(Ends ends) const {
        if (!labels_[ends[0]].is_used || !labels_[ends[1]].is_used) [[likely]]
            return 0;
        const auto found = units_.find(key_of(ends));
        return found == units_.end() ? 0 : found->second;
    }
    double price(const Link &link, Vertex head, int units_before) const;
    double potential(Vertex vertex) const {
        return ellipse_.potential(vertex) + labels_[vertex].correction;
    }
    bool add_unit();
    void relax_around(Vertex vertex);
    void augment();

    const Ellipse &ellipse_;
    const TripGraph &graph_;
    Budget &budget_;
    double multiplier_;
    std::size_t sent_ = 0;
    double cost_ = 0;
    double overlap_ = 0;
    Index stamp_ = 0;
    Array<FlowLabel> labels_;
    HashMap<std::uint64_t, int> units_;
    Array<Vertex> settled_;
    VertexHeap queue_;
};

} // namespace kdsp
