// Each listed measure's bounds against its own definition, so a new entry is tested as it is added.
#include "kdsp/paths/similarity.hpp"

#include <gtest/gtest.h>
#include <random>

namespace kdsp {
namespace {

struct WithoutSetBound : measures::Jaccard {
    double overlap_share(double, double) const = delete;
};
static_assert(Measure<measures::Jaccard> && !Measure<WithoutSetBound>);

TEST(Measures, AreNamedUpToTheLast) {
    EXPECT_STREQ(kdsp_core_measure_name(KDSP_JACCARD), "jaccard");
    EXPECT_STREQ(kdsp_core_measure_name(KDSP_SHORTER), "shorter");
    EXPECT_EQ(kdsp_core_measure_name(std::variant_size_v<measures::Any>), nullptr);
    EXPECT_EQ(kdsp_core_measure_name(-1), nullptr);
}

TEST(Measures, BoundsFollowFromTheDefinition) {
    std::mt19937 random(1);
    std::uniform_real_distribution<double> cost(100, 300);
    std::uniform_real_distribution<double> threshold(0.01, 1);
    for (int number = 0; measure_name(number) != nullptr; ++number) {
        SCOPED_TRACE(measure_name(number));
        for (int run = 0; run < 1000; ++run) {
            const Similarity similarity(KdspMeasure(number), threshold(random));
            const double a = cost(random);
            const double b = cost(random);
            const double c = cost(random);
            const double cap = similarity.cap(a, b);
            ASSERT_NEAR(similarity.of(cap, a, b), similarity.theta(), 1e-12);
            ASSERT_LE(similarity.needed_weight(cap * 0.999, b), a);
            ASSERT_GT(similarity.needed_weight(cap * 1.001, b), a);
            const Similarity::LinearBound bound = similarity.linear_bound(b, 100, 300);
            ASSERT_LE(bound.offset + bound.slope * cap, a + 1e-6);
            ASSERT_LE(cap + similarity.cap(a, c) + similarity.cap(b, c),
                      similarity.overlap_share(3, 100, a + b + c) * (a + b + c) + 1e-6);
        }
    }
}

} // namespace
} // namespace kdsp
