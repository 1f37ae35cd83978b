// Failed allocations, the memory limit and cancellation, at every point where they can strike.
#include "property.hpp"

#include <optional>
#include <utility>

namespace oracle {
namespace {

KdspHost &host() {
    return *kdsp_core_host();
}

// State for the callbacks, which take no arguments.
int calls_left;
std::optional<Subject> spare;
std::vector<std::pair<double, double>> reports;

bool stop_at_zero() {
    return --calls_left == 0;
}

// Enters every function that allocates or polls.
Answer build_store_load_and_solve(const Case &input) {
    Subject built(input);
    if (!input.restrictions.empty() || !input.weights.empty())
        built.prepare();
    const Bytes stored = built.store();
    built =
        input.query.k == 2 || !input.query.via.empty() ? Subject::shared(stored) : Subject(stored);
    return built.solve(input.query);
}

class Host : public testing::Test {
protected:
    void TearDown() override {
        spare.reset();
        EXPECT_EQ(host().memory_used, 0U);
        host() = original_;
    }

    // Each method with filling, and the exact method's special cases: pairs and disjoint routes.
    // Then prepared graphs, with bans alone and with every option.
    static std::vector<Case> cases(int side) {
        std::vector<Case> all;
        Case input = grid(side);
        input.rows.push_back({-1, 0, 1, 250, 250});
        input.query.theta = 0.2;
        input.query.k = 4;
        input.query.fill = true;
        for (const KdspMethod method : methods) {
            input.query.method = method;
            all.push_back(input);
        }
        input.query.method = KDSP_EXACT;
        input.query.k = 2;
        all.push_back(input);
        input.query.theta = 0;
        all.push_back(input);

        // Edge 1 leads from 0 to 1, 3 on to 2, and 4 from 1 into the second row. Avoiding 4 leaves
        // the beginning of a sequence behind.
        input.rows.push_back({-2, 1, 1, 10, 10});
        input.restrictions = {{{1, 3}}, {{-1, -2, 4}}, {{1, -2, 3}}};
        input.query.theta = 0.6;
        all.push_back(input);
        input.restrictions.push_back({{-1, 3}, 20});
        input.weights.assign(input.rows.size(), 1);
        input.query.avoid = {4};
        input.query.k = 4;
        input.query.method = KDSP_SSVP_DML;
        input.query.local_optimality = 0.3;
        input.query.wants_path_size = true;
        all.push_back(input);
        input.query.method = KDSP_SSVP_GREEDY;
        input.query.via = {1};
        all.push_back(input);
        return all;
    }

    // Arms the n-th fault for n = 1, 2, ... until one is not reached. `disarm` says if it was.
    static void strike_everywhere(const Case &input, KdspCode code,
                                  const std::function<void(int)> &arm,
                                  const std::function<bool()> &disarm) {
        SCOPED_TRACE(testing::Message() << input.query.method << ", k " << input.query.k);
        const Answer expected = solve(input);
        int n = 1;
        for (;; ++n) {
            arm(n);
            const KdspCode outcome = code_of([&] { build_store_load_and_solve(input); });
            if (!disarm())
                break;
            ASSERT_EQ(outcome, code) << n;
            ASSERT_EQ(host().memory_used, 0U) << n;

            Subject graph(input);
            arm(n);
            const KdspCode of_search = code_of([&] { graph.solve(input.query); });
            if (disarm()) {
                ASSERT_EQ(of_search, code) << n;
                ASSERT_EQ(graph.solve(input.query), expected) << n;
            }
        }
        EXPECT_GT(n, 3);
    }

private:
    KdspHost original_ = host();
};

TEST_F(Host, AnyAllocationMayFail) {
    for (const Case &input : cases(3))
        strike_everywhere(
            input, KDSP_OUT_OF_MEMORY, [](int n) { host().fail_allocation = n; },
            [] { return std::exchange(host().fail_allocation, 0) == 0; });
}

TEST_F(Host, AnyPollMayStop) {
    for (const Case &input : cases(5))
        strike_everywhere(
            input, KDSP_INTERRUPTED,
            [](int n) {
                calls_left = n;
                host().should_stop = stop_at_zero;
            },
            [] {
                host().should_stop = nullptr;
                return calls_left <= 0;
            });
}

TEST_F(Host, TheMemoryLimitIsNeverPassed) {
    int refused = 0;
    int cut_short = 0;
    for (Case input : cases(6)) {
        input.query.fill = false;
        host().memory_limit = SIZE_MAX;
        const Answer expected = solve(input);
        for (std::size_t limit = 64;; limit += limit / 16) {
            host().memory_limit = limit;
            host().memory_peak = 0;
            std::optional<Answer> answer;
            const KdspCode code = code_of([&] { answer = build_store_load_and_solve(input); });
            ASSERT_LE(host().memory_peak, limit);
            ASSERT_EQ(host().memory_used, 0U);
            if (!answer) {
                ASSERT_EQ(code, KDSP_OVER_LIMIT);
                ++refused;
                continue;
            }
            require_valid(input, *answer);
            if (answer->status == KDSP_FINISHED) {
                EXPECT_EQ(answer->total(), expected.total()) << limit;
                break;
            }
            ASSERT_EQ(answer->status, KDSP_MEMORY_LIMIT);
            ASSERT_TRUE(input.query.uses_all_paths());
            ++cut_short;
        }
    }
    EXPECT_GT(refused, 0);
    EXPECT_GT(cut_short, 0);
}

TEST_F(Host, ReclaimingAnotherGraphMakesRoom) {
    const Case input = grid(4);
    const Answer expected = solve(input);
    spare.emplace(grid(100));
    host().memory_limit = host().memory_used + 1000;
    host().reclaim_memory = [] { return std::exchange(spare, std::nullopt).has_value(); };
    Subject graph(input);
    EXPECT_EQ(graph.solve(input.query), expected);
    EXPECT_FALSE(spare.has_value());
    EXPECT_EQ(kdsp_core_info(graph.get()).memory_bytes, host().memory_used);
}

TEST_F(Host, RepeatedQueriesTakeNoMoreMemory) {
    for (const Case &input : cases(4)) {
        Subject graph(input);
        graph.solve(input.query);
        graph.solve(input.query);
        const std::size_t used = host().memory_used;
        for (int round = 0; round < 20; ++round)
            graph.solve(input.query);
        EXPECT_EQ(host().memory_used, used);
    }
}

TEST_F(Host, ProgressBracketsTheOptimumAndMayStop) {
    Case input = grid(6);
    input.query.theta = 0.2;
    host().report_progress = [](int routes, double total, double lower_bound) {
        if (routes == 3)
            reports.emplace_back(lower_bound, total);
        return false;
    };
    const double optimum = solve(input).total();
    ASSERT_FALSE(reports.empty());
    for (const auto &[lower_bound, total] : reports) {
        EXPECT_LE(lower_bound, optimum * (1 + 1e-9));
        EXPECT_GE(total, optimum);
    }
    host().report_progress = [](int, double, double) { return true; };
    EXPECT_EQ(code_of([&] { solve(input); }), KDSP_INTERRUPTED);
}

} // namespace
} // namespace oracle
