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
using Ids = std::vector<std::int64_t>;
using Rows = std::vector<KdspEdge>;

// A KdspQuery that has defaults and owns its lists.
struct Query {
    std::int64_t start_vid = 0;
    std::int64_t end_vid = 0;
    KdspMethod method = KDSP_EXACT;
    KdspMeasure measure = KDSP_JACCARD;
    std::int32_t k = 3;
    double theta = 0.5;
    double max_stretch = infinity;
    double time_limit = 0;
    std::uint64_t step_limit = 0;
    bool fill = false;
    double local_optimality = 0;
    Ids via{};
    Ids avoid{};
    bool wants_path_size = false;

    // The start, the stops and the end.
    Ids waypoints() const;
    bool uses_all_paths() const { return method == KDSP_EXACT || method == KDSP_FINDKSPD; }
};

struct Restriction {
    Ids path;
    double cost = -1;
};

// A place part-way along a row's edge, which the query names as if it were a vertex.
// It lies on several edges if several have the same `vid`.
struct Point {
    std::int64_t vid;
    std::size_t row;
    double share; // from the source; above 0 and under 1
};

struct Case {
    bool directed = true;
    Rows rows{};
    Query query{};
    std::vector<Restriction> restrictions{};
    std::vector<double> weights{}; // by row, or none
    std::vector<Point> points{};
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

// What may be added to a generator's case, as bits.
enum Extra : std::uint8_t {
    natural = 1,
    weights = 2,
    avoid = 4,
    bans = 8,
    penalties = 16,
    stops = 32,
    points = 64
};

// Extras take this many bytes before the generator's.
inline constexpr std::size_t extra_bytes = 128;

// The method is one that can honour the extras.
Case generate(Generator generator, unsigned extras, std::span<const std::uint8_t> bytes);

// A two-way grid with costs from 100 to 199, the same on every call, crossed corner to corner.
Case grid(int side);

} // namespace oracle
