// What a route pays for the arcs of its trip, and what it has in common with another by them.
#pragma once

#include "kdsp/trip/arcs.hpp"
#include "kdsp/trip/turns.hpp"

namespace kdsp {

// All that the way so far means for where a route may go on, and at what cost.
struct Arrival {
    State state = none; // `none` where nothing lies behind, or there are no restrictions
    Arc arc = none;

    friend bool operator==(const Arrival &, const Arrival &) = default;
};

class TripEdges : public TripArcs {
public:
    enum TurnRule : bool { legal_turns, any_turn };

    TripEdges(const Network &network, std::span<const Waypoint> waypoints,
              std::span<const Index> avoided_edges, Budget &budget, TurnRule rule = legal_turns)
        : TripArcs(network, waypoints, avoided_edges, budget),
          turns_(rule == legal_turns ? TripTurns::of(network, avoided_edges, budget)
                                     : std::nullopt) {}

    // Null if no restriction can be travelled without an avoided edge.
    const TripTurns *turns() const { return turns_ ? &*turns_ : nullptr; }
    // Whether every route's cost is a whole number, summed without rounding.
    bool has_whole_costs() const {
        const Turns *turns = network().turns();
        return pieces().empty() &&
               (turns != nullptr ? turns->has_whole_costs() : network().has_whole_costs());
    }

    // Similarity counts the weights of the keys that two routes share, each key once.
    double overlap_weight(Arc arc) const {
        const std::span<const double> weights = network().overlap_weights();
        return weights.empty() ? cost(arc) : weights[whole(arc)] * share(arc);
    }
    // Below arc_limit().
    Index overlap_key(Arc arc) const {
        return is_piece(arc) ? piece(arc).key : network().directed() ? arc : arc & ~Arc{1};
    }
    // Whether what a route pays for an arc is always that arc's overlap weight.
    bool overlap_is_cost() const {
        return network().overlap_weights().empty() && !(turns_ && turns_->all().has_penalties());
    }

    // Travels an arc that leaves where `at` is. Returns its cost with any penalty, or infinity if
    // that is banned, or turns back other than at a stop.
    double travel(Arrival &at, Arc arc, bool from_stop = false) const {
        return turns_ ? take_turn(at, arc, from_stop) : cost(arc);
    }
    // The same for a list of arcs that leaves a stop, added to `cost` in travel order.
    double travel(Arrival &at, std::span<const Arc> arcs, double cost = 0) const;

private:
    double take_turn(Arrival &at, Arc arc, bool from_stop) const;

    std::optional<TripTurns> turns_;
};

} // namespace kdsp
