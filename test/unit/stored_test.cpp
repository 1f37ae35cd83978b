// Damage to stored graphs of all formats.
#include "subject.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <gtest/gtest.h>

namespace oracle {
namespace {

// Vertices 10, 20 and 30 begin at byte 20, and the two edges at bytes 44 and 76.
Bytes stored_sample() {
    return Subject(Case{false, {{1, 10, 20, 1, 1}, {2, 20, 30, 2, 2}}}).store();
}

KdspCode load(const Bytes &stored) {
    return code_of([&] { const Subject graph(stored); });
}

// The same with a loop, closed one way, and with weights and restrictions.
Bytes prepared_sample(bool directed = true) {
    const Case input{directed,
                     {{1, 10, 20, 1, 1}, {2, 20, 30, 2, 2}, {3, 30, 30, 1, -1}},
                     {},
                     {{{1, 2}, 5}, {{2, 3}, -1}},
                     {7, 8, 9}};
    return Subject(input).prepare().store();
}

// The same as release 0.2.0 wrote it.
Bytes format_2_sample(bool directed = true) {
    const std::string digits =
        directed
            ? "4b445350020000000100000003000000030000000a0000000000000014000000000000001e000000"
              "0000000000000000010000000100000000000000000000000000f03f000000000000f03f01000000"
              "02000000020000000000000000000000000000400000000000000040020000000200000003000000"
              "00000000000000000000f03f000000000000f07f5747485430000000000000000000000000001c40"
              "0000000000001c400000000000002040000000000000204000000000000022400000000000000000"
              "5455524e380000000000000002000000010000000000000002000000000000000000000000001440"
              "0200000002000000000000000300000000000000000000000000f07f52414e4b0c00000000000000"
              "000000000200000001000000b97ff13e"
            : "4b445350020000000000000003000000030000000a0000000000000014000000000000001e000000"
              "0000000000000000010000000100000000000000000000000000f03f000000000000f03f01000000"
              "02000000020000000000000000000000000000400000000000000040020000000200000003000000"
              "00000000000000000000f03f000000000000f03f5747485430000000000000000000000000001c40"
              "0000000000001c400000000000002040000000000000204000000000000022400000000000002240"
              "5455524e380000000000000002000000010000000000000002000000000000000000000000001440"
              "0200000002000000000000000300000000000000000000000000f07f52414e4b0c00000000000000"
              "00000000020000000100000038099a2b";
    Bytes stored;
    for (std::size_t at = 0; at < digits.size(); at += 2)
        stored.push_back(std::uint8_t(std::stoi(digits.substr(at, 2), nullptr, 16)));
    return stored;
}

// Where the contents of a section begin.
std::size_t find_section(const Bytes &stored, std::string_view tag) {
    return std::size_t(std::search(stored.begin(), stored.end(), tag.begin(), tag.end()) -
                       stored.begin()) +
           12;
}

struct Patch {
    const char *what;
    std::vector<std::ptrdiff_t> offsets;
    std::size_t width;
    std::uint64_t value;
    KdspCode code = KDSP_DAMAGED;
};

std::uint64_t bits(double cost) {
    return std::bit_cast<std::uint64_t>(cost);
}

void expect_codes(const Bytes &sample, std::size_t origin, std::span<const Patch> patches) {
    for (const Patch &patch : patches) {
        Bytes stored = sample;
        for (const std::ptrdiff_t offset : patch.offsets)
            for (std::size_t i = 0; i < patch.width; ++i)
                stored.at(origin + offset + i) = std::uint8_t(patch.value >> (8 * i));
        repair_checksum(stored);
        EXPECT_EQ(load(stored), patch.code) << patch.what;
    }
}

TEST(StoredGraph, EmptyOneLoads) {
    const Subject graph(Subject(Case{}).store());
    EXPECT_EQ(kdsp_core_info(graph.get()).vertices, 0);
    EXPECT_EQ(load(Subject(Case{}).prepare().store()), KDSP_OK);
}

TEST(StoredGraph, Format2HoldsWhatFormat3Does) {
    for (const bool directed : {true, false}) {
        const Bytes old = format_2_sample(directed);
        const Subject graph = Subject::shared(old);
        EXPECT_EQ(graph.store(), prepared_sample(directed));
        EXPECT_EQ(kdsp_core_info(graph.get()).format, 2);
        EXPECT_EQ(kdsp_core_info(graph.get()).stored_bytes, old.size());
    }
}

TEST(StoredGraph, AnyFlippedBitIsNoticed) {
    for (std::size_t bit = 0; bit < 8 * stored_sample().size(); ++bit) {
        Bytes stored = stored_sample();
        stored[bit / 8] ^= 1U << (bit % 8);
        EXPECT_EQ(load(stored), KDSP_DAMAGED) << bit;
    }
}

TEST(StoredGraph, AnyOtherLengthIsNoticed) {
    const std::size_t whole = stored_sample().size();
    for (std::size_t size = 0; size < 2 * whole; ++size) {
        Bytes stored = stored_sample();
        stored.resize(size);
        repair_checksum(stored);
        EXPECT_EQ(load(stored), size == whole ? KDSP_OK : KDSP_DAMAGED) << size;
    }
}

TEST(StoredGraph, AValidChecksumExcusesNothing) {
    const Patch patches[] = {
        {"another valid cost", {60, 68}, 8, bits(7), KDSP_OK},
        {"a later format", {4}, 4, 4, KDSP_NEWER_FORMAT},
        {"another signature", {0}, 4, 0},
        {"format 0", {4}, 4, 0},
        {"an unknown flag", {8}, 4, 2},
        {"too many vertices", {12}, 4, UINT32_MAX},
        {"an edge count that wraps round", {16}, 4, (1U << 27) + 2},
        {"a repeated vertex", {28}, 8, 10},
        {"a loop", {48}, 4, 0},
        {"an end past the last vertex", {80}, 4, 3},
        {"a repeated edge", {44, 52, 76, 84}, 8, std::uint64_t{1} << 32},
        {"edges out of order", {44, 76, 52}, 8, std::uint64_t{1} << 32},
        {"negative costs", {60, 68}, 8, bits(-1)},
        {"negative zeros", {60, 68}, 8, bits(-0.0)},
        {"NaN costs", {60, 68}, 8, bits(std::nan(""))},
        {"an edge closed both ways", {60, 68}, 8, bits(infinity)},
        {"two costs on an undirected edge", {60}, 8, bits(7)},
        {"costs that overflow", {60, 68, 92, 100}, 8, bits(1e308), KDSP_COST_OVERFLOW},
    };
    expect_codes(stored_sample(), 0, patches);
}

TEST(StoredGraph, InvalidWeightsAreNoticed) {
    const Patch patches[] = {
        {"another valid weight", {0}, 8, bits(0), KDSP_OK},
        {"a negative weight", {0}, 8, bits(-1)},
        {"a negative zero", {0}, 8, bits(-0.0)},
        {"a NaN weight", {0}, 8, bits(std::nan(""))},
        {"an infinite weight", {0}, 8, bits(infinity)},
        {"weights that overflow", {0, 16}, 8, bits(1e308)},
        {"a weight on a closed direction", {40}, 8, bits(1)},
        {"too few weights", {-8}, 8, 40},
        {"too many weights", {-8}, 8, 56},
        {"a length that wraps round", {-8}, 8, UINT64_MAX},
        {"an unknown tag", {-12}, 1, 'X'},
    };
    expect_codes(format_2_sample(), find_section(format_2_sample(), "WGHT"), patches);
    const Patch undirected[] = {
        {"another valid weight", {0, 8}, 8, bits(3), KDSP_OK},
        {"two weights on an undirected edge", {8}, 8, bits(3)},
    };
    expect_codes(format_2_sample(false), find_section(format_2_sample(false), "WGHT"), undirected);
}

// Each of the two restrictions has a length, ids at 4 and 12, and a penalty at 20.
TEST(StoredGraph, InvalidRestrictionsAreNoticed) {
    const Patch patches[] = {
        {"another valid penalty", {20}, 8, bits(infinity), KDSP_OK},
        {"another valid path", {12}, 8, 1, KDSP_OK},
        {"a single edge", {0}, 4, 1},
        {"too many edges", {0}, 4, KDSP_MAX_RESTRICTION + 1},
        {"edges past the section's end", {28}, 4, 3},
        {"an unknown edge", {12}, 8, 9},
        {"edges that do not join", {12}, 8, 3},
        {"a repeated path", {4, 12, 32, 40}, 8, 2},
        {"paths out of order", {4}, 8, 3},
        {"no penalty", {20}, 8, bits(0)},
        {"a negative penalty", {20}, 8, bits(-1)},
        {"a NaN penalty", {20}, 8, bits(std::nan(""))},
        {"penalties that overflow", {20, 48}, 8, bits(1e308), KDSP_COST_OVERFLOW},
        {"an empty section", {-8}, 8, 0},
        {"a repeated section", {-12}, 4, 0x54484757},
    };
    expect_codes(prepared_sample(), find_section(prepared_sample(), "TURN"), patches);
    const Patch older[] = {{"sections in format 1", {4}, 4, 1}};
    expect_codes(format_2_sample(), 0, older);
}

TEST(StoredGraph, WhateverLoadsStoresAgainAndRoutes) {
    const Bytes sample = prepared_sample();
    int loaded = 0;
    for (std::size_t bit = 0; bit < 8 * sample.size(); ++bit) {
        Bytes stored = sample;
        stored[bit / 8] ^= 1U << (bit % 8);
        ASSERT_EQ(load(stored), KDSP_DAMAGED) << bit;
        repair_checksum(stored);
        if (load(stored) != KDSP_OK)
            continue;
        ++loaded;
        Subject graph(stored);
        EXPECT_EQ(Subject(graph.store()).store(), graph.store()) << bit;
        EXPECT_NO_THROW(graph.solve({10, 30, KDSP_SSVP_GREEDY})) << bit;
    }
    EXPECT_GT(loaded, 100);
}

} // namespace
} // namespace oracle
