// A packed R-tree of the lines that points may snap to.
//
// The lines are sorted along a Z-order curve, and each node bounds a few consecutive ones of the
// level below. So the order is all that there is to store, and any order gives right answers. Boxes
// are Cartesian, and so whole across the antimeridian and at the poles.
//
// Boost.Geometry's R-tree does not serve: it is a web of pointers, which could be neither stored
// nor validated but only built again, and its packing has no place to poll for cancellation.
#pragma once

#include "kdsp/geometry/space.hpp"
#include "kdsp/graph/network.hpp"

namespace kdsp {

class LineIndex {
public:
    // In an order that depends neither on that of the rows nor on the platform.
    LineIndex(const Network &network, Budget &budget);
    // In a stored order, which it validates.
    LineIndex(const Network &network, Array<Arc> order, Budget &budget);

    // The arcs that stand for the lines.
    std::span<const Arc> order() const { return order_; }
    const KdspLinesInfo &info() const { return info_; }

    // Visits lines, the nearer boxes first, until the rest are beyond the reach: a distance that
    // each visit returns anew.
    void search(const Lines &lines, Coordinate point, double reach,
                const std::function<double(Arc)> &visit, Budget &budget) const;

private:
    static constexpr std::size_t fan_out = 8;

    struct Box {
        std::array<float, 3> low, high;

        static Box around(const Extent &extent);
        void include(const Box &other);
        double distance(const Cartesian &point) const;
    };

    template <class Keep>
    void survey(const Network &network, Budget &budget, Keep keep);
    void pack(const Lines &lines, Budget &budget);
    std::size_t width(std::size_t level) const {
        return level == 0 ? order_.size() : levels_[level].size();
    }
    const Box &box(const Lines &lines, std::size_t level, std::size_t at) const {
        return levels_[level][level == 0 ? lines.row_of(order_[at]) : at];
    }

    Array<Arc> order_;
    Vector<Array<Box>> levels_; // from the lines' own, by row, up to at most fan_out boxes
    KdspLinesInfo info_{};
};

} // namespace kdsp
