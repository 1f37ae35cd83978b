// Disjoint routes against brute force, with every option but `apart`.
#include "disjoint.hpp"
#include "property.hpp"

#include "graph.hpp"

#include <algorithm>

namespace oracle {
namespace {

struct Mixture {
    const char *name;
    unsigned extras;
    bool has_risks;
    bool has_existing;
};

class Disjoint : public testing::TestWithParam<Mixture> {
protected:
    static bool solves(Case input) {
        input.query.k = std::min(input.query.k, 2 + int(input.rows.size() % 3));
        // In the oracle, edges that cross at a point meet there.
        for (const Point &point : input.points)
            if (!input.query.via.empty() &&
                std::ranges::count(input.points, point.vid, &Point::vid) > 1)
                throw TooLarge{};
        return require_disjoint(input,
                                draw_options(input, GetParam().has_risks, GetParam().has_existing));
    }
};

TEST_P(Disjoint, MatchBruteForce) {
    const auto property = [](Case input) {
        input.query.step_limit = 100'000'000;
        require(solves(input), "a small search finishes", input, {});
    };
    for_all(300, tangle, GetParam().extras, property);
    for_all(100, village, GetParam().extras, property);
}

TEST_P(Disjoint, StoppedEarlyAreTrulyDescribed) {
    int stopped = 0;
    for_all(15, village, GetParam().extras, [&](Case input) {
        for (input.query.step_limit = 50 + input.rows.size(); !solves(input);
             input.query.step_limit *= 2)
            ++stopped;
    });
    EXPECT_GT(stopped, 0);
}

constexpr Mixture disjoint_mixtures[] = {
    {"plain", 0, false, false},
    {"risks", 0, true, false},
    {"existing_hubs", stops | avoid, false, true},
    {"turns", bans | penalties, false, false},
    {"turns_existing", bans, true, true},
    {"points", points | bans, true, false},
    {"points_hubs", points | stops, true, false},
    {"points_existing", points, true, true},
    {"all_with_points", points | stops | avoid | bans | penalties, true, true},
    {"all", stops | avoid | bans | penalties, true, true},
};

INSTANTIATE_TEST_SUITE_P(, Disjoint, testing::ValuesIn(disjoint_mixtures),
                         [](const auto &mixture) { return mixture.param.name; });

} // namespace
} // namespace oracle
