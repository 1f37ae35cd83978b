// Costs rounded down to whole units, in which lower bounds are summed without further rounding.
#pragma once

#include "kdsp/graph/graph.hpp"

namespace kdsp {

using Length = std::uint32_t;

// Stands for this length and any greater, infinity included. Two of them add up without overflow.
inline constexpr Length far = Length{1} << 30;

class Ruler {
public:
    // About a quarter of the links are at least half as long as this.
    static constexpr Length long_link = 1 << 12;
    // A length above 0 falls short of its cost by at least this many units.
    static constexpr double margin = 0x1p-6;
    // Rounding changes a sum of up to this many units by 2^-20 at most.
    static constexpr double range = 0x1p33;

    Ruler() = default;
    // Picks a unit from a sample of the costs. A poor one only makes the bounds weak.
    explicit Ruler(const Graph &graph);

    // A power of two.
    double unit() const { return unit_; }
    Length length(double cost) const {
        return Length(std::int32_t(std::min(cost * per_cost_ - margin, double{far})));
    }

    auto fields() { return std::tie(unit_, per_cost_); }

private:
    double unit_ = 1;
    double per_cost_ = 1;
};

} // namespace kdsp
