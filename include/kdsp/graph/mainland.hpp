// The largest strongly connected part of a network, and which places can get to it and from it.
//
// Under restrictions a place on it can still be a trap, since a route may not turn back. So the
// same is found for the graph of turns, where it is the places that legal routes join.
#pragma once

#include "kdsp/graph/turns.hpp"

namespace kdsp {

class Mainland {
public:
    enum Rule : std::uint8_t { by_any_route, by_legal_route };

    Mainland() = default;
    // Without these edges, which ascend. Of equal parts it takes that with the lowest vertex.
    // `turns` is null if there are no restrictions.
    Mainland(const Roads &roads, const Turns *turns, std::span<const Index> avoided,
             Budget &budget);

    bool contains(Arc arc) const { return (flags_[arc / 2] & inside) != 0; }
    // Whether a route that begins on this arc can get there (forward), or one that ends on it can
    // come from there (backward).
    bool joins(Rule rule, Side side, Arc arc) const {
        return (flags_[arc / 2] & flag(rule, side, arc)) != 0;
    }

    auto fields() { return std::tie(flags_); }

private:
    static constexpr std::uint16_t inside = 1 << 8;
    static std::uint16_t flag(Rule rule, Side side, Arc arc) {
        return std::uint16_t(1 << (4 * rule + 2 * side + arc % 2));
    }

    ConstArray<std::uint16_t> flags_; // by edge
};

} // namespace kdsp
