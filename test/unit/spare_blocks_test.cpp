// Keeping freed blocks for reuse. AddressSanitizer reports any that is lost or too small.
#include "kdsp/runtime/spare_blocks.hpp"

#include <gtest/gtest.h>

namespace kdsp {
namespace {

void *fresh(std::size_t bytes) {
    return std::malloc(SpareBlocks::capacity(bytes));
}

TEST(SpareBlocks, ABlockServesAnySizeOfItsCapacity) {
    SpareBlocks spare;
    spare.put(fresh(40'000), 40'000);
    EXPECT_EQ(spare.take(32'768), nullptr);
    EXPECT_EQ(spare.take(65'537), nullptr);
    void *block = spare.take(65'536);
    ASSERT_NE(block, nullptr);
    std::memset(block, 1, 65'536);
    EXPECT_EQ(spare.take(65'536), nullptr);
    std::free(block);
}

TEST(SpareBlocks, KeepsNoMoreThanItMay) {
    SpareBlocks spare;
    spare.put(fresh(100), 100);
    EXPECT_EQ(spare.bytes(), 0U);
    for (int i = 0; i < 20; ++i)
        spare.put(fresh(1'000'000), 1'000'000);
    EXPECT_EQ(spare.bytes(), SpareBlocks::most_bytes);
    spare.trim(3'000'000);
    EXPECT_EQ(spare.bytes(), std::size_t{2} << 20);
    spare.trim(0);
    EXPECT_EQ(spare.bytes(), 0U);
}

} // namespace
} // namespace kdsp
