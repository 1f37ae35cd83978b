// A lower bound on the sets that obey some decisions, from finding each route on its own.
//
// A decision bars a route from a thing, or *books* it for one: it then counts as a user, wherever
// it goes. So the exposure of the bookings is certain, and each other route pays for coming there
// too. The flow's duals can raise those tolls, as Lagrange multipliers.
#pragma once

#include "kdsp/disjoint/exposure_flow.hpp"
#include "kdsp/disjoint/hub_trip.hpp"

namespace kdsp {

// What is still to be decided.
struct Choice {
    Index route;
    Thing thing;
};

struct Decisions {
    Occupancy booked; // with the existing route
    Occupancy barred;

    bool is_open(Choice choice) const {
        return ((booked.users(choice.thing) | barred.users(choice.thing)) & only(choice.route)) ==
               0;
    }
    // Adds a charge for each thing that the route is barred from.
    void add_bars(Index route, Vector<Charge> &charges) const;
};

struct Relaxed {
    Price bound = no_way; // that, if it reaches the ceiling
    Vector<Index> paths;  // by route
    // What routes pay for, but may meet twice. The bound takes less than those tolls.
    Vector<Choice> underpaid;
};

class Relaxation {
public:
    // It takes the exposure of the duals.
    Relaxation(HubTrip &trip, Index k, Vector<Dual> duals)
        : trip_(trip), k_(k), duals_(std::move(duals)) {
        std::erase_if(duals_, [](Dual dual) { return dual.exposure == 0; });
    }

    Relaxed solve(const Decisions &decisions, Price ceiling);
    void forget() {
        paths_ = Paths();
        known_ = decltype(known_)();
    }
    Paths paths_of(const Relaxed &relaxed) const;
    Vector<Charge> charges_for(const Decisions &decisions, Index route) const;
    // What these routes use, or leave unused, so that their exposure is above what they have paid.
    Vector<Choice> unpaid(const Decisions &decisions, const Paths &paths) const;

private:
    struct Known {
        Index path;  // or `none`,
        Price least; // and then no way has a lower price
    };

    Index find(std::span<const Charge> charges, Price ceiling);
    Price price_of(Index path) const { return {paths_[path].paid, paths_[path].route.cost}; }
    Price add_route(const Decisions &decisions, Price ceiling, Relaxed &relaxed);
    std::int64_t top_up(const Decisions &decisions, Dual dual) const;
    std::int64_t surplus(const Decisions &decisions, Dual dual, std::int64_t users) const;
    std::int64_t least_surplus(const Decisions &decisions, Dual dual) const;

    HubTrip &trip_;
    Index k_;
    Vector<Dual> duals_;
    Paths paths_;
    // By a hash of the charges. A collision, 1 in 10^19 for any two, could give a wrong bound.
    HashMap<std::uint64_t, Known> known_;
};

} // namespace kdsp
