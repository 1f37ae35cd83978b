// What makes a search end sooner loses no route that it needs.
#include "points.hpp"
#include "property.hpp"

#include "kdsp/constrained/depth_first.hpp"
#include "kdsp/constrained/split.hpp"
#include "kdsp/paths/single_via.hpp"
#include "kdsp/solvers/greedy.hpp"
#include "kdsp/solvers/long_routes.hpp"
#include "kdsp/solvers/shortlist.hpp"
#include "kdsp/solvers/solve.hpp"
#include "kdsp/trip/loops.hpp"

#include <random>
#include <set>

namespace oracle {
namespace {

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
        network, ends,
        kdsp::open_edges_with_ids(network, workspace, view_of(input.query).avoid, budget), budget);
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
    int walls = 0;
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
        const auto require_inside = [&](const std::optional<kdsp::Pocket> &pocket) {
            return pocket ? require_spared([&](kdsp::Vertex at) { return !pocket->contains(at); },
                                           pocket->cost_bound())
                          : 0;
        };
        for (std::size_t effort = 1; effort < 12; ++effort) {
            gates += require_inside(kdsp::Pocket::find(graph, effort, {}, budget));
            walls += require_inside(kdsp::Pocket::find_by_walls(graph, 4 * effort, budget));
        }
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
    EXPECT_GT(walls, 50);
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

// Calls `work` with each trip that the methods over all simple paths can take.
void for_all_trips(int runs, Generator generator, unsigned extras,
                   const std::function<void(kdsp::Trip &)> &work) {
    for_all(runs, generator, extras, [&](Case input) {
        input.query.k = 3;
        input.query.max_stretch = infinity;
        // Only then do all arcs count once under bans.
        input.directed |= extras != 0;
        std::erase_if(input.restrictions, [](auto &ban) { return ban.path.size() > 2; });
        with_graph(input, [&](const kdsp::TripGraph &graph, kdsp::Workspace &workspace) {
            kdsp::Budget budget;
            kdsp::Trip trip(graph, workspace, view_of(input.query), budget);
            if (input.query.theta > 0)
                work(trip);
        });
    });
}

// The cheapest so many.
kdsp::Routes list(kdsp::Candidates &paths, std::size_t count) {
    kdsp::Routes routes;
    while (routes.size() < count && paths.has(routes.size()))
        routes.push_back(paths.route(routes.size()));
    return routes;
}

// These run only where a search is long, which on graphs for brute force it hardly is.
class Bounds : public testing::TestWithParam<unsigned> {};

TEST_P(Bounds, AShortlistKeepsEverySetUnderItsTotal) {
    int shortened = 0;
    for_all_trips(150, town, GetParam(), [&](kdsp::Trip &trip) {
        kdsp::SimplePaths paths(trip);
        kdsp::Routes greedy{list(paths, 400)[0]};
        const std::size_t size = paths.size();
        kdsp::extend_greedily(paths, greedy, 3, size);
        const std::size_t count = std::max<std::size_t>(greedy.size(), 2);
        const double total = greedy.size() > 1 ? 1.05 * total_cost(greedy) : infinity;
        kdsp::Shortlist refined(paths, count);
        for (refined.refine(infinity); refined.refine(total);) {
        }
        const kdsp::CandidateList shortlist = refined.list();
        std::set<std::size_t> kept;
        for (std::size_t at = 0; at < shortlist.size(); ++at)
            kept.insert(shortlist.candidate(at));
        if (kept.size() == size)
            return;
        ++shortened;

        std::vector<std::vector<std::size_t>> partners(size);
        for (std::size_t a = 0; a < size; ++a)
            for (std::size_t b = 0; b < size; ++b)
                if (a != b && paths.dissimilar(a, b))
                    partners[a].push_back(b);
        for (std::size_t a = 0; a < size; ++a) {
            const auto completes = [&](std::size_t b) {
                const double room = total - paths.cost(a) - paths.cost(b);
                return count == 2 ? room > 0 : std::ranges::any_of(partners[b], [&](auto c) {
                    return paths.cost(c) < room && std::ranges::binary_search(partners[a], c);
                });
            };
            if (!kept.contains(a) && std::ranges::any_of(partners[a], completes))
                throw std::logic_error("a member of a set is dropped");
        }
    });
    EXPECT_GT(shortened, 3);
}

TEST_P(Bounds, NoPairOfLongRoutesIsCheaper) {
    int told = 0;
    for_all_trips(1500, village, GetParam(), [&](kdsp::Trip &trip) {
        kdsp::SimplePaths paths(trip);
        kdsp::Routes greedy = list(paths, 1);
        kdsp::extend_greedily(paths, greedy, 3);
        if (greedy.size() < 3 || !trip.graph.all_count_once())
            return;
        kdsp::Incumbent incumbent(greedy, false);
        const kdsp::LongPairs bound = bound_long_pairs(paths, 0.5, incumbent);
        told += bound.total > 2.001 * bound.each ? 1 : 0;
        for (std::size_t b = 0; paths.has(b, bound.total - bound.each); ++b)
            for (std::size_t a = 0; a < b; ++a)
                if (paths.cost(a) >= bound.each &&
                    paths.cost(a) + paths.cost(b) < bound.total * (1 - 1e-9) &&
                    paths.dissimilar(a, b))
                    throw std::logic_error("a pair is under the bound");
    });
    EXPECT_GT(told, 3);
}

TEST_P(Bounds, EachRouteIsInOnePartOfASplit) {
    int splits = 0;
    for_all_trips(150, town, GetParam(), [&](kdsp::Trip &trip) {
        kdsp::SimplePaths paths(trip);
        const kdsp::Routes routes = list(paths, 60);
        const double high = routes.back().cost;
        const kdsp::Corridor corridor(trip.ellipse, high, trip.budget);
        kdsp::Vector<kdsp::Vector<kdsp::Index>> chains;
        for (const kdsp::Route &route : routes)
            chains.push_back(corridor.chains_along(route.arcs));
        std::optional<kdsp::Route> found;
        const kdsp::Problem problem(trip, corridor, {}, 0, high, found);
        const std::optional<kdsp::Split> split = find_split(problem, chains);
        splits += split ? 1 : 0;
        for (std::size_t at = 0; split && routes[at].cost < high; ++at)
            if (std::ranges::all_of(*split, [&](const auto &closed) {
                    return std::ranges::find_first_of(closed, chains[at]) != closed.end();
                }))
                throw std::logic_error("both parts close a route");
    });
    EXPECT_GT(splits, 10);
}

TEST_P(Bounds, LearningFromAPrefixLosesNoRoute) {
    int learned = 0;
    for_all_trips(1000, town, GetParam(), [&](kdsp::Trip &trip) {
        kdsp::SimplePaths paths(trip);
        kdsp::Routes rivals = list(paths, 1);
        kdsp::extend_greedily(paths, rivals, 4, 40);
        const double high = 2 * rivals.back().cost;
        const kdsp::Corridor corridor(trip.ellipse, high, trip.budget);
        // The least cost and the steps that it took, or nothing if they are too many.
        const auto search = [&](double reluctance) {
            std::optional<kdsp::Route> found;
            kdsp::Problem problem(trip, corridor, rivals, 0, high, found);
            kdsp::LagrangianBounds bounds(problem);
            kdsp::LagrangianBounds::Weights weights(problem.usage_size());
            weights[0] = 1;
            bounds.add_tree(weights);
            kdsp::Fronts fronts(problem, bounds);
            const std::uint64_t before = trip.budget.spent();
            const bool is_done = trip.budget.attempt(300'000, [&] {
                while (fronts.grow() < infinity) {
                }
                search_depth_first(problem, fronts, reluctance);
            });
            return std::pair(found ? found->cost : high,
                             is_done ? trip.budget.spent() - before : 0);
        };
        const auto [eager, eager_steps] = search(0);
        const auto [plain, plain_steps] = search(infinity);
        if (eager_steps > 0 && plain_steps > 0 && std::abs(eager - plain) > 1e-9 * plain)
            throw std::logic_error("the least costs differ");
        learned += eager_steps < plain_steps ? 1 : 0;
    });
    EXPECT_GT(learned, 3);
}

INSTANTIATE_TEST_SUITE_P(With, Bounds, testing::Values(0, bans));

} // namespace
} // namespace oracle
