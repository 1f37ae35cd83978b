// One query's shared state: what the candidate streams and the solvers all work on.
#pragma once

#include "kdsp/paths/footprint.hpp"
#include "kdsp/search/ellipse.hpp"

namespace kdsp {

struct Trip {
    Trip(const Graph &network, Workspace &workspace, const KdspQuery &query, Vertex start,
         Vertex end, Budget &limits)
        : graph(network), budget(limits), k(std::size_t(query.k)),
          ellipse(graph, workspace, start, end, budget),
          rules(graph, query, ellipse.shortest_cost(), budget),
          line(graph, workspace.line_position, budget) {}

    // No search need look beyond this cost.
    double reach() const { return rules.max_cost() * (1 + rounding); }

    const Graph &graph;
    Budget &budget;
    std::size_t k; // the routes to look for: the query's k, or fewer if no more can exist
    Ellipse ellipse;
    Rules rules;
    ArcLine line;
};

} // namespace kdsp
