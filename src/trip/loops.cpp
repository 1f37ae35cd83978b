#include "kdsp/trip/loops.hpp"

#include "kdsp/trip/index_map.hpp"

namespace kdsp {
namespace {

// How a route stands after so many of its arcs. Only the last few of those matter.
Arrival arrival_after(const TripGraph &graph, std::span<const Arc> arcs, Index count,
                      Budget &budget) {
    const TripEdges &edges = graph.edges();
    Index first = count;
    for (Index whole = 0; first > 0 && whole < graph.memory(); budget.spend())
        whole += edges.is_cut(edges.tail(arcs[--first])) ? 0 : 1;
    Arrival arrival = first == 0 ? graph.leg().before : Arrival{};
    edges.travel(arrival, arcs.subspan(first, count - first));
    return arrival;
}

// Leaves out the arcs from `first` up to `second`, and travels on until the route is as it was.
// Returns how many arcs that takes if the shorter route is legal and no dearer, or else `none`.
Index try_without(const TripGraph &graph, std::span<const Arc> arcs, Index first, Index second,
                  Budget &budget) {
    const TripEdges &edges = graph.edges();
    const Arrival before = arrival_after(graph, arcs, first, budget);
    Arrival shorter = before;
    Arrival own = arrival_after(graph, arcs, second, budget);
    double with = 0;
    double without = 0;
    Index shown = second;
    for (; shown < arcs.size() && shorter != own && without < infinity; ++shown) {
        budget.spend();
        without += edges.travel(shorter, arcs[shown], first == 0 && shown == second);
        with += edges.travel(own, arcs[shown]);
    }
    own = before;
    for (Index at = first; at < second && with < without && without < infinity; ++at) {
        budget.spend();
        with += edges.travel(own, arcs[at], at == 0);
    }
    return without <= with ? shown : none;
}

// It works inwards from both ends: a loop that turns back is needless from its outermost place.
Index find_loop(const TripGraph &graph, std::span<const Arc> arcs, bool earliest, Budget &budget) {
    Index shown = none;
    const TripEdges &edges = graph.edges();
    IndexMap last_visits(arcs.size() + 1); // by place: a count of arcs, plus one
    Vector<Index> visits_before(arcs.size() + 1);
    for (Index step = 0; step <= arcs.size() && (earliest || shown == none); ++step) {
        budget.spend();
        const Index count = step % 2 == 0 ? step / 2 : Index(arcs.size()) - step / 2;
        const Place place = count == 0 ? graph.leg().from : edges.head(arcs[count - 1]);
        // A route can only go straight on at a cut, unless it starts there.
        if (edges.is_cut(place) && place != graph.leg().from)
            continue;
        visits_before[count] = std::exchange(last_visits[place], count + 1);
        for (Index visit = visits_before[count]; visit != 0; visit = visits_before[visit - 1]) {
            const auto [first, second] = std::minmax({visit - 1, count});
            if (second < shown && (first == 0 || !edges.is_cut(place)))
                shown = std::min(shown, try_without(graph, arcs, first, second, budget));
        }
    }
    return shown;
}

} // namespace

bool has_needless_loop(const TripGraph &graph, std::span<const Arc> arcs, Budget &budget) {
    return find_loop(graph, arcs, false, budget) != none;
}

Index arcs_to_needless_loop(const TripGraph &graph, std::span<const Arc> arcs, Budget &budget) {
    return find_loop(graph, arcs, true, budget);
}

} // namespace kdsp
