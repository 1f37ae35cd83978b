// Lower bounds on the cost from each vertex of a leg's graph to its end.
//
// They come from the network as it stands: avoided edges, bans and penalties only raise costs.
// Along any link a bound either does not fall, or falls by less than the link's cost, with room to
// spare for rounding. So distance plus bound, as computed, never falls along a path while it is
// within limit().
#pragma once

#include "kdsp/hierarchy/distances.hpp"
#include "kdsp/trip/graph.hpp"

namespace kdsp {

class EndBounds {
public:
    // To the nearest of these places, which ascend.
    EndBounds(const TripGraph &graph, std::span<const Place> ends, Distances &distances);

    double from(Vertex vertex) const { return std::min(uncapped(vertex), cap_); }
    double limit() const { return ruler_.unit() * Ruler::range; }

private:
    double uncapped(Vertex vertex) const {
        if (vertex < ranks_.size())
            return ruler_.unit() * distances_.from_rank(ranks_[vertex], budget_);
        const Place place = graph_.place(vertex);
        if (place != none && !graph_.edges().is_cut(place)) [[likely]]
            return ruler_.unit() * distances_.from(place, budget_);
        return vertex < first_added_ ? by_links(vertex) : added_[vertex - first_added_];
    }
    void aim(std::span<const Place> ends);
    void bound_added(std::span<const Place> ends);
    double by_links(Vertex vertex) const;
    double shaded(double cost) const;

    const TripGraph &graph_;
    std::span<const Rank> ranks_;
    Distances &distances_;
    mutable Budget
        budget_; // only polls, so that a bound never ends a search part-way through a step
    Ruler ruler_;
    Vertex first_added_;   // by the trip
    Vector<double> added_; // their bounds
    double cap_ = infinity;
};

} // namespace kdsp
