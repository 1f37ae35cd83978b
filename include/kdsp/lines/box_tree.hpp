// A packed R-tree. Its leaves are sorted along a Z-order curve, and each node bounds a few
// consecutive ones of the level below. Boxes are Cartesian, and so whole across the antimeridian
// and at the poles.
//
// Boost.Geometry's R-tree does not serve: it is a web of pointers, which processes could not share,
// and its packing has no place to poll for cancellation.
#pragma once

#include "kdsp/lines/space.hpp"

namespace kdsp {

struct Box {
    std::array<float, 3> low, high;

    static Box around(const Extent &extent);
    void include(const Box &other);
    double distance(const Cartesian &point) const;
    double distance(const Box &other) const;
};

class BoxTree {
public:
    // What a tree is to hold: items, which are numbers of the caller's.
    class Leaves {
    public:
        // The place is any on the item.
        void add(Index item, const Extent &extent, Coordinate place);

    private:
        friend class BoxTree;

        Array<Index> items_;
        Array<Box> boxes_;
        Array<std::array<double, 2>> places_;
    };

    BoxTree() = default;
    // `is_before` orders the items at one place.
    BoxTree(Leaves leaves, const std::function<bool(Index, Index)> &is_before, Budget &budget);

    // The diagonal of a box around all.
    double width() const;

    // Visits items, the nearer boxes first, until the rest are beyond the reach: a Cartesian
    // distance that each visit returns anew.
    void nearest(const Cartesian &point, double reach, const std::function<double(Index)> &visit,
                 Budget &budget) const;
    // Visits the items whose boxes come within such a distance of this one.
    void around(const Box &box, double reach, const std::function<void(Index)> &visit,
                Budget &budget) const;

    auto fields() { return std::tie(items_, levels_, level_count_); }

private:
    static constexpr std::size_t fan_out = 8;
    static constexpr std::size_t most_levels = 11; // for 2^33 items

    struct Node {
        Index level;
        Index at;
    };
    // Above the top level, so that its children are all of that.
    Node root() const { return {Index(level_count_), 0}; }
    template <class Visit>
    void for_each_child(Node node, Budget &budget, Visit visit) const;

    ConstArray<Index> items_;
    // From the items' own, up to at most fan_out boxes.
    std::array<ConstArray<Box>, most_levels> levels_;
    std::size_t level_count_ = 1;
};

} // namespace kdsp
