// Trips with fewer than k routes end soon.
#include "property.hpp"

#include <array>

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

// At each junction, going round the block changes the state in which a route leaves.
TEST(ShortTrip, ListsNoCombinationsOfNeedlessLoops) {
    Case input{.query = {.end_vid = 250, .step_limit = 100'000}};
    for (std::int64_t at = 0; at < 250; at += 10) {
        std::int64_t id = at;
        for (const auto [from, to] :
             {std::array{0, 1}, {1, 2}, {2, 3}, {2, 10}, {1, 4}, {4, 5}, {5, 1}})
            input.rows.push_back({++id, at + from, at + to, 1, -1});
        input.restrictions.push_back({{at + 1, at + 2, at + 3}});
    }
    for (const KdspMethod method : methods) {
        input.query.method = method;
        const Answer answer = solve(input);
        EXPECT_EQ(answer.status, KDSP_FINISHED);
        EXPECT_EQ(answer.total(), 75);
    }
}

// Every via has a repair, but they all share the long street.
TEST(ShortTrip, LearnsOnceTheLongWayRound) {
    Case input =
        city(60, {{-1, -2, 10}, {-1, centre, 10}, {centre + 1, -1, 10}, {corner, -2, 100000}});
    input.query.theta = 0.3;
    expect_routes(input, 2, 1500);
}

} // namespace
} // namespace oracle
