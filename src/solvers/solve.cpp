#include "kdsp/solvers/solve.hpp"

#include "kdsp/solvers/stops.hpp"

namespace kdsp {

Waypoints waypoints_of(const Network &network, Workspace &workspace, const KdspQuery &query) {
    Vector<Waypoint> waypoints;
    waypoints.reserve(query.via.count + 2);
    waypoints.push_back({network.find_vertex(query.start_vid), {}});
    for (const std::int64_t id : std::span(query.via.ids, query.via.count))
        waypoints.push_back({network.find_vertex(id), {}});
    waypoints.push_back({network.find_vertex(query.end_vid), {}});
    Budget budget;
    return {std::move(waypoints), open_edges_with_ids(network, workspace, query.avoid, budget)};
}

Answer solve(const Network &network, Workspace &workspace, const KdspQuery &query,
             const Waypoints &given) {
    const Vector<Waypoint> &waypoints = given.places;
    check_method(network, query, waypoints.size() - 2);
    if (query.k == 0)
        return {};
    const auto nowhere = std::find(waypoints.begin(), waypoints.end(), Waypoint{});
    if (nowhere != waypoints.end())
        return Answer::without_route(std::max(0, std::int32_t(nowhere - waypoints.begin()) - 1));

    Budget budget(query.time_limit, query.step_limit);
    const TripEdges edges(network, waypoints, given.avoided, budget);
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
