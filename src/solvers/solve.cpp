#include "kdsp/solvers/solve.hpp"

#include "kdsp/solvers/stops.hpp"

namespace kdsp {

Vector<Index> avoided_edges(const Network &network, Workspace &workspace, const KdspQuery &query,
                            Budget &budget) {
    Vector<std::int64_t> ids(query.avoid.ids, query.avoid.ids + query.avoid.count);
    if (ids.empty())
        return {};
    if (!workspace.edges_by_id)
        workspace.edges_by_id.emplace(network.edges(), budget);
    budget.sort(ids.begin(), ids.end(), std::less{});
    ids.erase(std::unique(ids.begin(), ids.end()), ids.end());
    Vector<Index> edges;
    for (const std::int64_t id : ids) {
        budget.spend();
        workspace.edges_by_id->for_each(id, budget, [&](Index edge) { edges.push_back(edge); });
    }
    budget.sort(edges.begin(), edges.end(), std::less{});
    return edges;
}

Answer solve(const Network &network, Workspace &workspace, const KdspQuery &query) {
    Vector<Waypoint> waypoints;
    waypoints.reserve(query.via.count + 2);
    waypoints.push_back({network.find_vertex(query.start_vid), {}});
    for (const std::int64_t id : std::span(query.via.ids, query.via.count))
        waypoints.push_back({network.find_vertex(id), {}});
    waypoints.push_back({network.find_vertex(query.end_vid), {}});
    Budget budget;
    return solve(network, workspace, query, waypoints,
                 avoided_edges(network, workspace, query, budget));
}

Answer solve(const Network &network, Workspace &workspace, const KdspQuery &query,
             std::span<const Waypoint> waypoints, std::span<const Index> avoided) {
    check_method(network, query, waypoints.size() - 2);
    if (query.k == 0)
        return {};
    const auto nowhere = std::find(waypoints.begin(), waypoints.end(), Waypoint{});
    if (nowhere != waypoints.end())
        return Answer::without_route(std::max(0, std::int32_t(nowhere - waypoints.begin()) - 1));

    Budget budget(query.time_limit, query.step_limit);
    const TripEdges edges(network, waypoints, avoided, budget);
    const std::span<const Place> places = edges.places();
    if (std::adjacent_find(places.begin(), places.end(), std::not_equal_to{}) == places.end())
        return {};
    Solution solution = places.size() == 2
                            ? solve_leg(edges, {places[0], places[1]}, workspace, query, budget)
                            : solve_through_stops(edges, workspace, query, budget);
    if (solution.routes.empty())
        return Answer::without_route(solution.failed_leg);
    budget.enforce(infinity);
    return {edges, std::move(solution), query, workspace, budget};
}

} // namespace kdsp
