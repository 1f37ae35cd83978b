// Natural paths, weights, avoided edges, restrictions, stops and points against their definitions.
#include "property.hpp"

#include <array>

namespace oracle {
namespace {

class Extras : public testing::TestWithParam<unsigned> {};

TEST_P(Extras, MatchBruteForce) {
    const auto property = [](Case input) {
        input.query.fill = input.rows.size() % 4 == 0;
        require_correct(input);
    };
    for_all(600, tangle, GetParam(), property);
    for_all(150, village, GetParam(), property);
}

std::string name_of(const testing::TestParamInfo<unsigned> &extras) {
    constexpr std::array names{"natural",   "weights", "avoid", "bans",
                               "penalties", "stops",   "points"};
    std::string name;
    for (std::size_t bit = 0; bit < names.size(); ++bit)
        if ((extras.param >> bit & 1) != 0)
            name += std::string(name.empty() ? "" : "_") + names.at(bit);
    return name;
}

constexpr unsigned turns = bans | penalties;
constexpr unsigned mixtures[] = {natural,         weights,       natural | weights,       avoid,
                                 natural | avoid, bans,          bans | natural,          turns,
                                 turns | natural, points | bans, points | turns | natural};

INSTANTIATE_TEST_SUITE_P(With, Extras, testing::ValuesIn(mixtures), name_of);

} // namespace
} // namespace oracle
