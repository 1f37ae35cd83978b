// The two ways to spend a budget.
#include "kdsp/runtime/budget.hpp"

#include <gtest/gtest.h>

namespace kdsp {
namespace {

TEST(Budget, SpendingTimeEndsAtTheTimeLimit) {
    Budget budget(1e-12);
    budget.enforce(1);
    EXPECT_THROW(for (int i = 0; i < 100'000; ++i) budget.spend_time(), OutOfTime);
}

TEST(Budget, OnlyStepsCountAgainstALimitOnSteps) {
    Budget budget;
    EXPECT_TRUE(budget.attempt(10, [&] { budget.spend_time(100'000); }));
    EXPECT_FALSE(budget.attempt(10, [&] { budget.spend(11); }));
}

} // namespace
} // namespace kdsp
