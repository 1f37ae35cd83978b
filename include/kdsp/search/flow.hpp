// Minimum-cost flow from the start to the end, a unit at a time, where the j-th unit on an arc
// pays 1 + surcharge * (j - 1) times its cost. The units' paths then cost their sum, plus the
// surcharge on the overlap of every pair. An infinite surcharge keeps them from sharing any cost.
#pragma once

#include "kdsp/search/ellipse.hpp"

namespace kdsp {

class Flow {
public:
    Flow(const Ellipse &ellipse, double surcharge, Budget &budget);

    // Returns false if there is no way for another unit.
    bool add_unit();

    // The sum of the paths' costs, and of their pairwise overlaps in the same direction.
    double cost() const { return cost_; }
    double overlap() const { return overlap_; }

    // Takes one unit out as a simple path. No unit can be added after that.
    Vector<Arc> take_path();

private:
    struct Label {
        double distance;
        double correction; // to its potential, from earlier units
        Vertex parent;
        Index link;  // in the parent's list: the entering ones, then the leaving ones
        Index stamp; // one more once settled
    };

    std::uint16_t &units_on(Arc arc) {
        return units_[Graph::edge_of(arc) * 4 + arc % 2 * 2 + (Graph::is_filler(arc) ? 1 : 0)];
    }
    double price(const Link &link, int units_before) const;
    double potential(Vertex vertex) const {
        return ellipse_.potential(vertex) + labels_[vertex].correction;
    }
    void relax_around(Vertex vertex);
    void augment();

    const Ellipse &ellipse_;
    const Graph &graph_;
    Budget &budget_;
    double surcharge_;
    double cost_ = 0;
    double overlap_ = 0;
    Index stamp_ = 0;
    Array<Label> labels_;
    Array<std::uint16_t> units_;
    Array<Vertex> settled_;
    Heap queue_;
};

} // namespace kdsp
