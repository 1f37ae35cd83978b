// Finds the open edges that have an id. Nothing says that there is only one.
#pragma once

#include "kdsp/graph/edge.hpp"

namespace kdsp {

class EdgesById {
public:
    EdgesById() = default;
    // The other methods take the same edges.
    EdgesById(std::span<const Edge> edges, Budget &budget);

    // Visits their numbers in no set order.
    template <class Visit>
    void for_each(std::span<const Edge> edges, std::int64_t id, Budget &budget, Visit visit) const {
        for (Index entry = buckets_[bucket_of(id, buckets_.size())]; entry != 0;
             entry = next_[entry - 1]) {
            budget.spend();
            if (edges[entry - 1].id == id && edges[entry - 1].is_open())
                visit(entry - 1);
        }
    }

    // Whether any edge has it, open or closed.
    bool knows(std::span<const Edge> edges, std::int64_t id, Budget &budget) const;

    auto fields() { return std::tie(multiplier_, buckets_, next_); }

private:
    std::size_t bucket_of(std::int64_t id, std::size_t buckets) const {
        // Ids that are close together stay close in memory.
        const auto bits = std::uint64_t(id);
        return (bits + ((bits >> 10) * multiplier_ >> 32)) & (buckets - 1);
    }

    std::uint64_t multiplier_ = 0;
    // Chains of edge numbers plus one, which 0 ends. A closed edge is in one only if its id is new.
    ConstArray<Index> buckets_;
    ConstArray<Index> next_;
};

} // namespace kdsp
