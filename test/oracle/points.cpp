// Asks the core for a trip between points, as cuts through the arcs of its network.
#include "points.hpp"

#include "subject.hpp"

#include "kdsp/network/builder.hpp"
#include "kdsp/runtime/host.hpp"
#include "kdsp/solvers/solve.hpp"

namespace oracle {

kdsp::Network build(const Case &input, kdsp::Budget &budget) {
    kdsp::NetworkBuilder builder(input.directed);
    builder.add(input.rows, budget);
    builder.add_overlap_weights(input.weights, budget);
    for (const auto &[path, cost] : input.restrictions)
        builder.add_restriction(path, cost);
    return builder.finish(budget);
}

kdsp::Waypoint waypoint_of(const Case &input, const kdsp::Network &network, std::int64_t vid) {
    kdsp::Waypoint waypoint{network.find_vertex(vid), {}};
    for (const Point &point : input.points) {
        const KdspEdge &row = input.rows[point.row];
        // The row may have been merged into another.
        for (kdsp::Arc arc = 0; point.vid == vid && arc < 2 * network.edges().size(); ++arc) {
            if (network.edges()[arc / 2].id != row.id ||
                network.tail(arc) != network.find_vertex(row.source) ||
                network.head(arc) != network.find_vertex(row.target) ||
                (row.source == row.target && arc % 2 == 1))
                continue;
            for (const kdsp::Cut cut : {kdsp::Cut{arc, point.share}, {arc ^ 1, 1 - point.share}})
                if (network.cost(cut.arc) < infinity)
                    waypoint.cuts.push_back(cut);
        }
    }
    return waypoint;
}

Answer solve_between_points(const Case &input) try {
    kdsp::Budget budget;
    const kdsp::Network network = build(input, budget);
    kdsp::Vector<kdsp::Waypoint> waypoints;
    for (const std::int64_t vid : input.query.waypoints())
        waypoints.push_back(waypoint_of(input, network, vid));
    kdsp::Workspace workspace;
    const KdspQuery query = view_of(input.query);
    const kdsp::Answer raw = kdsp::solve(
        network, workspace, query,
        {waypoints, kdsp::open_edges_with_ids(network, workspace, query.avoid, budget)});
    Answer answer = copy_of(raw.view());
    for (std::size_t number = 0; number < answer.routes.size(); ++number)
        for (std::size_t step = 0; step < answer.routes[number].edges.size(); ++step) {
            const kdsp::Passage passage = raw.passage(raw.view().routes[number], step);
            answer.routes[number].passages.push_back(
                {network.vertex_ids()[network.tail(passage.arc)], passage.arc % 2 == 1,
                 passage.from, passage.to});
        }
    return answer;
} catch (const kdsp::Failure &failure) {
    throw CoreError(failure.code, failure.message);
}

} // namespace oracle
