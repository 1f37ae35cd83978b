// A packed R-tree of the lines that points may snap to.
//
// The lines are sorted along a Z-order curve, and each node bounds a few consecutive ones of the
// level below. Boxes are Cartesian, and so whole across the antimeridian and at the poles.
//
// Boost.Geometry's R-tree does not serve: it is a web of pointers, which processes could not share,
// and its packing has no place to poll for cancellation.
#pragma once

#include "kdsp/graph/roads.hpp"
#include "kdsp/lines/space.hpp"

namespace kdsp {

class LineIndex {
public:
    LineIndex() = default;
    LineIndex(const Roads &roads, const Lines &lines, Budget &budget);

    const KdspLinesInfo &info() const { return info_; }

    // Visits lines, the nearer boxes first, until the rest are beyond the reach: a distance that
    // each visit returns anew.
    void search(const Lines &lines, Coordinate point, double reach,
                const std::function<double(Arc)> &visit, Budget &budget) const;

    // A graph with foreign lines is never stored.
    auto fields() {
        KdspBadLine &bad = info_.first_broken;
        return std::tie(order_, levels_, level_count_, info_.snappable, info_.width, info_.broken,
                        bad.exists, bad.edge, bad.fault, bad.srid, bad.other_srid);
    }

private:
    static constexpr std::size_t fan_out = 8;
    static constexpr std::size_t most_levels = 11; // for 2^33 lines

    struct Box {
        std::array<float, 3> low, high;

        static Box around(const Extent &extent);
        void include(const Box &other);
        double distance(const Cartesian &point) const;
    };

    template <class Keep>
    Array<Box> survey(const Roads &roads, const Lines &lines, Budget &budget, Keep keep);
    void pack(const Lines &lines, Budget &budget);
    std::size_t width(std::size_t level) const {
        return level == 0 ? order_.size() : levels_[level].size();
    }
    const Box &box(const Lines &lines, std::size_t level, std::size_t at) const {
        return levels_[level][level == 0 ? lines.row_of(order_[at]) : at];
    }

    ConstArray<Arc> order_; // the arcs that stand for the lines
    // From the lines' own, by row, up to at most fan_out boxes.
    std::array<ConstArray<Box>, most_levels> levels_;
    std::size_t level_count_ = 1;
    KdspLinesInfo info_{};
};

} // namespace kdsp
