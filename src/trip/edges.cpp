#include "kdsp/trip/edges.hpp"

namespace kdsp {

double TripEdges::take_turn(Arrival &at, Arc arc, bool from_stop) const {
    const Arc before = std::exchange(at.arc, arc);
    if (before != none) {
        if (continues(before, arc))
            return cost(arc);
        // Going on round a loop that is cut is no turning back.
        const bool goes_round = is_piece(arc) && whole(before) == whole(arc);
        if (whole(before) / 2 == whole(arc) / 2 && !from_stop && !goes_round)
            return infinity;
    }
    const Turns::Entry entry = turns_->enter(at.state, whole(arc), id(arc));
    at.state = entry.state;
    return cost(arc) + entry.penalty;
}

double TripEdges::travel(Arrival &at, std::span<const Arc> arcs, double cost) const {
    for (const Arc &arc : arcs)
        cost += travel(at, arc, &arc == arcs.data());
    return cost;
}

} // namespace kdsp
