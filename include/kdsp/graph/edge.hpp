// One edge of the user's network.
#pragma once

#include "kdsp/graph/graph.hpp"

#include <functional>

namespace kdsp {

inline constexpr std::size_t max_edges = (std::size_t{1} << 29) - 1;
// Leaves room for the sum of KDSP_MAX_K routes.
inline constexpr double max_total_cost = 1e304;

struct Edge {
    std::int64_t id;
    Ends ends;                  // ends[0] <= ends[1]
    std::array<double, 2> cost; // of leaving each end; infinite where closed

    bool is_open() const { return cost[0] < infinity || cost[1] < infinity; }
    bool is_loop() const { return ends[0] == ends[1]; }
};

// Rows with the same id and ends are one edge, with the lower cost in each direction. This hears
// of two such edges just before the second is merged into the first and closed.
using MergeListener = std::function<void(std::span<const Edge> edges, Index kept, Index repeat)>;

// Adds up costs, to learn whether all sums of them are finite, and whether they are exact.
class CostSurvey {
public:
    // The two directions of an edge, of which a route takes one. At least one is open.
    void add(double there, double back) {
        const double low = std::min(there, back);
        const double high = std::max(there, back);
        const double dearest = high < infinity ? high : low;
        total_ += dearest;
        whole_ &= (low + whole_limit) - whole_limit == low;
        whole_ &= (dearest + whole_limit) - whole_limit == dearest;
    }
    // Throws if sums could overflow. Returns whether every route's cost is a whole number, summed
    // without rounding.
    bool conclude() const;

private:
    static constexpr double whole_limit = 0x1p52;

    double total_ = 0;
    bool whole_ = true;
};

} // namespace kdsp
