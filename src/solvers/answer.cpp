#include "kdsp/solvers/answer.hpp"

#include "kdsp/paths/footprint.hpp"
#include "kdsp/trip/index_map.hpp"

namespace kdsp {
namespace {

// The path-size term of Ben-Akiva and Bierlaire's logit model. In a route that weighs nothing,
// all edges count alike.
Vector<double> path_sizes(const TripEdges &edges, const Routes &routes, std::size_t arcs,
                          Budget &budget) {
    // For each key, how many routes use it, and above that the last pass that met it.
    constexpr Index pass_unit = 1 << 16;
    IndexMap uses(std::min(arcs, edges.arc_limit()));
    Index pass = 0;
    const auto for_each_key = [&](const Route &route, auto visit) {
        ++pass;
        for (const Arc arc : route.arcs) {
            budget.spend();
            if (Index &use = uses[edges.overlap_key(arc)]; use / pass_unit != pass)
                visit(arc, use = pass * pass_unit + use % pass_unit);
        }
    };
    for (const Route &route : routes)
        for_each_key(route, [](Arc /*arc*/, Index &use) { ++use; });
    Vector<double> sizes;
    for (const Route &route : routes) {
        double own = 0;
        double all = 0;
        for_each_key(route, [&](Arc arc, Index use) {
            const double weight = route.weight > 0 ? edges.overlap_weight(arc) : 1;
            own += weight / (use % pass_unit);
            all += weight;
        });
        sizes.push_back(own / all);
    }
    return sizes;
}

} // namespace

Answer::Answer(const TripEdges &edges, Solution solution, const KdspQuery &query,
               Workspace &workspace, Budget &budget)
    : status_(solution.status), gap_(solution.gap) {
    Routes &routes = solution.routes;
    sort_routes(edges, routes, budget);
    const Vector<double> similarities = max_similarities(
        edges, Similarity(query.measure, query.theta), routes, workspace.line_position, budget);
    std::size_t arcs = 0;
    for (const Route &route : routes)
        arcs += route.arcs.size();
    const Vector<double> sizes =
        query.wants_path_size ? path_sizes(edges, routes, arcs, budget) : Vector<double>();

    // The routes point into these, so they must not move.
    nodes_.reserve(arcs + routes.size());
    edges_.reserve(arcs);
    costs_.reserve(arcs);
    arcs_.reserve(arcs);
    const double shortest = solution.shortest->cost;
    for (const Route &route : routes) {
        const std::size_t number = routes_.size();
        routes_.push_back({route.cost, route.cost > shortest ? route.cost / shortest : 1,
                           similarities[number], sizes.empty() ? 0 : sizes[number], 0, nodes_.end(),
                           edges_.end(), costs_.end()});
        append(edges, route, budget);
        routes_.back().length = std::size_t(edges_.end() - routes_.back().edges);
    }
}

// The pieces of an arc that follow each other are one step.
void Answer::append(const TripEdges &edges, const Route &route, Budget &budget) {
    const Network &network = edges.network();
    nodes_.push_back(network.vertex_ids()[network.tail(edges.whole(route.arcs[0]))]);
    Arrival arrival;
    Arc before = none;
    for (const Arc arc : route.arcs) {
        budget.spend();
        // The route is known to turn back only at stops.
        const double cost = edges.travel(arrival, arc, true);
        if (const Arc last = std::exchange(before, arc);
            last != none && edges.continues(last, arc)) {
            costs_.back() += cost;
            shares_.back()[1] = edges.piece(arc).to;
            continue;
        }
        arcs_.push_back(edges.whole(arc));
        nodes_.push_back(network.vertex_ids()[network.head(arcs_.back())]);
        edges_.push_back(edges.id(arc));
        costs_.push_back(cost);
        if (edges.is_piece(arc))
            shares_.push_back({edges.piece(arc).from, edges.piece(arc).to});
        else if (!edges.pieces().empty())
            shares_.push_back({0, 1});
    }
}

Passage Answer::passage(const KdspRoute &route, std::size_t step) const {
    const std::size_t at = std::size_t(route.edges - edges_.data()) + step;
    return shares_.empty() ? Passage{arcs_[at], 0, 1}
                           : Passage{arcs_[at], shares_[at][0], shares_[at][1]};
}

} // namespace kdsp
