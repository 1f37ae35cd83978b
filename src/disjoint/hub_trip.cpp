#include "kdsp/disjoint/hub_trip.hpp"

#include "kdsp/runtime/tolerances.hpp"
#include "kdsp/trip/index_map.hpp"

namespace kdsp {

HubTrip::HubTrip(const TripEdges &trip_edges, const TripEdges *without_turns,
                 const KdspQuery &query, const KdspDisjoint &asked, bool has_hubs,
                 Workspace &workspace, Budget &limits)
    : edges(trip_edges), budget(limits), things(edges, asked, has_hubs, workspace, budget),
      graph(edges, things, workspace, budget), search(graph, things, budget), tolls(things, budget),
      shortest(search.find(tolls)) {
    if (shortest && without_turns != nullptr)
        graph_without_turns.emplace(*without_turns, things, workspace, budget);
    if (shortest)
        search.set_max_cost(
            rules.emplace(graph.graph(), query, shortest->route.cost, budget).max_cost());
}

Occupancy HubTrip::occupancy_of(std::span<const Path> paths, RouteSet left_out) {
    Occupancy occupancy;
    occupancy.add(things.existing(), existing_route, budget);
    for (Index route = 0; route < paths.size(); ++route)
        if ((left_out & only(route)) == 0)
            occupancy.add(paths[route].things, route, budget);
    return occupancy;
}

Price HubTrip::price_of(std::span<const Path> paths) {
    Price price{things.exposure(occupancy_of(paths))};
    for (const Path &path : paths)
        price.cost += path.route.cost;
    return price;
}

Vector<Charge> HubTrip::charges_for(const Occupancy &occupancy, Index route) {
    Vector<Charge> charges;
    const auto add = [&](Thing thing, RouteSet partners) {
        if (partners != 0)
            charges.push_back({thing, std::popcount(partners) * things.weight(thing)});
    };
    Vector<Thing> parts;
    for (const Occupancy::Use use : occupancy.uses()) {
        budget.spend();
        const std::span<const Thing> own = things.parts_with(use.thing);
        parts.insert(parts.end(), own.begin(), own.end());
        add(use.thing, own.empty() && (use.users & only(route)) == 0 ? use.users : 0);
    }
    budget.sort_unique(parts);
    for (const Thing part : parts)
        add(part, things.new_partners(occupancy, route, part));
    return charges;
}

void HubTrip::charge(std::span<const Charge> charges) {
    tolls.clear();
    for (const Charge one : charges)
        tolls.charge(one.thing, one.exposure);
}

void HubTrip::charge_for_existing() {
    Vector<Charge> charges = charges_for(occupancy_of({}), 0);
    std::erase_if(charges, [this](Charge one) { return things.is_risk(one.thing); });
    charge(charges);
}

// A sweep can make a loop, and an end on a cut has a vertex for each direction.
bool HubTrip::admits(const Path &path) const {
    const Vector<Arc> &arcs = path.route.arcs;
    IndexMap visits(arcs.size());
    budget.spend(arcs.size());
    for (const Arc arc : arcs)
        if (const Place place = edges.head(arc);
            ++visits[place] > 1 && (!rules->allows_loops() || place == edges.head(arcs.back())))
            return false;
    return visits.find(edges.places()[0]) == nullptr && path.route.cost < infinity &&
           rules->admits(path.route, {});
}

Price BestSet::offer(const Paths &paths) {
    const Price price = trip_.price_of(paths);
    if (price < ceiling() &&
        std::ranges::all_of(paths, [&](const Path &path) { return trip_.admits(path); })) {
        paths_ = Paths(paths);
        price_ = price;
    }
    return price;
}

Price BestSet::ceiling() const {
    return {price_.exposure, price_.cost * (1 - rounding)};
}

} // namespace kdsp
