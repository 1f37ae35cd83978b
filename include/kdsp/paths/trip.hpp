// A trip's shared state, for one leg: what the candidate streams and the solvers all work on.
#pragma once

#include "kdsp/paths/footprint.hpp"
#include "kdsp/search/ellipse.hpp"

namespace kdsp {

struct Trip {
    Trip(const TripGraph &leg_graph, Workspace &workspace, const KdspQuery &query, Budget &limits)
        : graph(leg_graph), budget(limits), k(std::size_t(query.k)),
          ellipse(graph, workspace, budget), rules(graph, query, ellipse.shortest_cost(), budget),
          line(graph.edges(), graph.weight_is_cost(), workspace.line_position, budget) {}

    // No search need look beyond this cost.
    double reach() const { return rules.max_cost() * (1 + rounding); }

    const TripGraph &graph;
    Budget &budget;
    std::size_t k; // the routes to look for: the query's k, or fewer if no more can exist
    Ellipse ellipse;
    Rules rules;
    ArcLine line;
};

} // namespace kdsp
