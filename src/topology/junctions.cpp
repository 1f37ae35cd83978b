// Each rule marks places with *junctions*, and unites those that are one vertex.
#include "kdsp/topology/junctions.hpp"

#include "kdsp/lines/box_tree.hpp"
#include "kdsp/runtime/disjoint_sets.hpp"
#include "kdsp/runtime/host.hpp"

#include <cmath>

namespace kdsp {
namespace {

// Two ends that are one vertex can mark a line so many tolerances apart, one on each side of a
// bend.
constexpr double longest_sliver = 3;

// A point of a part, or the segment that begins there.
struct Spot {
    Index part;
    Index number;

    // NOLINTNEXTLINE(modernize-use-nullptr): Clang 14 sees a 0 in the code that it makes
    auto operator<=>(const Spot &) const = default;
};

struct MapPoint : Coordinate {
    bool has_z;
};

MapPoint place_on(const Line &line, Coordinate point) {
    return {point, line.has_z && std::isfinite(point.z)};
}

bool has_same_xy(Coordinate a, Coordinate b) {
    return a.x == b.x && a.y == b.y;
}

class Marker {
public:
    Marker(const LineParts &parts, KdspJoining joining, Budget &budget)
        : parts_(parts), space_(joining.half_turn), tolerance_(joining.tolerance), budget_(budget) {
        budget.grow(junction_at_, parts.point_count(), none);
    }

    void join_shared_points();
    void index_segments();
    void join_ends();
    void join_crossings();
    Array<Mark> finish();

private:
    struct Approach {
        Spot segment;
        Projection projection;
    };

    Index &junction_at(Spot point) {
        return junction_at_[parts_.first_point(point.part) + point.number];
    }
    MapPoint place_of(Spot point) const {
        const Line line = parts_[point.part];
        return place_on(line, line[point.number]);
    }
    bool is_end(Spot point) const {
        return point.number == 0 || point.number + 1 == parts_[point.part].count;
    }
    double reach(Coordinate place) const {
        return tolerance_ + space_.tolerance(place, Height::ignored);
    }
    bool heights_agree(const MapPoint &a, const MapPoint &b) const {
        return !a.has_z || !b.has_z ||
               std::abs(a.z - b.z) <= tolerance_ + space_.tolerance(a, Height::counted);
    }
    bool is_near(const MapPoint &a, const MapPoint &b) const {
        return heights_agree(a, b) && space_.distance(a, b) <= reach(a);
    }
    void mark(Index part, LinePosition position, Index junction);
    void mark_point(Spot point, Index junction);

    void join_at_one_xy(std::span<Spot> points);
    void join_end(Spot end);
    void join_pass(const MapPoint &end, Index junction, std::span<const Approach> pass);
    bool follow_each_other(Spot a, Spot b) const;
    void cross(Spot a, Spot b);
    void drop_slivers();

    const LineParts &parts_;
    Space space_;
    double tolerance_;
    Budget &budget_;
    DisjointSets junctions_;
    Array<Index> junction_at_; // by point, for ends and shared points
    Array<Mark> marks_;        // with junctions for vertices, until the end
    Array<Spot> ends_;         // one of those at each place
    Array<Spot> segments_;
    BoxTree tree_; // of those
    Array<Approach> approaches_;
};

void Marker::mark(Index part, LinePosition position, Index junction) {
    if (marks_.size() >= max_edges)
        throw Failure{KDSP_TOO_LARGE, "the lines meet in too many places"};
    if (position.share == 1 && position != end_of(parts_[part]))
        position = {position.segment + 1, 0};
    marks_.push_back({part, junction, position});
}

void Marker::mark_point(Spot point, Index junction) {
    junction_at(point) = junction;
    mark(point.part, point.number == 0 ? line_start : LinePosition{point.number - 1, 1}, junction);
}

void Marker::join_shared_points() {
    struct Point {
        double x, y;
        Spot spot;
    };
    Array<Point> points;
    points.reserve(parts_.point_count());
    for (Index part = 0; part < parts_.size(); ++part) {
        const Line line = parts_[part];
        for (Index number = 0; number < line.count; ++number) {
            budget_.spend();
            // A line does not meet itself by staying where it is.
            if (is_end({part, number}) || !has_same_xy(line[number], line[number - 1]) ||
                !heights_agree(place_of({part, number}), place_of({part, number - 1})))
                points.push_back({line[number].x, line[number].y, {part, number}});
        }
    }
    budget_.sort(points.begin(), points.end(), [](const Point &a, const Point &b) {
        return a.x != b.x ? a.x < b.x : a.y != b.y ? a.y < b.y : a.spot < b.spot;
    });
    Array<Spot> together;
    for (const Point &point : points) {
        budget_.spend();
        together.push_back(point.spot);
        if (const Point *next = &point + 1;
            next == points.end() || next->x != point.x || next->y != point.y) {
            join_at_one_xy(together);
            together.clear();
        }
    }
}

// Each level has a junction. A point without a height joins all levels.
void Marker::join_at_one_xy(std::span<Spot> points) {
    const auto height = [this](Spot point) {
        const MapPoint place = place_of(point);
        return place.has_z ? place.z : -infinity;
    };
    budget_.sort(points.begin(), points.end(),
                 [&](Spot a, Spot b) { return std::pair(height(a), a) < std::pair(height(b), b); });
    const auto is_level = [&](std::size_t upper) {
        return upper > 0 && upper < points.size() &&
               (!place_of(points[0]).has_z ||
                heights_agree(place_of(points[upper - 1]), place_of(points[upper])));
    };
    for (std::size_t at = 0, last_end = none; at < points.size(); ++at) {
        budget_.spend();
        if (is_level(at))
            mark_point(points[at], junction_at(points[at - 1]));
        else if (is_level(at + 1) || is_end(points[at]))
            mark_point(points[at], junctions_.add());
        if (is_end(points[at]) &&
            (last_end == none || height(points[last_end]) != height(points[at])))
            ends_.push_back(points[last_end = at]);
    }
}

void Marker::index_segments() {
    BoxTree::Leaves leaves;
    for (Index part = 0; part < parts_.size(); ++part) {
        const Line line = parts_[part];
        for (Index number = 0; number + 1 < line.count; ++number) {
            leaves.add(Index(segments_.size()), space_.extent(line.segment(number), budget_),
                       line[number]);
            segments_.push_back({part, number});
        }
    }
    tree_ = BoxTree(std::move(leaves), std::less<>(), budget_);
}

void Marker::join_ends() {
    for (const Spot end : ends_)
        join_end(end);
}

// A *pass* is a run of a line's segments that stays near the end. It is marked once. The end's own
// pass has the end in it, and so needs nothing.
void Marker::join_end(Spot end) {
    const MapPoint place = place_of(end);
    const Cartesian centre = space_.embed(place);
    approaches_.clear();
    const auto approach = [&](Index item) {
        const Spot spot = segments_[item];
        const Line segment = parts_[spot.part].segment(spot.number);
        const Height height{place.has_z && segment.has_z && has_same_xy(segment[0], segment[1])};
        const Projection nearest = space_.project(segment, place, height, reach(place), budget_);
        if (nearest.distance < infinity &&
            is_near(place, place_on(segment, space_.point_at(segment, nearest.position))))
            approaches_.push_back({spot, nearest});
    };
    tree_.around(Box::around({centre, centre}), space_.chord(reach(place)), std::ref(approach),
                 budget_);

    budget_.sort(approaches_.begin(), approaches_.end(),
                 [](const Approach &a, const Approach &b) { return a.segment < b.segment; });
    for (const Approach *first = approaches_.begin(), *next = first; first != approaches_.end();
         first = next) {
        do
            ++next;
        while (next != approaches_.end() &&
               next->segment == Spot{first->segment.part, next[-1].segment.number + 1} &&
               is_near(place, place_of(next->segment)));
        join_pass(place, junction_at(end), {first, next});
    }
}

// At its ends if it has any; else at its nearest shared point; else where it comes nearest.
void Marker::join_pass(const MapPoint &end, Index junction, std::span<const Approach> pass) {
    const Index part = pass[0].segment.part;
    std::pair<double, Index> nearest{infinity, none};
    for (Spot point = pass[0].segment; point.number <= pass.back().segment.number + 1;
         ++point.number) {
        budget_.spend();
        if (junction_at(point) == none || !is_near(end, place_of(point)))
            continue;
        if (is_end(point))
            junctions_.unite(junction, junction_at(point));
        nearest = std::min(nearest, {is_end(point) ? -1 : space_.distance(end, place_of(point)),
                                     junction_at(point)});
    }
    if (nearest.second != none)
        return junctions_.unite(junction, nearest.second);
    const Approach &best = *std::ranges::min_element(
        pass, {}, [](const Approach &one) { return one.projection.distance; });
    mark(part, {best.segment.number, best.projection.position.share}, junction);
}

void Marker::join_crossings() {
    for (const Spot segment : segments_)
        tree_.around(
            Box::around(space_.extent(parts_[segment.part].segment(segment.number), budget_)), 0,
            [this, &segment](Index other) {
                if (segment < segments_[other] && !follow_each_other(segment, segments_[other]))
                    cross(segment, segments_[other]);
            },
            budget_);
}

bool Marker::follow_each_other(Spot a, Spot b) const {
    if (a.part != b.part)
        return false;
    for (const Line line = parts_[a.part]; ++a.number < b.number; budget_.spend())
        if (!has_same_xy(line[a.number], line[b.number]))
            return false;
    return true;
}

// Segments that run along each other do not cross. Their lines meet where one turns off or ends.
void Marker::cross(Spot a, Spot b) {
    budget_.spend(4);
    const Line one = parts_[a.part].segment(a.number);
    const Line other = parts_[b.part].segment(b.number);
    const auto step = [this](Coordinate from, Coordinate to) {
        return std::array{space_.eastwards(from.x, to.x), to.y - from.y};
    };
    const auto area = [](std::array<double, 2> u, std::array<double, 2> v) {
        return u[0] * v[1] - u[1] * v[0];
    };
    const auto along_one = step(one[0], one[1]);
    const auto along_other = step(other[0], other[1]);
    const auto between = step(one[0], other[0]);
    const double share = area(between, along_other) / area(along_one, along_other);
    const double other_share = area(between, along_one) / area(along_one, along_other);
    if (!std::isfinite(share) || !std::isfinite(other_share))
        return;
    const LinePosition on_one{0, std::clamp(share, 0.0, 1.0)};
    const LinePosition on_other{0, std::clamp(other_share, 0.0, 1.0)};
    const MapPoint here = place_on(one, space_.point_at(one, on_one));
    const MapPoint there = place_on(other, space_.point_at(other, on_other));
    if (!space_.coincide(here, there, Height::ignored) || !heights_agree(here, there))
        return;
    const Index junction = junctions_.add();
    mark(a.part, {a.number, on_one.share}, junction);
    mark(b.part, {b.number, on_other.share}, junction);
}

// Marks at one place are one vertex. A short loop between two marks joins the edge beside it.
void Marker::drop_slivers() {
    const auto is_within = [this](const Mark &from, const Mark &to, double tolerances) {
        const Line line = parts_[from.part];
        const Coordinate start = space_.point_at(line, from.position);
        const double most = tolerances * tolerance_ + space_.tolerance(start, Height::counted);
        return space_.distance(start, space_.point_at(line, to.position)) <= most &&
               space_.length(line, from.position, to.position, Height::counted, budget_) <= most;
    };
    for (std::size_t at = 1; at < marks_.size(); ++at) {
        budget_.spend();
        if (marks_[at - 1].part == marks_[at].part && is_within(marks_[at - 1], marks_[at], 0))
            junctions_.unite(marks_[at - 1].vertex, marks_[at].vertex);
    }
    std::size_t kept = 0;
    for (std::size_t at = 0; at < marks_.size(); ++at) {
        budget_.spend();
        Mark next = marks_[at];
        next.vertex = junctions_.find(next.vertex);
        const auto has_kept = [&](std::size_t count) {
            return kept >= count && marks_[kept - count].part == next.part;
        };
        if (!has_kept(1) || marks_[kept - 1].vertex != next.vertex ||
            !is_within(marks_[kept - 1], next, longest_sliver))
            marks_[kept++] = next;
        else if (at + 1 == marks_.size() || marks_[at + 1].part != next.part)
            marks_[has_kept(2) ? kept - 1 : kept++] = next;
    }
    marks_.resize(kept);
}

Array<Mark> Marker::finish() {
    budget_.sort(marks_.begin(), marks_.end(), [](const Mark &a, const Mark &b) {
        return std::tie(a.part, a.position, a.vertex) < std::tie(b.part, b.position, b.vertex);
    });
    drop_slivers();
    Array<Index> vertices;
    budget_.grow(vertices, junctions_.size(), none);
    Index count = 0;
    for (Mark &mark : marks_) {
        budget_.spend();
        Index &vertex = vertices[mark.vertex];
        mark.vertex = vertex = vertex == none ? count++ : vertex;
    }
    return std::move(marks_);
}

} // namespace

Array<Mark> find_marks(const LineParts &parts, KdspJoining joining, Budget &budget) {
    Marker marker(parts, joining, budget);
    marker.join_shared_points();
    marker.index_segments();
    marker.join_ends();
    if (joining.joins_crossings)
        marker.join_crossings();
    return marker.finish();
}

} // namespace kdsp
