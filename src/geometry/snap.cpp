#include "kdsp/geometry/snap.hpp"

#include "kdsp/geometry/orientation.hpp"

#include <tuple>

namespace kdsp {
namespace {

class Snapper {
public:
    Snapper(const Network &network, bool has_heights, Budget &budget)
        : network_(network), lines_(*network.lines()), space_(lines_.system().half_turn),
          has_heights_(has_heights), budget_(budget), orienter_(network, budget) {}

    std::optional<Snap> run(const KdspPoint &point, double reach, const LineFilter &filter) {
        Vector<Arc> arcs = find_nearest(point, reach, filter);
        if (snap_.arc == none)
            return {};
        budget_.sort(arcs.begin(), arcs.end(), [this](Arc a, Arc b) {
            return std::tie(edge(a).ends, edge(a).id, a) < std::tie(edge(b).ends, edge(b).id, b);
        });
        for (auto arc = arcs.begin(); arc != arcs.end() && snap_.waypoint.vertex == none; ++arc)
            join(*arc);
        return std::move(snap_);
    }

private:
    const Edge &edge(Arc arc) const { return network_.edges()[arc / 2]; }
    Vector<Arc> find_nearest(const KdspPoint &point, double reach, const LineFilter &filter);
    void join(Arc arc);
    void cut(Arc arc, const Line &line, LinePosition position);

    const Network &network_;
    const Lines &lines_;
    Space space_;
    bool has_heights_;
    Budget &budget_;
    Orienter orienter_;
    Snap snap_;
};

// Sets the place. Returns the lines that are as near as the nearest, but for rounding.
Vector<Arc> Snapper::find_nearest(const KdspPoint &point, double reach, const LineFilter &filter) {
    const Coordinate target{point.x, point.y, point.z, 0};
    const double tolerance = space_.tolerance(target, Height{point.has_z});
    const auto rank = [this](double distance, Arc arc) {
        return std::tuple(distance, edge(arc).id, edge(arc).ends, arc);
    };
    Vector<std::pair<double, Arc>> seen;
    reach += tolerance;
    const auto visit = [&](Arc arc) {
        if (!filter(arc))
            return reach;
        const Line line = lines_.of_arc(arc);
        if (!line.can_snap)
            return reach;
        const Height height{point.has_z && line.has_z};
        const auto [position, distance] = space_.project(line, target, height, reach, budget_);
        if (distance > reach)
            return reach;
        seen.emplace_back(distance, arc);
        if (snap_.arc == none || rank(distance, arc) < rank(snap_.distance, snap_.arc))
            snap_ = {{}, {}, space_.point_at(line, position), height, arc, distance};
        return reach = std::min(reach, distance + tolerance);
    };
    network_.line_index()->tree().nearest(
        space_.embed(target), space_.chord(reach),
        [&](Arc arc) { return space_.chord(visit(arc)); }, budget_);

    Vector<Arc> arcs;
    for (const auto &[distance, arc] : seen) {
        budget_.spend();
        if (distance <= reach && distance < infinity)
            arcs.push_back(arc);
    }
    return arcs;
}

// Adds a line to the waypoint, unless it lies on the point's other side.
void Snapper::join(Arc arc) {
    const Line line = orienter_.from_source(arc);
    const Height height{snap_.height == Height::counted && line.has_z};
    const Projection projection = space_.project(line, snap_.place, height, infinity, budget_);
    if (arc != snap_.arc && projection.distance > space_.tolerance(snap_.place, height))
        return;
    for (const Side end : {line.source, opposite(line.source)})
        if (space_.coincide(snap_.place, end == line.source ? line.front() : line.back(), height)) {
            snap_.waypoint = {edge(arc).ends[end], {}};
            snap_.marks.clear();
            return;
        }
    cut(arc, line, projection.position);
}

void Snapper::cut(Arc arc, const Line &line, LinePosition position) {
    const Height height = has_heights_ ? height_of_lengths(line, budget_) : Height::ignored;
    const double length = space_.length(line, line_start, end_of(line), height, budget_);
    const double before = space_.length(line, line_start, position, height, budget_);
    const double after = space_.length(line, position, end_of(line), height, budget_);
    const auto cut_through = [&](Arc one) -> Cut {
        // Shares of 0 and 1 stand for the line's ends.
        constexpr double least = std::numeric_limits<double>::epsilon();
        if (!(length > 0 && length < infinity))
            return {one, 0.5};
        const double behind = one % 2 == line.source ? before : after;
        const double ahead = one % 2 == line.source ? after : before;
        return {one, std::clamp(behind / length, least, 1 - least), behind, ahead, length};
    };
    for (const Arc one : {arc, arc ^ 1}) {
        if (network_.cost(one) == infinity || lines_.row_of(one) != lines_.row_of(arc))
            continue;
        const bool is_mirrored = !network_.directed() && one != arc;
        if (!is_mirrored)
            snap_.waypoint.cuts.push_back(cut_through(one));
        const double share = snap_.waypoint.cuts.back().share;
        snap_.marks.push_back({one, is_mirrored ? 1 - share : share, line.is_turned, position});
    }
}

} // namespace

std::optional<Snap> snap_point(const Network &network, const KdspPoint &point, bool has_heights,
                               double reach, const LineFilter &filter, Budget &budget) {
    return Snapper(network, has_heights, budget).run(point, reach, filter);
}

} // namespace kdsp
