// Natural paths, weights, avoided edges, restrictions, stops and points against their definitions.
#include "property.hpp"

#include "network.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace oracle {
namespace {

class Extras : public testing::TestWithParam<unsigned> {};

TEST_P(Extras, MatchBruteForce) {
    const auto property = [](Case input) {
        input.query.fill = input.rows.size() % 4 == 0;
        require_correct(input);
    };
    for_all(300, tangle, GetParam(), property);
    for_all(70, village, GetParam(), property);
}

TEST_P(Extras, StoppedEarlyGiveValidRoutes) {
    int stopped = 0;
    for_all(8, village, GetParam(), [&](Case input) {
        for (std::uint64_t steps = 1 + input.rows.size() % 7;; steps *= 2) {
            input.query.step_limit = steps;
            input.query.fill = steps % 3 == 0;
            const Answer answer = solve(input);
            require_valid(input, answer);
            if (answer.status == KDSP_FINISHED)
                break;
            ++stopped;
        }
    });
    EXPECT_GT(stopped, 0);
}

std::string name_of_extras(const testing::TestParamInfo<unsigned> &extras) {
    constexpr std::array names{"natural",   "weights", "avoid", "bans",
                               "penalties", "stops",   "points"};
    std::string name;
    for (std::size_t bit = 0; bit < names.size(); ++bit)
        if ((extras.param >> bit & 1) != 0)
            name += std::string(name.empty() ? "" : "_") + names.at(bit);
    return name;
}

constexpr unsigned turns = bans | penalties;
constexpr unsigned mixtures[] = {natural,
                                 weights,
                                 natural | weights,
                                 avoid,
                                 natural | avoid,
                                 bans,
                                 bans | avoid,
                                 bans | natural,
                                 turns,
                                 turns | natural,
                                 turns | weights | avoid,
                                 stops,
                                 stops | natural | weights | avoid,
                                 stops | bans,
                                 stops | bans | natural,
                                 stops | turns,
                                 stops | turns | natural,
                                 points,
                                 points | natural | weights | avoid,
                                 points | bans,
                                 points | turns | natural,
                                 points | stops | natural | weights,
                                 points | stops | turns,
                                 points | stops | bans | natural | avoid};

INSTANTIATE_TEST_SUITE_P(With, Extras, testing::ValuesIn(mixtures), name_of_extras);

// Only long routes have stretches that one search can clear together.
TEST(NaturalPaths, MatchBruteForceOnTowns) {
    for (const unsigned extras : {unsigned{natural}, natural | turns})
        for_all(extras == natural ? 40 : 6, town, extras, [](Case input) {
            input.query.method = KDSP_SSVP_GREEDY;
            require_correct(input);
        });
}

Case without_avoided_edges(const Case &input) {
    Case other{input.directed, {}, input.query, input.restrictions};
    other.query.avoid.clear();
    for (std::size_t row = 0; row < input.rows.size(); ++row) {
        other.rows.push_back(input.rows[row]);
        // It stays as a closed row, since an unknown vertex may fail another leg.
        if (std::ranges::count(input.query.avoid, input.rows[row].id) > 0)
            other.rows.back().cost = other.rows.back().reverse_cost = -1;
    }
    other.weights = input.weights;
    return other;
}

TEST(Avoid, AnswersAsLeavingTheEdgesOut) {
    const auto property = [](const Case &input) {
        const Answer answer = solve(input);
        const Answer expected = solve(without_avoided_edges(input));
        // Among equally good sets, these two may choose by how they get there.
        const bool may_differ = input.query.uses_all_paths() && !input.restrictions.empty();
        require(answer == expected ||
                    (may_differ && answer.routes.size() == expected.routes.size() &&
                     std::abs(answer.total() - expected.total()) <= 1e-9 * expected.total()),
                "avoiding edges is leaving them out", input, answer);
    };
    for (const unsigned extras :
         {0U, unsigned{bans}, unsigned{natural | weights}, natural | turns, stops | turns}) {
        for_all(200, tangle, extras | avoid, property);
        for_all(60, village, extras | avoid, property);
    }
}

// Without its one restriction the network has vertices for vias, and edge 2 is not among them.
TEST(Avoid, LeavesNothingOfARestrictionOnTheEdge) {
    const Case input{true,
                     {{1, 0, 1, 1, 1}, {2, 1, 0, 1, 4}, {3, 0, 1, 1, 1}, {4, 0, 1, 1, 1}},
                     {.end_vid = 1, .method = KDSP_SSVP_GREEDY, .avoid = {3}},
                     {{{3, 4}}}};
    EXPECT_EQ(solve(input), solve(without_avoided_edges(input)));
}

TEST(Restrictions, ThatCannotBeTravelledAreCountedAndChangeNothing) {
    int ignored = 0;
    for_all(400, tangle, turns, [&](const Case &input) {
        Case other = input;
        std::erase_if(other.restrictions, [&](const Restriction &restriction) {
            return oracle::Network({input.directed, input.rows, {}, {restriction}})
                       .ignored_restrictions > 0;
        });
        Subject graph(input);
        const std::int64_t count = kdsp_core_info(graph.get()).ignored_restrictions;
        const Answer answer = graph.solve(input.query);
        require(count == oracle::Network(input).ignored_restrictions, "they are counted", input,
                answer);
        require(answer == solve(other), "they change nothing", input, answer);
        ignored += int(count);
    });
    EXPECT_GT(ignored, 100);
}

TEST(Restrictions, ManyOnAnIdThatAllEdgesShareAreRefused) {
    Case input = grid(50);
    for (std::size_t row = 1000; row < input.rows.size(); ++row)
        input.rows[row].id = 0;
    for (std::int64_t id = 1; id <= 1000; ++id)
        input.restrictions.insert(input.restrictions.end(), {{{id, 0}}, {{id, id, 0}}});
    EXPECT_EQ(code_of([&] { const Subject graph(input); }), KDSP_TOO_LARGE);
}

// From 0 to 4, edge 2 is a left turn after edge 1. Edges 3 to 6 lead round the block.
Case crossing(double cost_of_turning) {
    return {true,
            {{1, 0, 1, 1, 1},
             {2, 1, 4, 1, 1},
             {3, 1, 2, 1, -1},
             {4, 2, 3, 1, -1},
             {5, 3, 5, 1, -1},
             {6, 5, 1, 1, -1}},
            {.end_vid = 4, .method = KDSP_SSVP_GREEDY, .theta = 1},
            {{{1, 2}, cost_of_turning}}};
}

std::vector<Ids> edges_of(const Case &input) {
    std::vector<Ids> edges;
    for (const Route &route : solve(input).routes)
        edges.push_back(route.edges);
    return edges;
}

TEST(Restrictions, ALoopIsTakenOnlyWhereItPays) {
    const Ids turn{1, 2};
    const Ids round{1, 3, 4, 5, 6, 2};
    EXPECT_EQ(edges_of(crossing(-1)), std::vector<Ids>{round});
    EXPECT_EQ(edges_of(crossing(5)), std::vector<Ids>{round});
    EXPECT_EQ(edges_of(crossing(4)), std::vector<Ids>{turn});
    EXPECT_EQ(solve(crossing(4)).routes.at(0).costs, (std::vector{1.0, 5.0}));
}

TEST(Stops, LiftNoBanButAllowTurningBack) {
    Case input = crossing(-1);
    input.query.via = {1};
    EXPECT_EQ(solve(input).routes.at(0).cost, 6);
    input.rows[2].reverse_cost = 1;
    input.query.via = {2};
    EXPECT_EQ(solve(input).routes.at(0).edges, (Ids{1, 3, 3, 2}));
    input.restrictions.push_back({{3, 3}});
    EXPECT_EQ(solve(input).routes.at(0).cost, 6);
}

TEST(Stops, AFreeLoopIsNotTakenJustToLeaveASequence) {
    const Case input{true,
                     {{1, 0, 1, 1, -1}, {2, 1, 1, 0, 0}, {3, 1, 2, 1, -1}, {4, 1, 3, 1, -1}},
                     {.end_vid = 2, .method = KDSP_SSVP_GREEDY, .via = {1}},
                     {{{1, 4}}}};
    EXPECT_EQ(edges_of(input), (std::vector<Ids>{{1, 3}}));
}

TEST(Stops, LegsThatTieAreJoinedInTheOrderOfTheirAnswers) {
    const Case input{true,
                     {{6, 0, 1, -1, 1},
                      {5, 0, 2, 1, 1},
                      {4, 2, 3, 1, 1},
                      {3, 1, 0, 1, 1},
                      {2, 0, 4, 1, 1},
                      {1, 0, 2, 1, 1}},
                     {.end_vid = 3, .method = KDSP_SSVP_DML, .k = 2, .via = {1}}};
    EXPECT_EQ(solve(input).routes.size(), 2U);
}

TEST(Stops, APenaltyAcrossOneCountsAgainstMaxStretch) {
    Case input{true,
               {{1, 0, 1, 10, -1}, {2, 0, 1, 11, -1}, {3, 1, 2, 10, -1}},
               {.end_vid = 2, .method = KDSP_SSVP_GREEDY, .max_stretch = 1.4, .via = {1}},
               {{{2, 3}, 4}}};
    EXPECT_EQ(solve(input).routes.size(), 2U);
    input.restrictions[0].cost = 5;
    EXPECT_EQ(solve(input).routes.size(), 1U);
}

TEST(AllPathMethods, RefuseWhatTheyCannotHonour) {
    const std::function<void(Case &)> options[] = {
        [](Case &input) { input.query.local_optimality = 0.2; },
        [](Case &input) { input.query.via = {2}; },
        [](Case &input) { input.weights = {1, 1, 1, 1, 1, 0}; },
        [](Case &input) {
            input.restrictions.push_back({{3, 4}, 1});
        },
    };
    for (const KdspMethod method : methods) {
        Case plain = crossing(-1);
        plain.query.method = method;
        // These ask for nothing.
        plain.weights.assign(plain.rows.size(), 1);
        plain.restrictions.insert(plain.restrictions.end(), {{{3, 4}, 0}, {{1, 5}, 1}});
        EXPECT_EQ(solve(plain).total(), 6);
        for (const auto &add : options) {
            Case input = plain;
            add(input);
            EXPECT_EQ(code_of([&] { solve(input); }),
                      input.query.uses_all_paths() ? KDSP_UNSUPPORTED : KDSP_OK);
        }
    }
}

TEST(Judge, RejectsAnswersToAnotherQuestion) {
    const std::function<void(Case &)> changes[] = {
        [](Case &input) {
            input.restrictions.push_back({{3, 4, 5}});
        },
        [](Case &input) { input.restrictions[0].cost = 0; },
        [](Case &input) {
            input.restrictions.push_back({{6, 2}, 1});
        },
        [](Case &input) { input.query.avoid = {4}; },
        [](Case &input) {
            input.query.via = {5, 2};
        },
    };
    const Answer answer = solve(crossing(-1));
    EXPECT_NO_THROW(require_valid(crossing(-1), answer));
    for (const auto &change : changes) {
        Case input = crossing(-1);
        change(input);
        EXPECT_THROW(require_valid(input, answer), std::logic_error);
    }

    Case parallel{true,
                  {{1, 0, 1, 10, -1}, {2, 1, 2, 1, -1}, {3, 1, 2, 2, -1}},
                  {.end_vid = 2, .method = KDSP_SSVP_GREEDY, .theta = 1}};
    const Answer with_detour = solve(parallel);
    parallel.query.local_optimality = 0.2;
    EXPECT_THROW(require_valid(parallel, with_detour), std::logic_error);
}

} // namespace
} // namespace oracle
