#include "kdsp/disjoint/closeness.hpp"

#include <cmath>

namespace kdsp {
namespace {

// How far a chord may leave its line: this share of `apart`, or else a millimetre.
constexpr double sag_share = 2e-5;
constexpr double least_sag = 1e-3;

Cartesian along(const Cartesian &from, const Cartesian &step, double share) {
    return {from[0] + share * step[0], from[1] + share * step[1], from[2] + share * step[2]};
}

} // namespace

Extent Closeness::Segment::extent() const {
    Extent extent{};
    for (std::size_t axis = 0; axis < extent.low.size(); ++axis)
        std::tie(extent.low[axis], extent.high[axis]) = std::minmax(tips[0][axis], tips[1][axis]);
    return extent;
}

double Closeness::Segment::length() const {
    const Cartesian step = minus(tips[1], tips[0]);
    return std::sqrt(dot(step, step));
}

// Where offset + share * step is within reach of the origin. It is empty if it ends before it
// begins.
Closeness::Interval Closeness::near_point(const Cartesian &offset, const Cartesian &step,
                                          double reach) {
    const double square = dot(step, step);
    const double middle = square > 0 ? -dot(offset, step) / square : 0;
    const Cartesian nearest = along(offset, step, middle);
    const double spare = reach * reach - dot(nearest, nearest);
    if (!(spare >= 0))
        return {1, 0};
    const double half = square > 0 ? std::sqrt(spare / square) : infinity;
    return {std::max(0.0, middle - half), std::min(1.0, middle + half)};
}

// All within reach of a segment is two balls and a cylinder. That is convex, so it gives one
// interval.
Closeness::Interval Closeness::near_segment(const Segment &segment, const Segment &other,
                                            double reach) {
    for (std::size_t axis = 0; axis < segment.tips[0].size(); ++axis) {
        const auto [low, high] = std::minmax(segment.tips[0][axis], segment.tips[1][axis]);
        const auto [other_low, other_high] = std::minmax(other.tips[0][axis], other.tips[1][axis]);
        if (std::max(low - other_high, other_low - high) > reach)
            return {1, 0};
    }
    const Cartesian step = minus(segment.tips[1], segment.tips[0]);
    const Cartesian offset = minus(segment.tips[0], other.tips[0]);
    const Cartesian axis = minus(other.tips[1], other.tips[0]);
    const double height = dot(offset, axis) / dot(axis, axis);
    const double climb = dot(step, axis) / dot(axis, axis);
    Interval beside = near_point(along(offset, axis, -height), along(step, axis, -climb), reach);
    if (climb != 0)
        beside = {std::max(beside.from, std::min(-height / climb, (1 - height) / climb)),
                  std::min(beside.to, std::max(-height / climb, (1 - height) / climb))};
    else if (height < 0 || height > 1)
        beside = {1, 0};
    Interval hull{1, 0};
    for (const Interval part :
         {beside, near_point(offset, step, reach), near_point(minus(offset, axis), step, reach)})
        if (part.from < part.to)
            hull = {std::min(hull.from, part.from), std::max(hull.to, part.to)};
    return hull;
}

Closeness::Closeness(TripLines &lines, const Things &things, const KdspDisjoint &asked,
                     Budget &budget)
    : lines_(lines), things_(things), space_(lines.space()), budget_(budget), apart_(asked.apart),
      reach_(space_.chord(asked.apart)), zone_(space_.chord(asked.end_zone)) {
    BoxTree::Leaves leaves;
    for (const Place place : lines.edges().places())
        if (const std::optional<Coordinate> point = lines.point_at(place)) {
            leaves.add(Index(centres_.size()), {space_.embed(*point), space_.embed(*point)},
                       *point);
            centres_.push_back(space_.embed(*point));
        }
    zones_ = BoxTree(std::move(leaves), std::less<>(), budget);
}

Closeness::Segment Closeness::part_of(const Segment &segment, Interval interval) const {
    const Cartesian step = minus(segment.tips[1], segment.tips[0]);
    return {{space_.between(segment.ends[0], segment.ends[1], interval.from),
             space_.between(segment.ends[0], segment.ends[1], interval.to)},
            {along(segment.tips[0], step, interval.from),
             interval.to < 1 ? along(segment.tips[0], step, interval.to) : segment.tips[1]}};
}

// Leaves them apart, ascending and not empty.
void Closeness::unite_intervals() {
    budget_.sort(intervals_.begin(), intervals_.end(),
                 [](Interval a, Interval b) { return a.from < b.from; });
    std::size_t kept = 0;
    for (const Interval next : intervals_)
        if (kept > 0 && next.from <= intervals_[kept - 1].to)
            intervals_[kept - 1].to = std::max(intervals_[kept - 1].to, next.to);
        else if (next.from < next.to)
            intervals_[kept++] = next;
    intervals_.resize(kept);
}

void Closeness::add_outside_zones(const Segment &segment) {
    intervals_.clear();
    const auto note = [&](Index zone) {
        intervals_.push_back(near_point(minus(segment.tips[0], centres_[zone]),
                                        minus(segment.tips[1], segment.tips[0]), zone_));
    };
    zones_.around(Box::around(segment.extent()), zone_, std::ref(note), budget_);
    unite_intervals();
    intervals_.push_back({1, 1});
    double from = 0;
    for (const Interval exempt : intervals_) {
        if (const Segment part = part_of(segment, {from, exempt.from});
            from < exempt.from && part.length() > 0)
            segments_.push_back(part);
        from = exempt.to;
    }
}

// A sag falls with the square of the length.
void Closeness::add_chords(Coordinate from, Coordinate to) {
    Segment segment{{from, to}, {space_.embed(from), space_.embed(to)}};
    std::size_t count = 1;
    if (!space_.is_plane() && segment.length() * segment.length() > least_sag * 1e6) {
        double sag = 0;
        for (const double share : {0.25, 0.5, 0.75}) {
            const Cartesian off = minus(space_.embed(space_.between(from, to, share)),
                                        part_of(segment, {share, 1}).tips[0]);
            sag = std::max(sag, std::sqrt(dot(off, off)));
        }
        count +=
            std::size_t(std::sqrt(sag / std::max(least_sag, sag_share * std::min(apart_, 1e5))));
    }
    for (std::size_t part = 1; part <= count; ++part) {
        budget_.spend(4);
        if (count > 1) {
            segment.ends[1] = space_.between(from, to, double(part) / double(count));
            segment.tips[1] = space_.embed(segment.ends[1]);
        }
        add_outside_zones(segment);
        segment.ends[0] = segment.ends[1];
        segment.tips[0] = segment.tips[1];
    }
}

Closeness::Shape Closeness::shape_of(Arc arc) {
    arc = lines_.drawn_as(arc);
    if (const auto known = shapes_.find(arc); known != shapes_.end())
        return known->second;
    Shape shape{Index(segments_.size()), 0, {}, 0};
    const std::span<const Coordinate> points = lines_.points_of(arc);
    for (std::size_t at = 1; at < points.size(); ++at)
        add_chords(points[at - 1], points[at]);
    shape.last = Index(segments_.size());
    for (Index at = shape.first; at < shape.last; ++at) {
        const Box box = Box::around(segments_[at].extent());
        if (at == shape.first)
            shape.box = box;
        shape.box.include(box);
        shape.length += segments_[at].length();
    }
    return shapes_[arc] = shape;
}

double Closeness::close_length(Shape shape, Shape other) {
    double length = 0;
    if (shape.first == shape.last || shape.box.distance(other.box) > reach_)
        return 0;
    for (Index at = shape.first; at < shape.last; ++at) {
        budget_.spend(other.last - other.first);
        Interval hull{1, 0};
        for (Index near = other.first; near < other.last && hull.to - hull.from < 1; ++near) {
            const Interval part = near_segment(segments_[at], segments_[near], reach_);
            hull = {std::min(hull.from, part.from), std::max(hull.to, part.to)};
        }
        length += hull.from < hull.to ? (hull.to - hull.from) * segments_[at].length() : 0;
    }
    return length;
}

std::span<const Closeness::Neighbour> Closeness::neighbours_of(Arc arc) {
    arc = lines_.drawn_as(arc);
    if (const auto known = neighbours_.find(arc); known != neighbours_.end())
        return known->second;
    Vector<Neighbour> found;
    if (const Shape shape = shape_of(arc); shape.first < shape.last)
        lines_.for_each_around(shape.box, reach_, [&](Arc other) {
            if (const double length = close_length(shape_of(other), shape); length > 0)
                found.push_back({things_.of_edge(other), length});
        });
    return neighbours_[arc] = std::move(found);
}

Vector<Closeness::ClosePart> Closeness::close_parts(std::span<const Arc> route,
                                                    std::span<const Arc> others) {
    const auto for_each_segment = [this](std::span<const Arc> arcs, auto visit) {
        HashSet<Arc> seen;
        for (const Arc arc : arcs) {
            lines_.require_line(arc);
            if (const Shape shape = shape_of(arc); seen.insert(lines_.drawn_as(arc)).second)
                for (Index at = shape.first; at < shape.last; ++at)
                    visit(arc, at);
        }
    };
    BoxTree::Leaves leaves;
    for_each_segment(others, [&](Arc /*arc*/, Index at) {
        leaves.add(at, segments_[at].extent(), segments_[at].ends[0]);
    });
    const BoxTree tree(std::move(leaves), std::less<>(), budget_);

    Vector<ClosePart> parts;
    for_each_segment(route, [&](Arc arc, Index at) {
        const Segment &segment = segments_[at];
        const auto note = [&](Index other) {
            if (intervals_.empty() || intervals_.back().to - intervals_.back().from < 1)
                intervals_.push_back(near_segment(segment, segments_[other], reach_));
        };
        intervals_.clear();
        tree.around(Box::around(segment.extent()), reach_, std::ref(note), budget_);
        unite_intervals();
        for (const Interval interval : intervals_) {
            const Segment part = part_of(segment, interval);
            parts.push_back({things_.of_edge(arc), part.ends[0], part.ends[1],
                             (interval.to - interval.from) * segment.length()});
        }
    });
    return parts;
}

} // namespace kdsp
