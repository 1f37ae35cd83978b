#include "kdsp/search/subcorridor.hpp"

namespace kdsp {

Subcorridor::Subcorridor(const Corridor &corridor, Vector<bool> has, Budget &budget)
    : corridor_(&corridor), has_(std::move(has)) {
    for (const Side side : both_sides)
        distances_[side] =
            corridor.distances(side, side == forward ? corridor.start() : Corridor::end, 0,
                               [this](Index chain, double /*distance*/) { return has_[chain]; });
    budget.spend(has_.size() / 16);
}

Subcorridor Subcorridor::joined(const Subcorridor &other, Budget &budget) const {
    Vector<bool> has = has_;
    for (std::size_t chain = 0; chain < has.size(); ++chain)
        has[chain] = has[chain] || other.has_[chain];
    return {*corridor_, std::move(has), budget};
}

} // namespace kdsp
