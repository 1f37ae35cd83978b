// Building, reusing and preparing graphs.
#include "property.hpp"

#include "kdsp/core_images.h"
#include "network.hpp"

#include <algorithm>
#include <cmath>
#include <random>

namespace oracle {
namespace {

void for_all_shapes(int runs, const std::function<void(Case)> &property) {
    for_all(runs, tangle, property);
    for_all(runs / 2, village, property);
}

// Also with what only a prepared graph stores, and the options that lay changes over a graph.
void for_all_extras(int runs, const std::function<void(Case)> &property) {
    for_all_shapes(runs, property);
    for (const unsigned extras :
         {bans | avoid, natural | avoid, weights | bans | penalties | stops}) {
        for_all(runs / 5, tangle, extras, property);
        for_all(runs / 12, village, extras, property);
    }
}

TEST(Graph, CountsVerticesAndMergedEdges) {
    for_all(300, tangle, [](const Case &input) {
        const Subject graph(input);
        const Network network(input);
        const KdspGraphInfo info = kdsp_core_info(graph.get());
        require(info.vertices == network.vertex_count && info.edges == network.edge_count &&
                    info.directed == input.directed,
                "the graph describes itself", input, {});
        for (const std::int64_t id : {input.query.end_vid, input.rows[0].source, INT64_MIN})
            require(kdsp_core_has_vertex(graph.get(), id) == network.vertex_of.contains(id),
                    "the graph has just the vertices that rows name", input, {});
    });
}

TEST(Graph, RowOrderRepeatsAndOrientationChangeNothing) {
    for_all_extras(400, [](const Case &input) {
        Case other = input;
        std::mt19937 random(input.rows.size());
        std::vector<std::size_t> order;
        for (std::size_t row = 0; row < input.rows.size(); ++row)
            order.insert(order.end(), random() % 4 == 0 ? 2 : 1, row);
        std::shuffle(order.begin(), order.end(), random);
        std::shuffle(other.restrictions.begin(), other.restrictions.end(), random);
        other.rows.clear();
        other.weights.clear();
        for (const std::size_t number : order) {
            KdspEdge &row = other.rows.emplace_back(input.rows[number]);
            if (row.source != row.target && random() % 2 == 0)
                row = {row.id, row.target, row.source, row.reverse_cost, row.cost};
            if (!input.weights.empty())
                other.weights.push_back(input.weights[number]);
        }

        Subject graph(other, 1 + random() % 5);
        const Answer answer = graph.solve(input.query);
        require(answer == solve(input), "the answer is the same", other, answer);
        require(graph.store() == Subject(input).store(), "the bytes are the same", other, answer);
        require(graph.prepare().store() == Subject(input).prepare().store(),
                "the prepared bytes are the same", other, answer);
    });
}

TEST(Graph, ReusedPreparedLoadedOrSharedAnswersAsAFreshOne) {
    for_all_extras(150, [](Case input) {
        if (input.rows.empty())
            return;
        Subject reused(input);
        Subject prepared(input);
        const Bytes stored = prepared.prepare().store();
        const bool fits_format_1 = input.restrictions.empty() && input.weights.empty();
        Subject loaded(fits_format_1 && input.rows.size() % 2 == 0 ? reused.store() : stored);
        require(Subject(stored).store() == stored, "a loaded graph stores the same", input, {});
        Subject shared = Subject::shared(stored);
        std::mt19937 random(input.rows.size());
        Ids spare_avoid;
        for (int round = 0; round < 8; ++round) {
            const Answer fresh = solve(input);
            require(reused.solve(input.query) == fresh, "a reused graph agrees", input, fresh);
            require(prepared.solve(input.query) == fresh, "a prepared graph agrees", input, fresh);
            require(loaded.solve(input.query) == fresh, "a loaded graph agrees", input, fresh);
            require(shared.solve(input.query) == fresh, "a shared graph agrees", input, fresh);
            kdsp_core_rest(shared.get(), round % 2 == 0 ? 0 : SIZE_MAX);

            Query cut_short = input.query;
            cut_short.step_limit = 1 + random() % 500;
            reused.solve(cut_short);
            if (round % 3 == 2)
                input.query.start_vid = input.rows[random() % input.rows.size()].source;
            input.query.end_vid = input.rows[random() % input.rows.size()].target;
            const bool suits_all = input.query.local_optimality == 0 && input.query.via.empty();
            input.query.method = methods[suits_all ? random() % 4 : 1 + random() % 2];
            std::swap(input.query.avoid, spare_avoid);
        }
    });
}

TEST(Graph, ATreeGrownByAnEarlierQueryBreaksNoTieOtherwise) {
    const Case input{false,
                     {{11, 0, 4, 0, 0},
                      {10, 5, 0, 1, 1},
                      {9, 0, 6, 3, 3},
                      {8, 0, 2, 2, 2},
                      {0, 6, 4, 3, 3},
                      {6, 6, 2, 0, 0},
                      {0, 0, 6, 2, 2},
                      {0, 5, 2, 2, 2},
                      {0, 4, 1, -1, -1},
                      {1, 0, 3, 0, 0},
                      {1, 0, 2, 3, 3}},
                     {0, 4, KDSP_SSVP_GREEDY, KDSP_JACCARD, 3, 0.1}};
    Subject graph(input);
    Query earlier = input.query;
    earlier.end_vid = 2;
    graph.solve(earlier);
    EXPECT_EQ(graph.solve(input.query), solve(input));
}

// Its parts are large enough to move to the file one by one, and its equal costs make every tie.
TEST(Graph, ALargeImageAnswersAsItsRowsAndHoldsOnlySearchState) {
    Case input = grid(70);
    for (KdspEdge &row : input.rows)
        row.cost = row.reverse_cost = 1;
    input.query.method = KDSP_SSVP_GREEDY;
    for (const bool is_restricted : {false, true}) {
        if (is_restricted)
            input.restrictions = {{{1, 3}}};
        Subject shared = Subject::shared(Subject(input).prepare().store());
        const std::size_t at_rest = kdsp_core_info(shared.get()).memory_bytes;
        EXPECT_LT(at_rest, 8192U);
        EXPECT_EQ(shared.solve(input.query), solve(input));
        EXPECT_GT(kdsp_core_info(shared.get()).memory_bytes, 10 * at_rest);
        kdsp_core_rest(shared.get(), 0);
        EXPECT_EQ(kdsp_core_info(shared.get()).memory_bytes, at_rest);
    }
}

TEST(Graph, CostsWhoseSumsOverflowAreRefused) {
    Case input{true, {{1, 0, 1, 1e308, -1}, {2, 1, 2, 1e308, -1}}};
    input.query.end_vid = 2;
    EXPECT_EQ(code_of([&] { solve(input); }), KDSP_COST_OVERFLOW);
}

TEST(Graph, TheUnitOfCostChangesNoRoute) {
    for_all_shapes(200, [](const Case &input) {
        const Answer plain = solve(input);
        for (const int exponent : {-600, 600}) {
            Case scaled = input;
            for (KdspEdge &row : scaled.rows) {
                row.cost = std::ldexp(row.cost, exponent);
                row.reverse_cost = std::ldexp(row.reverse_cost, exponent);
            }
            const Answer answer = solve(scaled);
            const bool is_greedy =
                input.query.method == KDSP_SSVP_GREEDY || input.query.method == KDSP_FINDKSPD;
            // Ties may fall otherwise, and a greedy method's later routes depend on them.
            const auto outcome = [&](const Answer &of) {
                return is_greedy && !of.routes.empty() ? of.routes[0].cost : of.total();
            };
            require(std::abs(std::ldexp(outcome(answer), -exponent) - outcome(plain)) <=
                        1e-9 * outcome(plain),
                    "costs scale with their unit", scaled, answer);
        }
    });
}

} // namespace
} // namespace oracle
