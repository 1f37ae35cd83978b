// Graphs with a query, made from bytes so that RapidCheck and libFuzzer share the generators.
#pragma once

#include "kdsp/core.h"

#include <cstdint>
#include <iosfwd>
#include <limits>
#include <span>
#include <vector>

namespace oracle {

inline constexpr double infinity = std::numeric_limits<double>::infinity();

using Bytes = std::vector<std::uint8_t>;
using Rows = std::vector<KdspEdge>;

struct Case {
    bool directed = true;
    Rows rows;
    KdspQuery query{0, 0, KDSP_EXACT, KDSP_JACCARD, 3, 0.5, infinity,
                    0, 0, false,      false,        0, {},  {}};
};

// Prints a C++ initializer that can be pasted into a test.
std::ostream &operator<<(std::ostream &out, const Case &input);

// Smaller bytes give simpler cases. Missing bytes count as zeros.
using Generator = Case (*)(std::span<const std::uint8_t>);

// Up to 8 vertices joined at random, with loops, parallel edges, repeated rows and odd ids.
Case tangle(std::span<const std::uint8_t> bytes);
// A grid of up to 16 crossings, with chains, dead ends, one-way streets and parallel edges.
Case village(std::span<const std::uint8_t> bytes);
// The same with up to 64 crossings: too many paths for brute force.
Case town(std::span<const std::uint8_t> bytes);

// A two-way grid with costs from 100 to 199, the same on every call, crossed corner to corner.
Case grid(int side);

} // namespace oracle
