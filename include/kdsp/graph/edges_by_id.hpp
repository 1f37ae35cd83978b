// Finds the open edges that have an id. Nothing says that there is only one.
#pragma once

#include "kdsp/graph/edge.hpp"

namespace kdsp {

class EdgesById {
public:
    EdgesById(std::span<const Edge> edges, Budget &budget);

    // Visits their numbers in no set order.
    template <class Visit>
    void for_each(std::int64_t id, Budget &budget, Visit visit) const {
        for (Index entry = buckets_[bucket_of(id)]; entry != 0; entry = next_[entry - 1]) {
            budget.spend();
            if (edges_[entry - 1].id == id)
                visit(entry - 1);
        }
    }

    // Whether any edge has it, open or closed.
    bool knows(std::int64_t id, Budget &budget) const;

private:
    std::size_t bucket_of(std::int64_t id) const {
        // Ids that are close together stay close in memory.
        const auto bits = std::uint64_t(id);
        return (bits + ((bits >> 10) * multiplier_ >> 32)) & (buckets_.size() - 1);
    }

    std::span<const Edge> edges_;
    std::uint64_t multiplier_;
    Array<Index> buckets_; // chains of edge numbers plus one, which 0 ends
    Array<Index> next_;
    Vector<std::int64_t> closed_ids_; // ascending
};

} // namespace kdsp
