// Minimum-cost flow from the start to the end, a unit at a time, where the j-th unit on an arc
// pays 1 + multiplier * (j - 1) times its cost. The units' paths then cost their sum, plus the
// multiplier times the overlap of every pair. An infinite multiplier keeps them from sharing any
// cost.
#pragma once

#include "kdsp/search/ellipse.hpp"

namespace kdsp {

class Flow {
public:
    // Sends as many units as there is a way for, up to `units`.
    Flow(const Ellipse &ellipse, double multiplier, std::size_t units, Budget &budget);

    std::size_t units() const { return sent_; }
    // The sum of the paths' costs, and of their pairwise overlaps in the same direction.
    double cost() const { return cost_; }
    double overlap() const { return overlap_; }

    double lagrangian_cost() const { return cost_ + multiplier_ * overlap_; }

    // The dual solution. With these prices added to the links out of each vertex, no path costs
    // less than unit_price() and the flow's paths cost just that.
    double dual(Vertex tail, const Link &link) const {
        return units_[slot_of(link.label)] == 0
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
        Index link;  // in the parent's list: the entering ones, then the leaving ones
        Index stamp; // one more once settled
    };

    static std::size_t slot_of(Arc arc) {
        return std::size_t{Graph::edge_of(arc)} * 4 + std::size_t{arc % 2} * 2 +
               (Graph::is_filler(arc) ? 1 : 0);
    }
    std::uint16_t &units_on(Arc arc) { return units_[slot_of(arc)]; }
    double price(const Link &link, int units_before) const;
    double potential(Vertex vertex) const {
        return ellipse_.potential(vertex) + labels_[vertex].correction;
    }
    bool add_unit();
    void relax_around(Vertex vertex);
    void augment();

    const Ellipse &ellipse_;
    const Graph &graph_;
    Budget &budget_;
    double multiplier_;
    std::size_t sent_ = 0;
    double cost_ = 0;
    double overlap_ = 0;
    Index stamp_ = 0;
    Array<FlowLabel> labels_;
    Array<std::uint16_t> units_;
    Array<Vertex> settled_;
    Heap queue_;
};

} // namespace kdsp
