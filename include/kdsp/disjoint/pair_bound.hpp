// A lower bound on two ways from the start to two places, which share nothing that they may not.
//
// Add the flow's duals to the costs of things. Each is paid once at most, so the two ways cost at
// least their distances, less the duals that they can meet. Those are the ones before the farther
// place, unless a way goes on beyond that, which costs it what it gains in distance.
#pragma once

#include "kdsp/disjoint/bounded_tree.hpp"
#include "kdsp/disjoint/exposure_flow.hpp"
#include "kdsp/disjoint/hub_trip.hpp"

namespace kdsp {

class PairBound {
public:
    struct Milestone {
        double distance = infinity; // with the duals; it rises along each of the flow's routes
        double credit = 0;          // for the duals, if this is the farther place
    };

    // For two routes under the ceiling, which share only what is in `allowed`. The duals are their
    // flow's.
    PairBound(HubTrip &trip, std::span<const Dual> duals, std::span<const Thing> allowed,
              double ceiling);

    const Milestone &at(Place place) const { return places_[place]; }
    // Infinite where no such route passes.
    double to(Place one, Place other) const {
        const Milestone &a = at(one);
        const Milestone &b = at(other);
        return a.distance + b.distance - (a.distance > b.distance ? a : b).credit;
    }

private:
    SparseArray<Milestone, 16> places_;
};

} // namespace kdsp
