#include "kdsp/graph/edges_by_id.hpp"

#include <bit>

namespace kdsp {
namespace {

bool chain_has(std::span<const Edge> edges, std::span<const Index> next, Index entry,
               std::int64_t id, Budget &budget) {
    for (; entry != 0 && edges[entry - 1].id != id; entry = next[entry - 1])
        budget.spend();
    return entry != 0;
}

} // namespace

// A multiplier that the input cannot foresee keeps chosen ids from colliding.
EdgesById::EdgesById(std::span<const Edge> edges, Budget &budget)
    : multiplier_((std::uint64_t(std::chrono::steady_clock::now().time_since_epoch().count()) | 1) *
                  0x9e3779b97f4a7c15U) {
    Array<Index> buckets(std::bit_ceil(edges.size() + 1));
    Array<Index> next(edges.size());
    for (Index number = 0; number < edges.size(); ++number) {
        budget.spend();
        const Edge &edge = edges[number];
        Index &chain = buckets[bucket_of(edge.id, buckets.size())];
        if (edge.is_open() || !chain_has(edges, next, chain, edge.id, budget))
            next[number] = std::exchange(chain, number + 1);
    }
    buckets_ = std::move(buckets);
    next_ = std::move(next);
}

bool EdgesById::knows(std::span<const Edge> edges, std::int64_t id, Budget &budget) const {
    return chain_has(edges, next_, buckets_[bucket_of(id, buckets_.size())], id, budget);
}

} // namespace kdsp
