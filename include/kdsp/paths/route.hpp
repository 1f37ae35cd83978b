// A route as a list of arcs, and the rules that a set of routes must obey.
#pragma once

#include "kdsp/core.h"
#include "kdsp/graph/graph.hpp"
#include "kdsp/paths/similarity.hpp"

namespace kdsp {

struct Route {
    Route(const Graph &graph, Vector<Arc> path);

    Vector<Arc> arcs; // without fillers
    double cost = 0;  // summed in travel order
};

using Routes = Vector<Route>;

double total_cost(const Routes &routes);

// The last word on what is allowed. Solvers work with faster sums that round differently, and
// ask here when those are too close to call.
class Rules {
public:
    Rules(const Graph &graph, const KdspQuery &query, double shortest_cost, Budget &budget);

    const Similarity &similarity() const { return similarity_; }
    // The highest cost that max_stretch allows.
    double max_cost() const { return max_cost_; }

    double similarity_of(const Route &a, const Route &b) const;
    bool dissimilar(const Route &a, const Route &b) const {
        return similarity_.accepts(similarity_of(a, b));
    }
    // Whether a route may join the others: max_stretch, and the paper's Condition A (Section 3.2).
    bool admits(const Route &route, std::span<const Route> others) const;
    bool admits_all(const Routes &routes) const;

private:
    const Graph &graph_;
    Budget &budget_;
    Similarity similarity_;
    double max_cost_;
};

} // namespace kdsp
