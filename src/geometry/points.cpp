#include "kdsp/geometry/points.hpp"

namespace kdsp {
namespace {

class PointSolver {
public:
    PointSolver(const Network &network, Workspace &workspace, const KdspQuery &query,
                KdspPointTrip &trip, const SolveBetween &solve)
        : network_(network), workspace_(workspace), query_(query), trip_(trip), solve_(solve),
          points_(trip.points, std::size_t(trip.count)),
          space_(network.lines()->system().half_turn),
          has_heights_(std::ranges::any_of(points_, &KdspPoint::has_z)),
          avoided_(open_edges_with_ids(network, workspace, query.avoid, budget_)) {}

    // Returns false, with the reason in the trip, if some point has no place.
    bool snap_all() {
        for (KdspPoint &point : points_) {
            std::optional<Snap> snap = snap_point(
                network_, point, has_heights_, infinity,
                [this](Arc arc) { return !std::ranges::binary_search(avoided_, arc / 2); },
                budget_);
            if (!snap) {
                trip_.result = KDSP_NOTHING_TO_SNAP_TO;
                return false;
            }
            point.nearest_edge = point.edge = network_.edges()[snap->arc / 2].id;
            point.distance = snap->distance;
            point.place[0] = snap->place.x;
            point.place[1] = snap->place.y;
            point.has_moved = false;
            const double slack =
                space_.tolerance({point.x, point.y, point.z, 0}, Height{point.has_z});
            if (snap->distance > trip_.max_snap + slack || snap->distance == infinity) {
                trip_.result = KDSP_TOO_FAR;
                trip_.culprit = std::int32_t(snaps_.size());
                return false;
            }
            nearest_places_.push_back(snap->place);
            snaps_.push_back(std::move(*snap));
        }
        return true;
    }

    Answer solve_with(std::int32_t k) {
        // Places that differ by rounding alone are one waypoint.
        Vector<Waypoint> waypoints;
        waypoints.reserve(snaps_.size());
        for (const Snap &snap : snaps_) {
            std::size_t same = 0;
            while (same < waypoints.size() && !coincide(snaps_[same], snap))
                ++same;
            budget_.spend(same + snap.waypoint.cuts.size());
            waypoints.push_back(same < waypoints.size() ? waypoints[same] : snap.waypoint);
        }
        const bool goes_nowhere =
            std::ranges::adjacent_find(waypoints, std::not_equal_to{}) == waypoints.end();
        trip_.result = goes_nowhere ? KDSP_ONE_PLACE : KDSP_SNAPPED;
        KdspQuery query = query_;
        query.k = k;
        return solve_(query, {std::move(waypoints), avoided_, marks()});
    }

    // Moves the ends of one failed leg after another. A point can move twice: onto the mainland,
    // and then out of a trap that restrictions make there.
    Answer mend(Answer answer) {
        std::optional<Mainland> partial;
        const Mainland &mainland =
            avoided_.empty() ? workspace_.surveyor.mainland(network_, budget_)
                             : partial.emplace(network_, network_.turns(), avoided_, budget_);
        // With stops, the legs before a failed one would each be searched in vain for k routes.
        const std::int32_t k = points_.size() > 2 && !trip_.is_disjoint ? 1 : query_.k;
        for (std::size_t round = 0; answer.view().failed_leg >= 0; ++round) {
            const auto leg = std::size_t(answer.view().failed_leg);
            if (round == 2 * points_.size() || !mend_leg(mainland, leg))
                return answer;
            answer = solve_with(k);
        }
        return k == query_.k ? std::move(answer) : solve_with(query_.k);
    }

    Vector<CutMark> marks() {
        Vector<CutMark> all;
        for (const Snap &snap : snaps_)
            all.insert(all.end(), snap.marks.begin(), snap.marks.end());
        budget_.sort(all.begin(), all.end(), std::less{});
        return all;
    }

private:
    bool coincide(const Snap &a, const Snap &b) const {
        return space_.coincide(a.place, b.place, std::max(a.height, b.height));
    }

    bool joins(const Mainland &mainland, Mainland::Rule rule, Side side, const Waypoint &waypoint) {
        bool found = false;
        const auto consider = [&](Arc arc) {
            budget_.spend();
            found |= mainland.joins(rule, side, arc);
        };
        if (waypoint.vertex != none)
            network_.for_each_arc(side, waypoint.vertex, consider);
        for (const Cut &cut : waypoint.cuts) {
            consider(cut.arc);
            if (!network_.directed())
                consider(cut.arc ^ 1);
        }
        return found;
    }

    // Returns whether a point moved.
    bool mend_leg(const Mainland &mainland, std::size_t leg) {
        for (const Mainland::Rule rule : {Mainland::by_any_route, Mainland::by_legal_route}) {
            bool has_moved = false;
            for (std::size_t number = leg; number < (trip_.is_disjoint ? points_.size() : leg + 2);
                 ++number)
                if (!joins(mainland, rule, number == leg ? forward : backward,
                           snaps_[number].waypoint))
                    has_moved |= move(mainland, rule, number);
            if (has_moved)
                return true;
        }
        return false;
    }

    bool move(const Mainland &mainland, Mainland::Rule rule, std::size_t number) {
        const auto serves = [&](Arc arc) {
            const Arc twin = network_.lines()->stands_for_line(arc | 1) ? arc : arc ^ 1;
            const auto joins = [&](Side side) {
                return mainland.joins(rule, side, arc) || mainland.joins(rule, side, twin);
            };
            const bool is_end = number + 1 == points_.size() || (trip_.is_disjoint && number > 0);
            return mainland.contains(arc) && (is_end || joins(forward)) &&
                   (number == 0 || joins(backward));
        };
        KdspPoint &point = points_[number];
        std::optional<Snap> snap =
            snap_point(network_, point, has_heights_, trip_.max_snap, serves, budget_);
        if (!snap || snap->distance == infinity || snap->waypoint == snaps_[number].waypoint)
            return false;
        point.has_moved = true;
        point.edge = network_.edges()[snap->arc / 2].id;
        point.distance = snap->distance;
        point.shift = space_.distance(nearest_places_[number], snap->place, snap->height);
        snaps_[number] = std::move(*snap);
        return true;
    }

    const Network &network_;
    Workspace &workspace_;
    const KdspQuery &query_;
    KdspPointTrip &trip_;
    const SolveBetween &solve_;
    std::span<KdspPoint> points_;
    Space space_;
    bool has_heights_;
    Budget budget_;
    Vector<Index> avoided_;
    Vector<Snap> snaps_;
    Vector<Coordinate> nearest_places_;
};

} // namespace

Answer solve_points(const Network &network, Workspace &workspace, const KdspQuery &query,
                    KdspPointTrip &trip, const SolveBetween &solve, Vector<CutMark> &marks) {
    PointSolver solver(network, workspace, query, trip, solve);
    if (!solver.snap_all())
        return {};
    Answer answer = solver.solve_with(query.k);
    if (trip.may_move && answer.view().failed_leg >= 0)
        answer = solver.mend(std::move(answer));
    marks = solver.marks();
    return answer;
}

} // namespace kdsp
