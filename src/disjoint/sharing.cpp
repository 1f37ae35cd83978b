#include "kdsp/disjoint/sharing.hpp"

#include <cmath>

namespace kdsp {
namespace {

Vector<Arc> arcs_of_others(const HubTrip &trip, const Paths &paths, Index route) {
    Vector<Arc> arcs(trip.things.existing_arcs().begin(), trip.things.existing_arcs().end());
    for (const Path &path : paths)
        if (&path != &paths[route])
            arcs.insert(arcs.end(), path.route.arcs.begin(), path.route.arcs.end());
    return arcs;
}

} // namespace

Vector<Closeness::ClosePart> close_parts_of(const HubTrip &trip, Closeness &closeness,
                                            const Paths &paths, Index route) {
    return closeness.close_parts(paths[route].route.arcs, arcs_of_others(trip, paths, route));
}

// Fills the lists of one route.
class Sharing::Lister {
public:
    Lister(HubTrip &trip, const Occupancy &occupancy, Index route, const Risks *risks,
           TripLines *lines, Lists &lists)
        : trip_(trip), occupancy_(occupancy), route_(route), risks_(risks), lines_(lines),
          lists_(lists) {}

    void add_route(const Paths &paths) {
        const TripEdges &edges = trip_.edges;
        HashSet<Place> places; // of the others, until this one has named them
        for (const Arc arc : arcs_of_others(trip_, paths, route_)) {
            trip_.budget.spend();
            places.insert({edges.tail(arc), edges.head(arc)});
        }
        places.erase(edges.places()[0]);
        if (!trip_.things.has_hubs())
            places.erase(trip_.things.ends()[0]);
        for (const Arc arc : paths[route_].route.arcs) {
            trip_.budget.spend();
            add_arc(arc);
            if (places.erase(edges.head(arc)) > 0)
                add_place(edges.head(arc));
        }
    }

    // Those that follow each other are one line.
    void add_close_part(const Closeness::ClosePart &part) {
        if (lines_ == nullptr || drawn_.contains(part.edge))
            return;
        const Vector<double> &values = lists_.values;
        if (std::exchange(is_in_close_part_, true) && values[values.size() - 2] == part.from.x &&
            values.back() == part.from.y)
            return add_point(part.to);
        draw(std::array{part.from, part.to});
    }

private:
    bool is_shared(Thing thing) const {
        return trip_.things.partners(occupancy_, route_, thing) != 0;
    }

    void add_arc(Arc arc) {
        const Thing edge = trip_.things.of_edge(arc);
        const bool is_new = !drawn_.contains(edge);
        bool can_fail = is_shared(edge);
        if (can_fail && is_new)
            lists_.edges.push_back(trip_.edges.id(arc));
        const auto names_before = std::ptrdiff_t(lists_.risks.size());
        trip_.things.for_each_group(arc, [&](Index group, Thing thing) {
            can_fail |= is_shared(thing);
            if (is_shared(thing) && groups_.insert(group).second)
                for (const Index risk : risks_->risks_of(group))
                    lists_.risks.push_back(risks_->name(risk));
        });
        trip_.budget.sort(lists_.risks.begin() + names_before, lists_.risks.end(),
                          std::less<std::string_view>());
        if (can_fail && drawn_.insert(edge).second && lines_ != nullptr)
            draw(lines_->points_of(arc));
    }

    void add_place(Place place) {
        if (!trip_.edges.is_cut(place))
            lists_.nodes.push_back(trip_.edges.network().vertex_ids()[place]);
        if (const std::optional<Coordinate> point =
                lines_ != nullptr ? lines_->point_at(place) : std::nullopt)
            draw({&*point, 1});
    }

    void draw(std::span<const Coordinate> points) {
        if (!points.empty())
            lists_.parts.push_back({KDSP_LINE_SOUND, trip_.edges.network().lines()->system().srid,
                                    false, false, 0, nullptr});
        for (const Coordinate point : points)
            add_point(point);
    }
    void add_point(Coordinate point) {
        trip_.budget.spend();
        lists_.values.insert(lists_.values.end(), {point.x, point.y});
        ++lists_.parts.back().count;
    }

    HubTrip &trip_;
    const Occupancy &occupancy_;
    Index route_;
    const Risks *risks_;
    TripLines *lines_;
    Lists &lists_;
    HashSet<Thing> drawn_; // edges
    HashSet<Index> groups_;
    bool is_in_close_part_ = false;
};

Sharing::Sharing(HubTrip &trip, const Paths &paths, const Risks *risks, Closeness *closeness,
                 TripLines *lines)
    : lists_(paths.size()) {
    const Occupancy occupancy = trip.occupancy_of(paths);
    for (Index route = 0; route < paths.size(); ++route) {
        Lists &lists = lists_[route];
        Lister lister(trip, occupancy, route, risks, lines, lists);
        lister.add_route(paths);
        double close_length = closeness != nullptr ? 0 : NAN;
        if (closeness != nullptr)
            for (const Closeness::ClosePart &part :
                 close_parts_of(trip, *closeness, paths, route)) {
                close_length += part.length;
                lister.add_close_part(part);
            }
        const double *next = lists.values.data();
        for (KdspLine &part : lists.parts)
            part.coordinates = std::exchange(next, next + 2 * std::size_t{part.count});
        routes_.push_back({{lists.edges.data(), lists.edges.size()},
                           {lists.nodes.data(), lists.nodes.size()},
                           lists.risks.data(),
                           lists.risks.size(),
                           close_length,
                           lists.parts.data(),
                           lists.parts.size()});
    }
    view_ = {{}, trip.things.exposure(occupancy), routes_.data(), paths.empty()};
}

} // namespace kdsp
