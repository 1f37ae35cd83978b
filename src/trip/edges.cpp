#include "kdsp/trip/edges.hpp"

#include "kdsp/runtime/hashed.hpp"
#include "kdsp/runtime/host.hpp"

#include <tuple>

namespace kdsp {

struct TripEdges::PlacedCut : Cut {
    Place place;
};

TripEdges::TripEdges(const Network &network, std::span<const Waypoint> waypoints,
                     std::span<const Index> avoided_edges, Budget &budget)
    : network_(network), turns_(network.turns ? &*network.turns : nullptr),
      first_piece_(2 * Arc(network.edges().size())) {
    for (const Index edge : avoided_edges) {
        budget.spend();
        for (const Arc arc : {2 * edge, 2 * edge + 1})
            if (network.cost(arc) < infinity)
                removed_.push_back(arc);
    }
    budget.sort_unique(removed_);
    if (turns_ != nullptr && !avoided_edges.empty())
        drop_avoided_restrictions(avoided_edges, waypoints.size() > 2, budget);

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

// A restriction on an avoided edge bans nothing, but its beginning can still tell two states apart,
// and so make a via or an arrival at a stop that leaving the edge out would not. Only then does the
// trip get turns of its own.
void TripEdges::drop_avoided_restrictions(std::span<const Index> avoided_edges, bool has_stops,
                                          Budget &budget) {
    HashSet<std::int64_t> ids;
    for (const Index edge : avoided_edges) {
        budget.spend();
        ids.insert(network_.edges()[edge].id);
    }
    const Restrictions &all = turns_->restrictions();
    Vector<Index> kept;
    bool leaves_trace = false;
    for (Index number = 0; number < all.size(); ++number) {
        const std::span<const std::int64_t> path = all.path(number);
        budget.spend(path.size());
        const auto avoided = std::find_if(path.begin(), path.end(),
                                          [&](std::int64_t id) { return ids.contains(id); });
        if (avoided == path.end())
            kept.push_back(number);
        else
            leaves_trace |= avoided - path.begin() >= (has_stops ? 1 : 2);
    }
    if (kept.empty()) {
        turns_ = nullptr;
    } else if (leaves_trace) {
        Restrictions restrictions;
        for (const Index number : kept) {
            budget.spend(all.path(number).size());
            restrictions.add(all.path(number), all.penalty(number));
        }
        turns_ = &own_turns_.emplace(network_, std::move(restrictions), budget);
    }
}

// Returns their cuts by arc, in an order that does not follow the rows', and then along the arc.
Vector<TripEdges::PlacedCut> TripEdges::place_waypoints(std::span<const Waypoint> waypoints,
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

void TripEdges::cut_arc(std::span<const PlacedCut> cuts) {
    const Arc whole = cuts[0].arc;
    const std::size_t first = pieces_.size();
    PlacedCut from{{whole, 0}, network_.tail(whole)};
    for (std::size_t at = 0; at <= cuts.size(); ++at) {
        const PlacedCut to =
            at < cuts.size() ? cuts[at] : PlacedCut{{whole, 1}, network_.head(whole)};
        const double share = at < cuts.size() ? std::max(0.0, to.behind - from.behind) / to.length
                                              : from.ahead / from.length;
        pieces_.push_back(
            {whole, Index(key_limit()), from.place, to.place, from.share, to.share, share});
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

double TripEdges::take_turn(Arrival &at, Arc arc, bool from_stop) const {
    const Arc before = std::exchange(at.arc, arc);
    if (before != none) {
        if (continues(before, arc))
            return cost(arc);
        // Going on round a loop that is cut is no turning back.
        const bool goes_round = is_piece(arc) && whole(before) == whole(arc);
        if (whole(before) / 2 == whole(arc) / 2 && !from_stop && !goes_round)
            return infinity;
    }
    const Turns::Entry entry = turns_->enter(at.state, whole(arc), id(arc));
    at.state = entry.state;
    return cost(arc) + entry.penalty;
}

double TripEdges::travel(Arrival &at, std::span<const Arc> arcs, double cost) const {
    for (const Arc &arc : arcs)
        cost += travel(at, arc, &arc == arcs.data());
    return cost;
}

} // namespace kdsp
