#include "kdsp/trip/loops.hpp"

#include "kdsp/trip/index_map.hpp"

namespace kdsp {
namespace {

// Where a route stands after some of its arcs.
struct Position {
    Arrival arrival;
    double cost;         // of the last arc, with its penalty
    Index earlier_visit; // to the same place, plus one
};

// Leaves out the arcs between two positions, and travels on until the route is as it was.
// Returns where that is, or `none` if the shorter route is illegal or dearer.
Index try_without(const TripEdges &edges, std::span<const Arc> arcs,
                  const Vector<Position> &positions, Index first, Index second, Budget &budget) {
    double with = 0;
    double without = 0;
    Arrival arrival = positions[first].arrival;
    Index at = second;
    for (; at < arcs.size() && arrival != positions[at].arrival && without < infinity; ++at) {
        budget.spend();
        without += edges.travel(arrival, arcs[at], first == 0 && at == second);
        with += positions[at + 1].cost;
    }
    for (Index left_out = first; left_out < second && with < without && without < infinity;) {
        budget.spend();
        with += positions[++left_out].cost;
    }
    return without <= with ? at : none;
}

} // namespace

Index find_needless_loop(const TripGraph &graph, std::span<const Arc> arcs, Budget &budget) {
    if (!graph.has_states())
        return none;
    const TripEdges &edges = graph.edges();
    Vector<Position> positions{{graph.leg().before, 0, 0}};
    positions.reserve(arcs.size() + 1);
    IndexMap last_visits(arcs.size() + 1);
    last_visits[graph.leg().from] = 1;
    for (const Arc arc : arcs) {
        budget.spend();
        Position next{positions.back().arrival, 0, 0};
        next.cost = edges.travel(next.arrival, arc, positions.size() == 1);
        // A route can only go straight on at a cut, unless it starts there.
        if (const Place place = edges.head(arc); !edges.is_cut(place))
            next.earlier_visit = std::exchange(last_visits[place], Index(positions.size() + 1));
        else if (place == graph.leg().from)
            next.earlier_visit = 1;
        positions.push_back(next);
    }

    Index shown = none;
    for (Index second = 1; second < positions.size() && second < shown; ++second)
        for (Index visit = positions[second].earlier_visit; visit != 0;
             visit = positions[visit - 1].earlier_visit)
            shown = std::min(shown, try_without(edges, arcs, positions, visit - 1, second, budget));
    return shown;
}

} // namespace kdsp
