#include "kdsp/trip/arcs.hpp"

#include "kdsp/runtime/host.hpp"

#include <tuple>

namespace kdsp {

struct TripArcs::PlacedCut : Cut {
    Place place;
};

TripArcs::TripArcs(const Network &network, std::span<const Waypoint> waypoints,
                   std::span<const Index> avoided_edges, Budget &budget)
    : network_(network), first_piece_(2 * Arc(network.edges().size())) {
    for (const Index edge : avoided_edges) {
        budget.spend();
        for (const Arc arc : {2 * edge, 2 * edge + 1})
            if (network.cost(arc) < infinity)
                removed_.push_back(arc);
    }
    budget.sort_unique(removed_);

    const Vector<PlacedCut> cuts = place_waypoints(waypoints, budget);
    if (cuts.size() > max_edges / 4)
        throw Failure{KDSP_TOO_LARGE, "too many edges pass through the points"};
    for (auto first = cuts.begin(), last = first; first != cuts.end(); first = last) {
        last = std::find_if(first, cuts.end(), [&](auto &cut) { return cut.arc != first->arc; });
        budget.spend(std::size_t(last - first));
        cut_arc({first, last});
    }
    if (!cuts.empty())
        budget.sort_unique(removed_);
}

// Returns their cuts by arc, in an order that does not follow the rows', and then along the arc.
Vector<TripArcs::PlacedCut> TripArcs::place_waypoints(std::span<const Waypoint> waypoints,
                                                      Budget &budget) {
    Vector<PlacedCut> cuts;
    auto next_place = Place(network_.vertex_ids().size());
    for (const Waypoint &waypoint : waypoints) {
        const auto first_equal = std::find(waypoints.begin(), waypoints.end(), waypoint);
        budget.spend(places_.size() * waypoint.cuts.size());
        if (&*first_equal != &waypoint) {
            places_.push_back(places_[std::size_t(first_equal - waypoints.begin())]);
            continue;
        }
        places_.push_back(waypoint.vertex != none ? waypoint.vertex : next_place++);
        for (Cut cut : waypoint.cuts) {
            budget.spend();
            if (!network_.directed() && cut.arc % 2 == 1)
                cut = {cut.arc ^ 1, 1 - cut.share, cut.ahead, cut.behind, cut.length};
            if (network_.cost(cut.arc) < infinity && !is_removed(cut.arc))
                cuts.push_back({cut, places_.back()});
        }
    }
    const auto by = [this](auto then) {
        return [this, then](const PlacedCut &a, const PlacedCut &b) {
            const Edge &one = network_.edges()[a.arc / 2];
            const Edge &other = network_.edges()[b.arc / 2];
            return a.arc != b.arc
                       ? std::tie(one.ends, one.id, a.arc) < std::tie(other.ends, other.id, b.arc)
                       : then(a) < then(b);
        };
    };
    // A waypoint cuts an arc once.
    budget.sort(cuts.begin(), cuts.end(),
                by([](const PlacedCut &cut) { return std::pair(cut.place, cut.share); }));
    cuts.erase(std::unique(cuts.begin(), cuts.end(),
                           [](auto &a, auto &b) { return a.arc == b.arc && a.place == b.place; }),
               cuts.end());
    budget.sort(cuts.begin(), cuts.end(),
                by([](const PlacedCut &cut) { return std::pair(cut.share, cut.place); }));
    return cuts;
}

void TripArcs::cut_arc(std::span<const PlacedCut> cuts) {
    const Arc whole = cuts[0].arc;
    const std::size_t first = pieces_.size();
    PlacedCut from{{whole, 0}, network_.tail(whole)};
    for (std::size_t at = 0; at <= cuts.size(); ++at) {
        const PlacedCut to =
            at < cuts.size() ? cuts[at] : PlacedCut{{whole, 1}, network_.head(whole)};
        const double share = at < cuts.size() ? std::max(0.0, to.behind - from.behind) / to.length
                                              : from.ahead / from.length;
        pieces_.push_back(
            {whole, Index(arc_limit()), from.place, to.place, from.share, to.share, share});
        from = to;
    }
    removed_.push_back(whole);
    if (network_.directed())
        return;
    for (std::size_t at = pieces_.size(); at-- > first;) {
        const Piece twin = pieces_[at];
        pieces_.push_back(
            {whole ^ 1, twin.key, twin.head, twin.tail, 1 - twin.to, 1 - twin.from, twin.share});
    }
    removed_.push_back(whole ^ 1);
}

} // namespace kdsp
