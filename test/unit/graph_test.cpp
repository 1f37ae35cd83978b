// Building, reusing, storing and loading graphs.
#include "property.hpp"

#include "network.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <random>

namespace oracle {
namespace {

void for_all_shapes(int runs, const std::function<void(Case)> &property) {
    for_all(runs, tangle, property);
    for_all(runs / 2, village, property);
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
    for_all_shapes(400, [](const Case &input) {
        Case other = input;
        std::mt19937 random(input.rows.size());
        for (const KdspEdge &row : input.rows)
            if (random() % 4 == 0)
                other.rows.push_back(row);
        for (KdspEdge &row : other.rows)
            if (random() % 2 == 0)
                row = {row.id, row.target, row.source, row.reverse_cost, row.cost};
        std::shuffle(other.rows.begin(), other.rows.end(), random);

        Subject graph(other, 1 + random() % 5);
        const Answer answer = graph.solve(input.query);
        require(answer == solve(input), "the answer is the same", other, answer);
        require(graph.store() == Subject(input).store(), "the bytes are the same", other, answer);
    });
}

TEST(Graph, ReusedOrLoadedAnswersAsAFreshOne) {
    for_all_shapes(150, [](Case input) {
        if (input.rows.empty())
            return;
        Subject reused(input);
        Subject loaded(reused.store());
        std::mt19937 random(input.rows.size());
        for (int round = 0; round < 8; ++round) {
            const Answer fresh = solve(input);
            require(reused.solve(input.query) == fresh, "a reused graph agrees", input, fresh);
            require(loaded.solve(input.query) == fresh, "a loaded graph agrees", input, fresh);

            Query cut_short = input.query;
            cut_short.step_limit = 1 + random() % 500;
            reused.solve(cut_short);
            if (round % 3 == 2)
                input.query.start_vid = input.rows[random() % input.rows.size()].source;
            input.query.end_vid = input.rows[random() % input.rows.size()].target;
            input.query.method = methods[random() % 4];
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

// Vertices 10, 20 and 30 begin at byte 20, and the two edges at bytes 44 and 76.
Bytes stored_sample() {
    return Subject(Case{false, {{1, 10, 20, 1, 1}, {2, 20, 30, 2, 2}}}).store();
}

KdspCode load(const Bytes &stored) {
    return code_of([&] { const Subject graph(stored); });
}

TEST(StoredGraph, EmptyOneLoads) {
    const Subject graph(Subject(Case{}).store());
    EXPECT_EQ(kdsp_core_info(graph.get()).vertices, 0);
}

TEST(StoredGraph, AnyFlippedBitIsNoticed) {
    for (std::size_t bit = 0; bit < 8 * stored_sample().size(); ++bit) {
        Bytes stored = stored_sample();
        stored[bit / 8] ^= 1U << (bit % 8);
        EXPECT_EQ(load(stored), KDSP_DAMAGED) << bit;
    }
}

TEST(StoredGraph, AnyOtherLengthIsNoticed) {
    const std::size_t whole = stored_sample().size();
    for (std::size_t size = 0; size < 2 * whole; ++size) {
        Bytes stored = stored_sample();
        stored.resize(size);
        repair_checksum(stored);
        EXPECT_EQ(load(stored), size == whole ? KDSP_OK : KDSP_DAMAGED) << size;
    }
}

TEST(StoredGraph, AValidChecksumExcusesNothing) {
    struct Patch {
        const char *what;
        std::vector<std::size_t> offsets;
        std::size_t width;
        std::uint64_t value;
        KdspCode code = KDSP_DAMAGED;
    };
    const auto bits = [](double cost) { return std::bit_cast<std::uint64_t>(cost); };
    const Patch patches[] = {
        {"another valid cost", {60, 68}, 8, bits(7), KDSP_OK},
        {"a later format", {4}, 4, 3, KDSP_NEWER_FORMAT},
        {"another signature", {0}, 4, 0},
        {"format 0", {4}, 4, 0},
        {"an unknown flag", {8}, 4, 2},
        {"too many vertices", {12}, 4, UINT32_MAX},
        {"an edge count that wraps round", {16}, 4, (1U << 27) + 2},
        {"a repeated vertex", {28}, 8, 10},
        {"a loop", {48}, 4, 0},
        {"an end past the last vertex", {80}, 4, 3},
        {"a repeated edge", {44, 52, 76, 84}, 8, std::uint64_t{1} << 32},
        {"edges out of order", {44, 76, 52}, 8, std::uint64_t{1} << 32},
        {"negative costs", {60, 68}, 8, bits(-1)},
        {"negative zeros", {60, 68}, 8, bits(-0.0)},
        {"NaN costs", {60, 68}, 8, bits(std::nan(""))},
        {"an edge closed both ways", {60, 68}, 8, bits(infinity)},
        {"two costs on an undirected edge", {60}, 8, bits(7)},
        {"costs that overflow", {60, 68, 92, 100}, 8, bits(1e308), KDSP_COST_OVERFLOW},
    };
    for (const Patch &patch : patches) {
        Bytes stored = stored_sample();
        for (const std::size_t offset : patch.offsets)
            for (std::size_t i = 0; i < patch.width; ++i)
                stored.at(offset + i) = std::uint8_t(patch.value >> (8 * i));
        repair_checksum(stored);
        EXPECT_EQ(load(stored), patch.code) << patch.what;
    }
}

} // namespace
} // namespace oracle
