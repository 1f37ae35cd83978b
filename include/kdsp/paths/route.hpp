// A route as a list of arcs, and the rules that a set of routes must obey.
#pragma once

#include "kdsp/core.h"
#include "kdsp/paths/similarity.hpp"
#include "kdsp/trip/loops.hpp"

namespace kdsp {

struct Route {
    // A simple path of a leg's graph.
    Route(const TripGraph &graph, Vector<Arc> path);
    // Any walk, with what it costs.
    Route(const TripEdges &edges, Vector<Arc> walk, double walk_cost);

    Vector<Arc> arcs; // without fillers
    double cost;      // with penalties, summed in travel order
    double weight;    // of its overlap keys, each once
};

using Routes = Vector<Route>;

double total_cost(const Routes &routes);
// As an answer lists them: by cost, then by edge ids.
bool is_listed_before(const TripEdges &edges, const Route &a, const Route &b, Budget &budget);
void sort_routes(const TripEdges &edges, Routes &routes, Budget &budget);

double similarity_of(const TripEdges &edges, const Similarity &similarity, const Route &a,
                     const Route &b, Budget &budget);

// The last word on what is allowed. Solvers work with faster sums that round differently, and
// ask here when those are too close to call.
class Rules {
public:
    Rules(const TripGraph &graph, const KdspQuery &query, double shortest_cost, Budget &budget);

    const Similarity &similarity() const { return similarity_; }
    // The highest cost that max_stretch allows.
    double max_cost() const { return max_cost_; }

    bool dissimilar(const Route &a, const Route &b) const {
        return similarity_.accepts(similarity_of(graph_.edges(), similarity_, a, b, budget_));
    }
    // Whether a route can pass a place twice.
    bool allows_loops() const { return graph_.has_states(); }
    // A simple path of the graph that has one is no route.
    bool has_needless_loop(std::span<const Arc> arcs) const {
        return allows_loops() && kdsp::has_needless_loop(graph_, arcs, budget_);
    }
    // Whether a route may join the others: max_stretch, no needless loop, and the paper's
    // Condition A (Section 3.2).
    bool admits(const Route &route, std::span<const Route> others) const;
    bool admits_all(const Routes &routes) const;

private:
    const TripGraph &graph_;
    Budget &budget_;
    Similarity similarity_;
    double max_cost_;
};

} // namespace kdsp
