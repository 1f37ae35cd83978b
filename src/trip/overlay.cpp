#include "kdsp/trip/overlay.hpp"

#include <bit>

namespace kdsp {

void Overlay::index_touched(Budget &budget) {
    budget.sort_unique(touched_);
    // At most one in 256 other vertices takes the slow way.
    filter_ = Array<std::uint64_t>(
        std::bit_ceil(std::min(4 * touched_.size() + 64, vertex_count_ / 64 + 1)));
    for (const Vertex vertex : touched_) {
        budget.spend();
        filter_[vertex / 64 & (filter_.size() - 1)] |= std::uint64_t{1} << vertex % 64;
    }
}

std::span<const Link> Overlay::own_links(Side side, Vertex vertex) const {
    const Vertex *found = std::lower_bound(touched_.begin(), touched_.end(), vertex);
    if (found == touched_.end() || *found != vertex)
        return base_.links(side, vertex);
    const std::size_t list = side * touched_.size() + std::size_t(found - touched_.begin());
    return {links_.data() + first_[list], links_.data() + first_[list + 1]};
}

} // namespace kdsp
