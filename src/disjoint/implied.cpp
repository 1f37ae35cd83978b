#include "kdsp/disjoint/implied.hpp"

namespace kdsp {

Implied implied_by(Thing thing, const TripEdges &edges, Things &things, Budget &budget) {
    Implied implied{{thing}, {}};
    HashSet<Thing> seen;
    Vector<Place> waiting;
    const auto use_edge = [&](Thing edge) {
        if (!seen.insert(edge).second)
            return;
        things.add_things_of(2 * edge, implied.used);
        implied.used.push_back(things.of_place(edges.tail(2 * edge)));
        waiting.insert(waiting.end(), {edges.tail(2 * edge), edges.head(2 * edge)});
    };
    if (things.is_edge(thing))
        use_edge(thing);
    else if (const Place place = things.place_of(thing); place != none)
        waiting.push_back(place);

    while (!waiting.empty()) {
        const Place place = waiting.back();
        waiting.pop_back();
        Vector<Thing> incident;
        bool is_plain = !edges.is_cut(place);
        for (const Side side : both_sides)
            if (is_plain)
                edges.network().for_each_arc(side, place, [&](Arc arc) {
                    budget.spend();
                    incident.push_back(things.of_edge(arc));
                    is_plain &= !edges.is_removed(arc);
                });
        budget.sort_unique(incident);
        const bool is_end = std::ranges::binary_search(things.ends(), place);
        if (place == edges.places()[0] || (is_end && !things.has_hubs()))
            std::ranges::copy_if(incident, std::back_inserter(implied.unused),
                                 [&](Thing edge) { return !seen.contains(edge); });
        else if (is_plain && !is_end && incident.size() == 2)
            std::ranges::for_each(incident, use_edge);
    }
    std::erase(implied.used, none);
    budget.sort_unique(implied.used);
    return implied;
}

} // namespace kdsp
