#include "kdsp/lines/box_tree.hpp"

#include "kdsp/runtime/tolerances.hpp"

#include <cmath>

namespace kdsp {
namespace {

// A float that is no greater, even if the value is not a number.
float round_down(double value) {
    using Float = std::numeric_limits<float>;
    const double bounded = std::min(value, double{Float::max()});
    const double lower = bounded - std::abs(bounded) * Float::epsilon() - Float::min();
    return lower > Float::lowest() ? float(lower) : -Float::infinity();
}

// Which of 2^32 steps a value is at, with a zero put before each bit. Halves cannot overflow.
std::uint64_t spread_step(double value, double low, double half_width) {
    const double share = half_width > 0 ? (value / 2 - low / 2) / half_width : 0;
    auto bits = std::uint64_t(share > 0 ? std::min(share, 1.0) * UINT32_MAX : 0);
    bits = (bits | bits << 16) & 0x0000ffff0000ffffU;
    bits = (bits | bits << 8) & 0x00ff00ff00ff00ffU;
    bits = (bits | bits << 4) & 0x0f0f0f0f0f0f0f0fU;
    bits = (bits | bits << 2) & 0x3333333333333333U;
    return (bits | bits << 1) & 0x5555555555555555U;
}

struct KeyedLeaf {
    std::uint64_t key;
    Index leaf;
};

Array<KeyedLeaf> keys_along_curve(const Array<std::array<double, 2>> &places, Budget &budget) {
    std::array<double, 2> low{infinity, infinity};
    std::array<double, 2> high{-infinity, -infinity};
    for (const auto [x, y] : places) {
        budget.spend();
        low = {std::min(low[0], x), std::min(low[1], y)};
        high = {std::max(high[0], x), std::max(high[1], y)};
    }
    const double half_width = std::max(high[0] / 2 - low[0] / 2, high[1] / 2 - low[1] / 2);
    Array<KeyedLeaf> keyed(places.size(), Contents::undefined);
    for (Index leaf = 0; leaf < keyed.size(); ++leaf) {
        budget.spend();
        keyed[leaf] = {spread_step(places[leaf][0], low[0], half_width) << 1 |
                           spread_step(places[leaf][1], low[1], half_width),
                       leaf};
    }
    return keyed;
}

} // namespace

Box Box::around(const Extent &extent) {
    Box box{};
    for (std::size_t axis = 0; axis < box.low.size(); ++axis) {
        box.low[axis] = round_down(extent.low[axis]);
        box.high[axis] = -round_down(-extent.high[axis]);
    }
    return box;
}

void Box::include(const Box &other) {
    for (std::size_t axis = 0; axis < low.size(); ++axis) {
        low[axis] = std::min(low[axis], other.low[axis]);
        high[axis] = std::max(high[axis], other.high[axis]);
    }
}

double Box::distance(const Cartesian &point) const {
    double square = 0;
    for (std::size_t axis = 0; axis < low.size(); ++axis) {
        const double outside = std::max({0.0, low[axis] - point[axis], point[axis] - high[axis]});
        square += outside * outside;
    }
    return std::sqrt(square);
}

double Box::distance(const Box &other) const {
    double square = 0;
    for (std::size_t axis = 0; axis < low.size(); ++axis) {
        const double outside = std::max(
            {0.0, double{low[axis]} - other.high[axis], double{other.low[axis]} - high[axis]});
        square += outside * outside;
    }
    return std::sqrt(square);
}

void BoxTree::Leaves::add(Index item, const Extent &extent, Coordinate place) {
    items_.push_back(item);
    boxes_.push_back(Box::around(extent));
    places_.push_back({place.x, place.y});
}

BoxTree::BoxTree(Leaves leaves, const std::function<bool(Index, Index)> &is_before,
                 Budget &budget) {
    Array<KeyedLeaf> keyed = keys_along_curve(std::exchange(leaves.places_, {}), budget);
    budget.sort(keyed.begin(), keyed.end(), [&](const KeyedLeaf &a, const KeyedLeaf &b) {
        return a.key != b.key ? a.key < b.key
                              : is_before(leaves.items_[a.leaf], leaves.items_[b.leaf]);
    });
    Array<Index> items(keyed.size(), Contents::undefined);
    Array<Box> boxes(keyed.size(), Contents::undefined);
    for (std::size_t at = 0; at < keyed.size(); ++at) {
        budget.spend();
        items[at] = leaves.items_[keyed[at].leaf];
        boxes[at] = leaves.boxes_[keyed[at].leaf];
    }
    items_ = std::move(items);
    levels_[0] = std::move(boxes);

    for (; levels_[level_count_ - 1].size() > fan_out; ++level_count_) {
        const ConstArray<Box> &children = levels_[level_count_ - 1];
        Array<Box> parents((children.size() + fan_out - 1) / fan_out);
        for (std::size_t at = 0; at < children.size(); ++at) {
            budget.spend();
            if (at % fan_out == 0)
                parents[at / fan_out] = children[at];
            else
                parents[at / fan_out].include(children[at]);
        }
        levels_[level_count_] = std::move(parents);
    }
}

double BoxTree::width() const {
    if (items_.empty())
        return 0;
    Box all = levels_[level_count_ - 1][0];
    for (const Box &box : levels_[level_count_ - 1])
        all.include(box);
    return std::hypot(double{all.high[0]} - all.low[0], double{all.high[1]} - all.low[1],
                      double{all.high[2]} - all.low[2]);
}

template <class Visit>
void BoxTree::for_each_child(Node node, Budget &budget, Visit visit) const {
    const ConstArray<Box> &boxes = levels_[node.level - 1];
    const std::size_t first = node.at * fan_out;
    for (std::size_t at = first; at < std::min(first + fan_out, boxes.size()); ++at) {
        budget.spend();
        visit(Node{node.level - 1, Index(at)}, boxes[at]);
    }
}

// Best first (Hjaltason and Samet, "Distance Browsing in Spatial Databases", 1999).
void BoxTree::nearest(const Cartesian &point, double reach,
                      const std::function<double(Index)> &visit, Budget &budget) const {
    struct QueuedNode {
        double distance;
        Node node;

        bool operator<(const QueuedNode &other) const { return distance > other.distance; }
    };
    Vector<QueuedNode> queue;
    queue.reserve(2 * fan_out * level_count_);
    queue.push_back({0, root()});
    while (!queue.empty() && queue.front().distance <= reach * (1 + bound_slack)) {
        std::pop_heap(queue.begin(), queue.end());
        const Node next = queue.back().node;
        queue.pop_back();
        if (next.level == 0)
            reach = visit(items_[next.at]);
        else
            for_each_child(next, budget, [&](Node child, const Box &box) {
                queue.push_back({box.distance(point), child});
                std::push_heap(queue.begin(), queue.end());
            });
    }
}

void BoxTree::around(const Box &box, double reach, const std::function<void(Index)> &visit,
                     Budget &budget) const {
    std::array<Node, fan_out * most_levels> waiting; // NOLINT: only what is counted is read
    std::size_t count = 0;
    for (waiting[count++] = root(); count > 0;)
        for_each_child(waiting[--count], budget, [&](Node child, const Box &other) {
            if (box.distance(other) > reach * (1 + bound_slack))
                return;
            if (child.level == 0)
                visit(items_[child.at]);
            else
                waiting[count++] = child;
        });
}

} // namespace kdsp
