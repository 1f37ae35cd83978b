// What the searches for one trip's disjoint routes work on, and the best set that they have found.
#pragma once

#include "kdsp/disjoint/route_search.hpp"

namespace kdsp {

using Paths = Vector<Path>;

struct Charge {
    Thing thing;
    std::int64_t exposure;
};

class HubTrip {
public:
    // The second edges are the first without their turns, if they have any.
    HubTrip(const TripEdges &trip_edges, const TripEdges *without_turns, const KdspQuery &query,
            const KdspDisjoint &asked, bool has_hubs, Workspace &workspace, Budget &limits);

    HubGraph &flow_graph() { return graph_without_turns ? *graph_without_turns : graph; }
    // That of the existing route and of these, but for those that are left out.
    Occupancy occupancy_of(std::span<const Path> paths, RouteSet left_out = 0);
    Price price_of(std::span<const Path> paths);
    // What each thing would add to that exposure if a route took it on, where that is above 0.
    Vector<Charge> charges_for(const Occupancy &occupancy, Index route);
    // Replaces the tolls.
    void charge(std::span<const Charge> charges);
    // With those that a flow can pay for the existing route.
    void charge_for_existing();
    bool admits(const Path &path) const;

    const TripEdges &edges;
    Budget &budget;
    Things things;
    HubGraph graph;
    std::optional<HubGraph> graph_without_turns;
    RouteSearch search;
    Tolls tolls;
    // Neither if there is no route.
    std::optional<Path> shortest;
    std::optional<Rules> rules;
};

class BestSet {
public:
    // A strict one takes no set that has exposure.
    BestSet(HubTrip &trip, bool is_strict)
        : trip_(trip), price_(is_strict ? least_with_exposure : no_way) {}

    // Returns its price, whether it is kept or not.
    Price offer(const Paths &paths);
    const Paths &paths() const { return paths_; }
    Price price() const { return price_; }
    // A set is better only if it is below this.
    Price ceiling() const;

private:
    HubTrip &trip_;
    Paths paths_;
    Price price_;
};

} // namespace kdsp
