// Rules out paths that cannot be in a set better than the best known, by their reduced cost.
//
// The optimal flow under a multiplier (see flow_bound.hpp) has dual prices: one on each arc that
// it uses, such that its own paths are the shortest with them. A set that holds a path dearer
// than those by d at these prices has a Lagrangian cost at least d above the flow's. A better valid
// set has only so much room above it.
#pragma once

#include "kdsp/paths/trip.hpp"
#include "kdsp/search/flow.hpp"

namespace kdsp {

class ReducedCosts {
public:
    // `best` has k routes, and may get better while this lives.
    ReducedCosts(Trip &trip, double multiplier, const Routes &best);

    // The cost of a link out of a vertex, with its dual price.
    double price(Vertex tail, const Link &link) const { return link.cost + flow_.dual(tail, link); }
    // The least price from a vertex to the end; infinite if no useful path passes there.
    double price_to_end(Vertex vertex) const {
        const Node node = trip_.ellipse.find(vertex);
        return node < to_end_.size() ? to_end_[node] : infinity;
    }
    // The highest price of a useful path.
    double limit() const { return total_cost(best_) * inflation_ - others_; }

private:
    const Trip &trip_;
    const Routes &best_;
    Flow flow_;
    double inflation_; // the most that a valid set's cost grows by the priced overlap
    double others_;    // the flow's Lagrangian cost, less the price of one path
    Array<double> to_end_;
};

} // namespace kdsp
