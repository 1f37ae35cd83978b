// Some of a corridor's chains, with the distances that they give.
#pragma once

#include "kdsp/search/corridor.hpp"

namespace kdsp {

class Subcorridor {
public:
    // `has` is by chain.
    Subcorridor(const Corridor &corridor, Vector<bool> has, Budget &budget);

    // With the chains of both.
    Subcorridor joined(const Subcorridor &other, Budget &budget) const;

    // From the start (forward), or to the end; infinite if there is no way.
    double distance(Side side, Index junction) const { return distances_[side][junction]; }
    double shortest_cost() const { return distance(forward, Corridor::end); }
    // Of a path from the start to the end that takes this chain.
    double least_cost(Index number) const {
        const Corridor::Chain &chain = corridor_->chain(number);
        return has_[number]
                   ? distance(forward, chain.tail) + chain.cost + distance(backward, chain.head)
                   : infinity;
    }

private:
    const Corridor *corridor_;
    Vector<bool> has_;
    std::array<Vector<double>, 2> distances_;
};

} // namespace kdsp
