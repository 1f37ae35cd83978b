#include "kdsp/lines/line_index.hpp"

#include "kdsp/runtime/tolerances.hpp"

#include <cmath>
#include <tuple>

namespace kdsp {
namespace {

// A float that is no greater, even if the value is not a number.
float round_down(double value) {
    using Float = std::numeric_limits<float>;
    const double bounded = std::min(value, double{Float::max()});
    const double lower = bounded - std::abs(bounded) * Float::epsilon() - Float::min();
    return lower > Float::lowest() ? float(lower) : -Float::infinity();
}

// Which of 2^32 steps from low to high a value is at, with a zero put before each bit.
std::uint64_t spread_step(double value, double low, double high) {
    const double share = high > low ? (value / 2 - low / 2) / (high / 2 - low / 2) : 0;
    auto bits = std::uint64_t(share > 0 ? std::min(share, 1.0) * UINT32_MAX : 0);
    bits = (bits | bits << 16) & 0x0000ffff0000ffffU;
    bits = (bits | bits << 8) & 0x00ff00ff00ff00ffU;
    bits = (bits | bits << 4) & 0x0f0f0f0f0f0f0f0fU;
    bits = (bits | bits << 2) & 0x3333333333333333U;
    return (bits | bits << 1) & 0x5555555555555555U;
}

} // namespace

LineIndex::Box LineIndex::Box::around(const Extent &extent) {
    Box box{};
    for (std::size_t axis = 0; axis < box.low.size(); ++axis) {
        box.low[axis] = round_down(extent.low[axis]);
        box.high[axis] = -round_down(-extent.high[axis]);
    }
    return box;
}

void LineIndex::Box::include(const Box &other) {
    for (std::size_t axis = 0; axis < low.size(); ++axis) {
        low[axis] = std::min(low[axis], other.low[axis]);
        high[axis] = std::max(high[axis], other.high[axis]);
    }
}

double LineIndex::Box::distance(const Cartesian &point) const {
    double square = 0;
    for (std::size_t axis = 0; axis < low.size(); ++axis) {
        const double outside = std::max({0.0, low[axis] - point[axis], point[axis] - high[axis]});
        square += outside * outside;
    }
    return std::sqrt(square);
}

// Reads each line once, in the order of the rows: for its box, and for what is wrong with it.
template <class Keep>
Array<LineIndex::Box> LineIndex::survey(const Roads &roads, const Lines &lines, Budget &budget,
                                        Keep keep) {
    const Space space(lines.system().half_turn);
    Array<Box> boxes(lines.row_count());
    Index last_broken = none;
    for (Arc arc = 0; arc < 2 * roads.edges().size(); ++arc) {
        budget.spend();
        const Edge &edge = roads.edges()[arc / 2];
        if (!lines.stands_for_line(arc) || !edge.is_open())
            continue;
        const Line line = lines.of_arc(arc);
        const KdspBadLine bad{true, edge.id, line.fault, line.srid, lines.system().srid};
        if (line.is_sound() && line.srid != lines.system().srid && !info_.foreign.exists)
            info_.foreign = bad;
        if (!line.can_snap)
            continue;
        if (line.is_sound()) {
            boxes[lines.row_of(arc)] = Box::around(space.extent(line, budget));
            ++info_.snappable;
            keep(arc, line);
            continue;
        }
        KdspBadLine &first = info_.first_broken;
        if (!first.exists || std::tie(bad.edge, bad.fault) < std::tie(first.edge, first.fault))
            first = bad;
        info_.broken += std::exchange(last_broken, arc / 2) != arc / 2 ? 1 : 0;
    }
    return boxes;
}

LineIndex::LineIndex(const Roads &roads, const Lines &lines, Budget &budget) {
    Array<Arc> order;
    Array<std::array<double, 2>> middles;
    std::array<double, 2> low{infinity, infinity};
    std::array<double, 2> high{-infinity, -infinity};
    levels_[0] = survey(roads, lines, budget, [&](Arc arc, const Line &line) {
        const Coordinate middle = line[line.count / 2];
        order.push_back(arc);
        middles.push_back({middle.x, middle.y});
        low = {std::min(low[0], middle.x), std::min(low[1], middle.y)};
        high = {std::max(high[0], middle.x), std::max(high[1], middle.y)};
    });

    struct KeyedArc {
        std::uint64_t key;
        Arc arc;
    };
    Array<KeyedArc> keyed(order.size(), Contents::undefined);
    for (std::size_t at = 0; at < keyed.size(); ++at) {
        budget.spend();
        keyed[at] = {spread_step(middles[at][0], low[0], high[0]) << 1 |
                         spread_step(middles[at][1], low[1], high[1]),
                     order[at]};
    }
    middles = {};
    budget.sort(keyed.begin(), keyed.end(), [&](const KeyedArc &a, const KeyedArc &b) {
        if (a.key != b.key)
            return a.key < b.key;
        const Edge &one = roads.edges()[a.arc / 2];
        const Edge &other = roads.edges()[b.arc / 2];
        return std::tie(one.ends, one.id, a.arc) < std::tie(other.ends, other.id, b.arc);
    });
    for (std::size_t at = 0; at < keyed.size(); ++at) {
        budget.spend();
        order[at] = keyed[at].arc;
    }
    order_ = std::move(order);
    pack(lines, budget);
}

void LineIndex::pack(const Lines &lines, Budget &budget) {
    for (std::size_t level = 0; width(level) > fan_out; ++level) {
        Array<Box> parents((width(level) + fan_out - 1) / fan_out);
        for (std::size_t at = 0; at < width(level); ++at) {
            budget.spend();
            if (at % fan_out == 0)
                parents[at / fan_out] = box(lines, level, at);
            else
                parents[at / fan_out].include(box(lines, level, at));
        }
        levels_[level_count_++] = std::move(parents);
    }
    if (order_.empty())
        return;
    const std::size_t top = level_count_ - 1;
    Box all = box(lines, top, 0);
    for (std::size_t at = 1; at < width(top); ++at)
        all.include(box(lines, top, at));
    info_.width = std::hypot(double{all.high[0]} - all.low[0], double{all.high[1]} - all.low[1],
                             double{all.high[2]} - all.low[2]);
}

// Best first (Hjaltason and Samet, "Distance Browsing in Spatial Databases", 1999).
void LineIndex::search(const Lines &lines, Coordinate point, double reach,
                       const std::function<double(Arc)> &visit, Budget &budget) const {
    struct QueuedBox {
        double distance;
        Index level;
        Index at;

        bool operator<(const QueuedBox &other) const { return distance > other.distance; }
    };
    const Space space(lines.system().half_turn);
    const Cartesian target = space.embed(point);
    double chord = space.chord(reach);
    Vector<QueuedBox> queue;
    queue.reserve(2 * fan_out * level_count_);
    const auto enqueue = [&](Index level, std::size_t first) {
        for (std::size_t at = first; at < std::min(first + fan_out, width(level)); ++at) {
            budget.spend();
            queue.push_back({box(lines, level, at).distance(target), level, Index(at)});
            std::push_heap(queue.begin(), queue.end());
        }
    };
    enqueue(Index(level_count_ - 1), 0);
    while (!queue.empty() && queue.front().distance <= chord * (1 + bound_slack)) {
        std::pop_heap(queue.begin(), queue.end());
        const QueuedBox next = queue.back();
        queue.pop_back();
        if (next.level == 0)
            chord = space.chord(visit(order_[next.at]));
        else
            enqueue(next.level - 1, next.at * fan_out);
    }
}

} // namespace kdsp
