// The four methods against their definitions.
#include "property.hpp"

#include <array>
#include <utility>

namespace oracle {
namespace {

// The running example of Chondrogiannis et al., with s as 0 and t as 6.
Case running_example(KdspMethod method) {
    Case input;
    input.rows = {{1, 0, 1, 6, 6}, {2, 0, 2, 5, 5},  {3, 0, 3, 3, 3}, {4, 1, 6, 7, 7},
                  {5, 2, 3, 1, 1}, {6, 2, 4, 5, 5},  {7, 3, 4, 5, 5}, {8, 3, 5, 3, 3},
                  {9, 4, 5, 1, 1}, {10, 4, 6, 2, 2}, {11, 5, 6, 2, 2}};
    input.query.end_vid = 6;
    input.query.method = method;
    return input;
}

class Method : public testing::TestWithParam<KdspMethod> {
protected:
    static void matches_brute_force(int runs, Generator generator, bool fill, unsigned extras = 0) {
        for_all(runs, generator, extras, [fill](Case input) {
            input.query.method = GetParam();
            input.query.fill = fill;
            require_correct(input);
        });
    }
};

TEST_P(Method, MatchesBruteForceOnTangles) {
    matches_brute_force(2000, tangle, false);
}

TEST_P(Method, MatchesBruteForceOnVillages) {
    matches_brute_force(500, village, false);
}

TEST_P(Method, MatchesBruteForceUnderBans) {
    matches_brute_force(300, tangle, false, bans);
    matches_brute_force(70, village, false, bans);
}

TEST_P(Method, FillsWithTheLeastSimilarCandidates) {
    matches_brute_force(500, tangle, true);
    matches_brute_force(100, village, true);
}

TEST_P(Method, StoppedEarlyGivesValidRoutesAndATrueGap) {
    int stopped = 0;
    const auto property = [&](Case input) {
        input.query.method = GetParam();
        for (std::uint64_t steps = 1 + input.rows.size() % 7;; steps += 1 + steps / 2) {
            input.query.step_limit = steps;
            input.query.fill = steps % 5 == 0;
            require_correct(input);
            if (solve(input).status == KDSP_FINISHED)
                break;
            ++stopped;
        }
    };
    for_all(GetParam() == KDSP_EXACT ? 200 : 40, tangle, property);
    for_all(GetParam() == KDSP_EXACT ? 60 : 10, village, property);
    if (GetParam() == KDSP_EXACT) {
        for_all(60, tangle, bans, property);
        for_all(20, village, bans, property);
    }
    EXPECT_GT(stopped, 100);
}

TEST_P(Method, SimilarityEqualToThetaIsTooMuch) {
    Case input{true, {{1, 0, 1, 55, -1}, {2, 1, 2, 20, -1}, {3, 1, 2, 25, -1}}};
    input.query.end_vid = 2;
    input.query.method = GetParam();
    input.query.theta = 0.55;
    EXPECT_EQ(solve(input).routes.size(), 1U);
    input.query.theta = 0.551;
    EXPECT_EQ(solve(input).routes.size(), 2U);
}

TEST_P(Method, ArithmeticMeanEqualToThetaIsTooMuch) {
    // 1/6 + 1/30 is 0.2, though the sum of the two doubles is less.
    const Case input{true,
                     {{1, 0, 1, 1, -1}, {2, 1, 2, 2, -1}, {3, 1, 2, 14, -1}},
                     {0, 2, GetParam(), KDSP_ARITHMETIC, 2, 0.2}};
    EXPECT_EQ(solve(input).routes.size(), 1U);
}

TEST_P(Method, CopesWithCostsAtTheEndsOfTheRangeOfDoubles) {
    for_all(GetParam() == KDSP_EXACT ? 1500 : 500, tangle, [](Case input) {
        constexpr std::array extremes{0.0, 0.0, 5e-324, 1e-310, 1e-200, 1.0, 3.0, 1e200, 1e302};
        for (KdspEdge &row : input.rows)
            for (double *cost : {&row.cost, &row.reverse_cost})
                if (*cost > 0 && *cost < infinity)
                    *cost = extremes.at(std::size_t(*cost * 1009) % extremes.size());
        input.query.method = GetParam();
        input.query.step_limit = 1'000'000;
        const Answer answer = solve(input);
        const auto k = std::exchange(input.query.k, 1);
        const bool routable = !solve(input).routes.empty();
        input.query.k = k;
        require(answer.routes.empty() != routable && answer.gap >= 0, "there is an answer", input,
                answer);
        for (const Route &route : answer.routes)
            require(route.max_similarity <= input.query.theta * (1 + 1e-9), "routes are dissimilar",
                    input, answer);
    });
}

TEST_P(Method, GeometricMeanCopesWithASubnormalCost) {
    const Case input{true,
                     {{1, 0, 1, 0, -1},
                      {2, 0, 1, 0, -1},
                      {3, 0, 1, 2e-312, -1},
                      {4, 0, 1, 1, -1},
                      {5, 0, 1, 2, -1}},
                     {0, 1, GetParam(), KDSP_GEOMETRIC, 6, 0.6}};
    EXPECT_EQ(solve(input).routes.size(), 4U);
}

TEST_P(Method, GivesNothingWhereThereIsNoTrip) {
    Case input = running_example(GetParam());
    input.rows.push_back({12, 7, 6, 1, -1});
    for (const std::int64_t end : {0, 7, 99}) {
        input.query.end_vid = end;
        EXPECT_TRUE(solve(input).routes.empty()) << end;
    }
    input.query.end_vid = 6;
    input.query.k = 0;
    EXPECT_TRUE(solve(input).routes.empty());
}

std::string name_of(const testing::TestParamInfo<KdspMethod> &method) {
    return std::array{"exact", "ssvp_dml", "ssvp_greedy", "findkspd"}.at(method.param);
}

INSTANTIATE_TEST_SUITE_P(Each, Method, testing::ValuesIn(methods), name_of);

TEST(Methods, SolveThePapersExample) {
    EXPECT_EQ(solve(running_example(KDSP_EXACT)).total(), 29);
    EXPECT_EQ(solve(running_example(KDSP_FINDKSPD)).total(), 29);
    EXPECT_EQ(solve(running_example(KDSP_SSVP_DML)).total(), 32);
    EXPECT_EQ(solve(running_example(KDSP_SSVP_GREEDY)).total(), 32);
    for (const KdspMethod method : methods)
        EXPECT_NO_THROW(require_correct(running_example(method)));
}

TEST(Methods, SetsAreNoWorseThanGreedyChoicesOnTowns) {
    int compared = 0;
    for_all(60, town, [&](Case input) {
        input.query.step_limit = 300'000;
        std::vector<Answer> answers;
        for (const KdspMethod method : methods) {
            input.query.method = method;
            answers.push_back(solve(input));
            require_valid(input, answers.back());
        }
        const auto no_worse = [&](KdspMethod method, KdspMethod rival) {
            const Answer &ours = answers[method];
            const Answer &theirs = answers[rival];
            if (ours.status != KDSP_FINISHED)
                return;
            ++compared;
            input.query.method = method;
            require(ours.routes.size() == theirs.routes.size()
                        ? ours.total() <= theirs.total() * (1 + 1e-9)
                        : ours.routes.size() > theirs.routes.size(),
                    "a method with fewer sets to choose from does no better", input, ours);
        };
        no_worse(KDSP_SSVP_DML, KDSP_SSVP_GREEDY);
        no_worse(KDSP_EXACT, KDSP_SSVP_DML);
        no_worse(KDSP_EXACT, KDSP_FINDKSPD);
    });
    EXPECT_GT(compared, 100);
}

TEST(Judge, RejectsSpoiltAnswers) {
    const Case input = running_example(KDSP_EXACT);
    const std::function<void(Answer &)> spoilers[] = {
        [](Answer &answer) { answer.routes.clear(); },
        [](Answer &answer) { answer.routes[1] = answer.routes[0]; },
        [](Answer &answer) { std::swap(answer.routes[0], answer.routes[2]); },
        [](Answer &answer) { ++answer.routes[0].edges[1]; },
        [](Answer &answer) { ++answer.routes[2].cost; },
        [](Answer &answer) { answer.routes[1].max_similarity += 0.01; },
    };
    for (const auto &spoil : spoilers) {
        Answer answer = solve(input);
        spoil(answer);
        EXPECT_THROW(require_valid(input, answer), std::logic_error);
    }
}

} // namespace
} // namespace oracle
