// The packed arithmetic against plain loops.
#include "kdsp/constrained/packed_usage.hpp"
#include "kdsp/paths/lanes.hpp"

#include <cmath>
#include <gtest/gtest.h>
#include <random>
#include <vector>

namespace kdsp {
namespace {

using PlainLanes = std::array<std::int64_t, word_bits>;

void expect_same(const Lanes &lanes, const PlainLanes &plain) {
    std::int16_t least = INT16_MAX;
    for (std::size_t lane = 0; lane < word_bits; ++lane) {
        const auto value = std::int16_t(plain[lane]);
        ASSERT_EQ(lanes[lane], value);
        least = std::min(least, value);
        Word under = 0;
        for (std::size_t other = 0; other < word_bits; ++other)
            if (std::int16_t(plain[other]) < value)
                under |= Word{1} << other;
        ASSERT_EQ(lanes.under(value), under);
    }
    ASSERT_EQ(lanes.least(), least);
}

TEST(Lanes, MatchPlainLoopsThroughWrapping) {
    std::mt19937_64 random(1);
    LaneMask mask;
    Word chosen = 0;
    Lanes sums;
    Lanes differences;
    PlainLanes plain_sums{};
    PlainLanes plain_differences{};
    for (int step = 0; step < 300; ++step) {
        const Word toggles = random();
        const auto amount = std::uint16_t(random());
        const Lanes before = sums;
        mask.toggle(toggles);
        chosen ^= toggles;
        sums.add(mask, amount);
        const bool counts = step % 3 == 0;
        if (counts)
            differences.add_difference(sums, before);
        for (std::size_t lane = 0; lane < word_bits; ++lane) {
            const int added = (chosen >> lane & 1) != 0 ? amount : 0;
            plain_sums[lane] += added;
            plain_differences[lane] += counts ? added : 0;
        }
        expect_same(sums, plain_sums);
        expect_same(differences, plain_differences);
    }
}

TEST(PackedUsages, CompareAsAPlainLoopDoes) {
    std::mt19937_64 random(1);
    for (std::size_t width = 1; width <= 20; ++width) {
        const UsagePacking format(width);
        const double levels = format.levels();
        std::uniform_real_distribution<double> value(-0.2 * levels, 1.2 * levels);
        const auto level = [&](double x) { return std::clamp(std::floor(x), 0.0, levels - 1); };
        int refused = 0;
        for (int run = 0; run < 500; ++run) {
            // `a` dominates `b` but for one entry, which may go either way.
            std::vector<double> a(width);
            std::vector<double> b(width);
            for (std::size_t i = 0; i < width; ++i) {
                b[i] = value(random);
                a[i] = std::min(b[i], value(random));
            }
            a[random() % width] = value(random);
            bool expected = true;
            for (std::size_t i = 0; i < format.fields(); ++i)
                expected = expected && level(a[i]) <= level(b[i]);
            ASSERT_EQ(format.may_dominate(format.pack([&](std::size_t i) { return a[i]; }),
                                          format.pack([&](std::size_t i) { return b[i]; })),
                      expected)
                << "width " << width;
            refused += expected ? 0 : 1;
        }
        EXPECT_GT(refused, 100);
        EXPECT_LT(refused, 400);
    }
}

} // namespace
} // namespace kdsp
