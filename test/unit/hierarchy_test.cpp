// Lower bounds, from a hierarchy or a ball: that they are right, and that they change no answer.
#include "points.hpp"
#include "property.hpp"

#include "kdsp/hierarchy/contraction.hpp"
#include "kdsp/search/ellipse.hpp"

#include <numeric>
#include <random>

namespace oracle {
namespace {

using kdsp::Budget;
using kdsp::Length;
using kdsp::Network;
using kdsp::Vertex;

constexpr unsigned all_extras = natural | avoid | bans | penalties | stops | points;

void expect(bool condition, const char *what) {
    if (!condition)
        throw std::logic_error(what);
}

// Runs a property on cases of all sizes, also with costs whose sums round, vanish or are too long.
void for_all_costs(unsigned extras, const std::function<void(Case)> &property) {
    const std::vector<double> palettes[] = {
        {}, {0, 0.1, 0.1, 0.2, 0.3, 0.7}, {0, 5e-324, 1e-200, 1e-17, 1, 1, 3, 1e7, 1e17, 1e300}};
    for (const std::vector<double> &palette : palettes) {
        const auto repainted = [&](Case input) {
            for (KdspEdge &row : input.rows)
                for (double *cost : {&row.cost, &row.reverse_cost})
                    if (!palette.empty() && *cost > 0 && *cost < infinity)
                        *cost = palette[std::size_t(*cost * 1009 + double(row.id % 5 + 5)) %
                                        palette.size()];
            property(input);
        };
        for_all(80, tangle, extras, repainted);
        for_all(25, town, extras, repainted);
    }
}

// By Bellman and Ford.
std::vector<Length> lengths_to(Vertex target, const Network &network, const kdsp::Ruler &ruler) {
    std::vector<Length> lengths(network.vertex_ids().size(), kdsp::far);
    lengths[target] = 0;
    for (bool changed = true; std::exchange(changed, false);)
        for (kdsp::Arc arc = 0; arc < 2 * network.edges().size(); ++arc) {
            const Length length = ruler.length(network.cost(arc)) + lengths[network.head(arc)];
            changed |= length < lengths[network.tail(arc)];
            lengths[network.tail(arc)] = std::min(lengths[network.tail(arc)], length);
        }
    return lengths;
}

Network prepared(const Case &input, Budget &budget) {
    Network network = build(input, budget);
    kdsp::Hierarchy hierarchy = kdsp::build_hierarchy(network, budget);
    return std::move(network).with(std::move(hierarchy));
}

void expect_true_lengths(const Network &network, const kdsp::Hierarchy &hierarchy) {
    expect(hierarchy.has_shortcuts(), "there is a hierarchy");
    Budget budget;
    kdsp::Distances distances;
    for (Vertex target = 0; target < network.vertex_ids().size(); target += 1 + target / 2) {
        const kdsp::Ruler &ruler = hierarchy.ruler;
        distances.aim(network.graph(), hierarchy, std::array{kdsp::Distances::Target{target, 0}},
                      ruler, 0, budget);
        const std::vector<Length> expected = lengths_to(target, network, ruler);
        for (Vertex vertex = 0; vertex < expected.size(); ++vertex)
            expect(distances.from(vertex, budget) == expected[vertex], "a length is the least");
    }
}

TEST(Hierarchy, GivesTheShortestLengthsInAnyOrder) {
    for_all_costs(0, [](const Case &input) {
        Budget budget;
        const Network network = prepared(input, budget);
        if (network.vertex_ids().empty())
            return;
        expect_true_lengths(network, network.hierarchy());
        kdsp::Array<kdsp::Rank> ranks(network.vertex_ids().size());
        std::iota(ranks.begin(), ranks.end(), 0);
        std::shuffle(ranks.begin(), ranks.end(), std::mt19937(unsigned(input.rows.size())));
        expect_true_lengths(network, kdsp::contract(network, std::move(ranks), budget));
    });
}

// Compares each leg's guided tree with Dijkstra's, and returns the order of its ellipse.
std::vector<Vertex> check_legs(const Case &input, const Network &network, int &guided) {
    Budget budget;
    kdsp::Workspace workspace;
    std::vector<kdsp::Waypoint> waypoints;
    for (const std::int64_t vid : input.query.waypoints())
        waypoints.push_back(waypoint_of(input, network, vid));
    if (std::ranges::count(waypoints, kdsp::Waypoint{}) > 0)
        return {};
    kdsp::Vector<kdsp::Index> avoided;
    for (kdsp::Index edge = 0; edge < network.edges().size(); ++edge)
        if (std::ranges::count(input.query.avoid, network.edges()[edge].id) > 0)
            avoided.push_back(edge);
    const kdsp::TripEdges edges(network, waypoints, avoided, budget);

    std::vector<Vertex> order;
    for (std::size_t leg = 0; leg + 1 < waypoints.size(); ++leg) {
        if (edges.places()[leg] == edges.places()[leg + 1])
            continue;
        const kdsp::TripGraph graph(edges, {edges.places()[leg], edges.places()[leg + 1]}, budget);
        const kdsp::EndBounds bounds(graph, {&graph.leg().to, 1}, workspace.distances);
        expect(bounds.from(graph.end()) == 0, "the end is at no distance");
        kdsp::Tree<kdsp::forward> plain;
        for (plain.plant(graph, graph.start(), 0); !plain.queue.empty();) {
            const Vertex vertex = plain.queue.top().item;
            if (plain.is_settled(vertex)) {
                plain.queue.pop();
                continue;
            }
            const double distance = plain[vertex].distance;
            for (const kdsp::Link &link : graph.links(kdsp::forward, vertex))
                expect(std::min(distance + bounds.from(vertex), bounds.limit()) <=
                           distance + link.cost + bounds.from(link.head),
                       "distance plus bound never falls");
            plain.settle_top(graph, budget, [&](Vertex head, const kdsp::TreeLabel &label) {
                plain.queue.push(label.distance, head, label.hops);
            });
        }

        workspace.last_start = kdsp::none;
        kdsp::Ellipse ellipse(graph, workspace, budget);
        guided += workspace.work_from_start > 0 ? 1 : 0;
        expect((ellipse.shortest_cost() < infinity) == plain.is_settled(graph.end()),
               "there is a route or none");
        while (ellipse.shortest_cost() < infinity && ellipse.frontier() < infinity)
            ellipse.cover(ellipse.frontier());
        for (kdsp::Node node = 0; node < ellipse.size(); ++node) {
            const kdsp::Ellipse::Half &half = ellipse.half(kdsp::forward, node);
            const kdsp::TreeLabel &label = plain[ellipse.vertex(node)];
            expect(half.distance == label.distance && half.arc == label.arc &&
                       (half.parent == kdsp::none ? kdsp::none : ellipse.vertex(half.parent)) ==
                           label.parent,
                   "the guided tree is Dijkstra's");
            order.push_back(ellipse.vertex(node));
        }
    }
    return order;
}

TEST(Hierarchy, GuidesToTheSameTreesAndOrder) {
    int by_ball = 0;
    int by_hierarchy = 0;
    for (const unsigned extras : {0U, unsigned(avoid | stops | points), all_extras})
        for_all_costs(extras, [&](const Case &input) {
            Budget budget;
            expect(check_legs(input, build(input, budget), by_ball) ==
                       check_legs(input, prepared(input, budget), by_hierarchy),
                   "the order is the same");
        });
    EXPECT_GT(by_ball, 200);
    EXPECT_GT(by_hierarchy, 200);
}

TEST(Hierarchy, ChangesNoAnswer) {
    for (const unsigned extras : {0U, unsigned(avoid | bans), all_extras & ~unsigned{points}})
        for_all_costs(extras, [](Case input) {
            input.query.step_limit = 100'000;
            const Answer expected = solve(input);
            const Bytes stored = Subject(input).prepare().store();
            const Answer answer = Subject::shared(stored).solve(input.query);
            require(answer.status != KDSP_FINISHED || expected.status != KDSP_FINISHED ||
                        (input.query.uses_all_paths()
                             ? std::abs(answer.total() - expected.total()) <= 1e-9 * answer.total()
                             : answer == expected),
                    "a prepared graph answers as its rows do", input, answer);
        });
}

TEST(Hierarchy, IsStoredAlikeForAnyRowOrder) {
    Case input = grid(20);
    const Bytes stored = Subject(input).prepare().store();
    EXPECT_NE(std::string(stored.begin(), stored.end()).find("RANK"), std::string::npos);
    std::shuffle(input.rows.begin(), input.rows.end(), std::mt19937(1));
    EXPECT_EQ(Subject(input).prepare().store(), stored);
    EXPECT_EQ(Subject(stored).store(), stored);
}

TEST(Hierarchy, LoadsOnlyFromAPermutation) {
    const Case input = grid(4);
    const Bytes stored = Subject(input).prepare().store();
    const std::size_t last = stored.size() - 8;
    const auto load_with = [&](std::uint8_t last_rank, std::uint8_t rank_before) {
        Bytes changed = stored;
        changed[last] = last_rank;
        changed[last - 4] = rank_before;
        repair_checksum(changed);
        return code_of([&] { EXPECT_EQ(Subject(changed).solve(input.query), solve(input)); });
    };
    EXPECT_EQ(load_with(stored[last - 4], stored[last]), KDSP_OK);
    EXPECT_EQ(load_with(stored[last], stored[last]), KDSP_DAMAGED);
    EXPECT_EQ(load_with(16, stored[last - 4]), KDSP_DAMAGED);
}

Case star(std::int64_t leaves) {
    Case input;
    for (std::int64_t leaf = 1; leaf <= leaves; ++leaf)
        input.rows.push_back({leaf, 0, leaf, 1, 1});
    return input;
}

TEST(Hierarchy, IsLeftOutWhereItWouldBeTooLarge) {
    Budget budget;
    Case random;
    std::mt19937 draw(1);
    for (std::int64_t id = 0; id < 10'000; ++id)
        random.rows.push_back({id, std::int64_t(draw() % 2000), std::int64_t(draw() % 2000), 1, 1});
    EXPECT_TRUE(kdsp::build_hierarchy(build(random, budget), budget).ranks.empty());

    // A star contracts well, but not from its centre.
    const Network network = build(star(2000), budget);
    EXPECT_TRUE(kdsp::build_hierarchy(network, budget).has_shortcuts());
    kdsp::Array<kdsp::Rank> ranks(network.vertex_ids().size());
    std::iota(ranks.begin(), ranks.end(), 0);
    EXPECT_FALSE(kdsp::contract(network, std::move(ranks), budget).has_shortcuts());
}

TEST(Hierarchy, KeepsALongTripNearItsEllipse) {
    Case input = grid(40);
    input.query.k = 1;
    input.query.end_vid = 39;
    Budget budget;
    const Network network = prepared(input, budget);
    const std::array waypoints{waypoint_of(input, network, 0), waypoint_of(input, network, 39)};
    const kdsp::TripEdges edges(network, waypoints, {}, budget);
    const kdsp::TripGraph graph(edges, {0, 39}, budget);
    kdsp::Workspace workspace;
    const kdsp::Ellipse ellipse(graph, workspace, budget);
    int settled = 0;
    for (Vertex vertex = 0; vertex < graph.vertex_count(); ++vertex)
        settled += workspace.from_start.is_settled(vertex) ? 1 : 0;
    EXPECT_GE(settled, 40);
    EXPECT_LT(settled, 200); // the disc has some 900
}

} // namespace
} // namespace oracle
