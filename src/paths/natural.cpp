#include "kdsp/paths/natural.hpp"

#include "kdsp/trip/index_map.hpp"

namespace kdsp {
namespace {

constexpr double horizon_growth = 1.04;

} // namespace

NaturalPaths::NaturalPaths(Trip &trip, double local_optimality)
    : Candidates(trip, horizon_growth), ellipse_(trip.ellipse), tree_runs_(trip),
      local_optimality_(ellipse_, local_optimality * ellipse_.shortest_cost(), trip.budget) {}

double NaturalPaths::next_cost() const {
    if (next_via_ == 0)
        return ellipse_.shortest_cost();
    return next_via_ < ellipse_.size() ? ellipse_.via_cost(next_via_) : ellipse_.frontier();
}

void NaturalPaths::step() {
    const Node via = next_via_++;
    // The last node of a plateau stands for it. That of the shortest path is the end.
    if (const Node next = ellipse_.half(backward, via).parent;
        next != none &&
        (ellipse_.half(forward, next).parent == via || ellipse_.half(forward, via).parent == next))
        return;
    if (!local_optimality_.fails_by_trees(via))
        offer(ellipse_.via_cost(via), via);
}

void NaturalPaths::lay_out(Index via, Array<Run> &runs) {
    for (const Side side : both_sides)
        tree_runs_.append(side, via, runs);
}

Vector<Arc> NaturalPaths::trace(Index via) const {
    Vector<Arc> arcs;
    ellipse_.append_half(forward, via, arcs);
    std::reverse(arcs.begin(), arcs.end());
    ellipse_.append_half(backward, via, arcs);
    return arcs;
}

bool NaturalPaths::qualifies(Index via) {
    return local_optimality_.holds(via) && is_simple(via);
}

bool NaturalPaths::is_simple(Node via) const {
    Array<Node> nodes;
    for (const Side side : both_sides)
        for (Node at = via; (at = ellipse_.half(side, at).parent) != none;) {
            trip().budget.spend();
            nodes.push_back(at);
        }
    IndexMap visits(nodes.size());
    trip().budget.spend_time(nodes.size());
    return std::all_of(nodes.begin(), nodes.end(), [&](Node node) { return ++visits[node] == 1; });
}

} // namespace kdsp
