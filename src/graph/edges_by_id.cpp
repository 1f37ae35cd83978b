#include "kdsp/graph/edges_by_id.hpp"

#include <bit>

namespace kdsp {

// A multiplier that the input cannot foresee keeps chosen ids from colliding.
EdgesById::EdgesById(std::span<const Edge> edges, Budget &budget)
    : edges_(edges),
      multiplier_((std::uint64_t(std::chrono::steady_clock::now().time_since_epoch().count()) | 1) *
                  0x9e3779b97f4a7c15U),
      buckets_(std::bit_ceil(edges.size() + 1)), next_(edges.size()) {
    for (Index number = 0; number < edges.size(); ++number) {
        budget.spend();
        if (edges[number].is_open())
            next_[number] = std::exchange(buckets_[bucket_of(edges[number].id)], number + 1);
        else
            closed_ids_.push_back(edges[number].id);
    }
    budget.sort_unique(closed_ids_);
}

bool EdgesById::knows(std::int64_t id, Budget &budget) const {
    bool is_open = false;
    for_each(id, budget, [&](Index /*edge*/) { is_open = true; });
    return is_open || std::ranges::binary_search(closed_ids_, id);
}

} // namespace kdsp
