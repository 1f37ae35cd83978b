// Trips with fewer than k routes end soon, and what makes them end changes no answer.
#include "points.hpp"
#include "property.hpp"

#include "kdsp/paths/single_via.hpp"
#include "kdsp/solvers/solve.hpp"
#include "kdsp/trip/loops.hpp"

#include <random>
#include <set>

namespace oracle {
namespace {

// Vertices of the grid that city() makes. A trip's own are negative.
constexpr std::int64_t centre = 1830;
constexpr std::int64_t corner = 0;

// A trip from -1 to -2 over these one-way streets beside a grid.
Case city(int side, std::initializer_list<std::array<std::int64_t, 3>> streets) {
    Case input = grid(side);
    input.directed = true;
    for (const auto &[from, to, cost] : streets)
        input.rows.push_back({-std::int64_t(input.rows.size()), from, to, double(cost), -1});
    input.query = {-1, -2};
    return input;
}

// A ban far from the trip, so that its vertices are states.
Case restricted(Case input) {
    for (const KdspEdge &row : input.rows)
        if (row.source == input.rows[0].target)
            input.restrictions.push_back({{input.rows[0].id, row.id}});
    return input;
}

void expect_routes(Case input, std::size_t count, std::uint64_t steps_per_edge) {
    for (const KdspMethod method : {KDSP_SSVP_GREEDY, KDSP_SSVP_DML}) {
        input.query.method = method;
        input.query.step_limit = steps_per_edge * input.rows.size();
        const Answer answer = solve(input);
        EXPECT_EQ(answer.status, KDSP_FINISHED);
        EXPECT_EQ(answer.routes.size(), count);
    }
}

// Enough to find the blocks, but not to grow the ellipse over the grid too.
constexpr std::uint64_t local = 12;
// States are more, and each is dearer to rule out.
constexpr std::uint64_t local_among_states = 40;
// Enough for a few searches of the grid.
constexpr std::uint64_t linear = 45;

TEST(ShortTrip, EndsWhereAllWaysOutPassItsEnd) {
    const Case input = city(100, {{-1, -2, 10}, {-2, centre, 10}, {centre + 1, -1, 10}});
    expect_routes(input, 1, local);
    expect_routes(restricted(input), 1, local_among_states);
}

TEST(ShortTrip, EndsWhereTheWaysOutAndInShareAGate) {
    Case input = city(100, {{-1, -2, 10},
                            {-1, -3, 10},
                            {-3, -2, 10},
                            {-3, centre, 10},
                            {centre + 1, -3, 10},
                            {-2, centre + 2, 10},
                            {centre + 3, -1, 10}});
    expect_routes(input, 2, local);
    expect_routes(restricted(input), 2, local_among_states);

    input.points = {{-4, input.rows.size() - 1, 0.9}, {-5, input.rows.size() - 2, 0.1}};
    input.query = {-4, -5};
    expect_routes(input, 2, local);
    expect_routes(restricted(input), 2, local_among_states);
}

TEST(ShortTrip, StillTurnsRoundBeyondAGate) {
    Case input =
        city(60, {{-1, -2, 10}, {-1, -3, 10}, {-3, -2, 10}, {-3, centre, 10}, {corner, -3, 10}});
    const auto id = [&](std::size_t from_last) { return input.rows.rbegin()[from_last].id; };
    input.restrictions = {{{id(3), id(2)}}};
    expect_routes(input, 3, linear);
}

// No one vertex is a gate: a way out by -4 comes back either there or at -3.
TEST(ShortTrip, LearnsOnceWhyRepairsFail) {
    expect_routes(city(60, {{-1, -3, 10},
                            {-3, -2, 10},
                            {-3, -4, 10},
                            {-4, -2, 10},
                            {-4, centre, 10},
                            {centre + 1, -4, 10},
                            {centre + 2, -3, 10}}),
                  2, linear);
}

// Every via has a repair, but they all share the long street.
TEST(ShortTrip, LearnsOnceTheLongWayRound) {
    Case input =
        city(60, {{-1, -2, 10}, {-1, centre, 10}, {centre + 1, -1, 10}, {corner, -2, 100000}});
    input.query.theta = 0.3;
    expect_routes(input, 2, 1500);
}

// Calls `work` with the graph of a case's trip, if it has one.
void with_graph(const Case &input,
                const std::function<void(const kdsp::TripGraph &, kdsp::Workspace &)> &work) {
    kdsp::Budget budget;
    kdsp::Workspace workspace;
    const kdsp::Network network = build(input, budget);
    const std::array ends{waypoint_of(input, network, input.query.start_vid),
                          waypoint_of(input, network, input.query.end_vid)};
    if (ends[0] == kdsp::Waypoint{} || ends[1] == kdsp::Waypoint{})
        return;
    const kdsp::TripEdges edges(
        network, ends, kdsp::avoided_edges(network, workspace, view_of(input.query).avoid, budget),
        budget);
    if (edges.places()[0] == edges.places()[1])
        return;
    const kdsp::TripGraph graph(edges, {edges.places()[0], edges.places()[1]}, budget);
    if (kdsp::Ellipse(graph, workspace, budget).shortest_cost() < infinity)
        work(graph, workspace);
}

// What the routes use, by trying simple paths until there have been too many.
struct Usage {
    explicit Usage(const kdsp::TripGraph &of) : graph(of), path{of.start()} { extend(); }

    void extend() { // NOLINT(misc-no-recursion): as deep as a small case has vertices
        kdsp::Budget budget;
        if (path.back() == graph.end()) {
            if (!graph.has_states() || !kdsp::has_needless_loop(graph, arcs, budget)) {
                vertices.insert(path.begin(), path.end());
                dearest = std::max(dearest, graph.cost_of(arcs));
            }
            return;
        }
        for (const kdsp::Link &link : graph.links(kdsp::forward, path.back())) {
            if (link.cost == infinity || std::ranges::count(path, link.head) > 0 || ++tries > 3000)
                continue;
            const std::size_t length = arcs.size();
            if (!kdsp::Graph::is_filler(link.label))
                arcs.push_back(link.label);
            path.push_back(link.head);
            extend();
            path.pop_back();
            arcs.resize(length);
        }
    }

    const kdsp::TripGraph &graph;
    std::vector<kdsp::Vertex> path;
    std::vector<kdsp::Arc> arcs;
    int tries = 0;
    std::set<kdsp::Vertex> vertices;
    double dearest = 0;
};

class Pruning : public testing::TestWithParam<unsigned> {};

TEST_P(Pruning, SparesEveryRoute) {
    int gates = 0;
    int pruned = 0;
    const auto check = [&](const kdsp::TripGraph &graph, kdsp::Workspace &workspace) {
        const Usage usage(graph);
        const auto require_spared = [&](auto is_pruned, double cost_bound) {
            if (std::ranges::any_of(usage.vertices, is_pruned) || usage.dearest > cost_bound)
                throw std::logic_error("a route is pruned");
            int count = 0;
            for (kdsp::Vertex vertex = 0; vertex < graph.vertex_count(); ++vertex)
                count += is_pruned(vertex) ? 1 : 0;
            return count > 0 ? 1 : 0;
        };
        kdsp::Budget budget;
        for (std::size_t effort = 1; effort < 12; ++effort)
            if (const auto pocket = kdsp::Pocket::find(graph, effort, {}, budget))
                gates += require_spared([&](kdsp::Vertex at) { return !pocket->contains(at); },
                                        pocket->cost_bound());
        kdsp::DeadEnds dead_ends(graph, workspace, budget);
        dead_ends.look(1000, infinity, kdsp::Ellipse(graph, workspace, budget).shortest_path());
        pruned += require_spared(
            [&](kdsp::Vertex at) {
                return at != graph.end() && (dead_ends.contains(at) || dead_ends.is_off_routes(at));
            },
            dead_ends.cost_bound());
    };
    for (const Generator generator : {tangle, village})
        for_all(500, generator, GetParam(), [&](const Case &input) { with_graph(input, check); });
    EXPECT_GT(gates, 50);
    EXPECT_GT(pruned, 50);
}

TEST_P(Pruning, LearningFromRepairsChangesNoCandidate) {
    int learned = 0;
    for_all(150, town, GetParam(), [&](Case input) {
        // Without ties there is only one right list.
        input.directed = true;
        std::mt19937 chance(unsigned(input.rows.size()));
        for (KdspEdge &row : input.rows)
            for (double *cost : {&row.cost, &row.reverse_cost})
                if (*cost >= 0 && *cost < infinity)
                    *cost = 1 + double(chance()) / 1e8;
        input.query.max_stretch = infinity;
        with_graph(input, [&](const kdsp::TripGraph &graph, kdsp::Workspace & /*shared*/) {
            const auto list = [&](kdsp::Index patience) {
                kdsp::Budget budget;
                kdsp::Workspace workspace;
                kdsp::Trip trip(graph, workspace, view_of(input.query), budget);
                kdsp::SingleViaPaths paths(trip, patience);
                std::vector<kdsp::Vector<kdsp::Arc>> routes;
                while (paths.has(routes.size()))
                    routes.push_back(paths.route(routes.size()).arcs);
                return std::pair(routes, budget.spent());
            };
            const auto [eager, eager_steps] = list(0);
            const auto [plain, plain_steps] = list(kdsp::none);
            if (eager != plain)
                throw std::logic_error("the candidates differ");
            learned += eager_steps != plain_steps ? 1 : 0;
        });
    });
    EXPECT_GT(learned, 20);
}

INSTANTIATE_TEST_SUITE_P(With, Pruning,
                         testing::Values(0, avoid, points, bans, points | bans | penalties));

} // namespace
} // namespace oracle
