// The priority queue of every search: a 4-ary heap. There is no decrease-key. A search pushes
// again and skips the stale entry, which on road networks is rare and cheaper than an index.
//
// In A*, a vertex's neighbour is often the next to be taken. Such an entry waits in front of the
// heap, and never enters it.
#pragma once

#include "kdsp/graph/graph.hpp"

#include <bit>

namespace kdsp {

// Ordered by all three fields in turn. Keys are +0 or more.
struct HeapEntry {
    double key;
    Index item;
    Index rank = 0; // compared before `item`
};

// The same for a vertex of a trip's graph, whose item is its original number.
struct VertexEntry {
    double key;
    Vertex item;
    Index rank;
    Vertex vertex;
};

template <class AnyEntry>
class BasicHeap {
public:
    using Entry = AnyEntry;

    bool empty() const { return !has_front_ && entries_.empty(); }
    void clear() {
        has_front_ = false;
        entries_.clear();
    }
    const Entry &top() const { return has_front_ ? front_ : entries_[0]; }
    double top_key() const { return empty() ? infinity : top().key; }

    // Takes an entry's fields.
    void push(double key, std::integral auto... others) {
        Entry entry{key, Index(others)...};
        entries_.reserve(entries_.size() + 1);
        if (empty() || less(entry, top()) != 0) {
            std::swap(entry, front_);
            if (!std::exchange(has_front_, true))
                return;
        }
        entries_.resize(entries_.size() + 1);
        sift_up(entries_.size() - 1, entry);
    }

    Entry pop() {
        if (std::exchange(has_front_, false))
            return front_;
        const Entry first = entries_[0];
        const Entry last = entries_.back();
        entries_.pop_back();
        // Sink the hole to a leaf, choosing without branches, and let `last` rise from there.
        const std::size_t size = entries_.size();
        Entry *const entries = entries_.data();
        std::size_t hole = 0;
        for (std::size_t child = 1; child < size; child = 4 * hole + 1) {
            std::size_t least = child;
            if (child + 4 <= size) {
                const std::size_t left = child + less(entries[child + 1], entries[child]);
                const std::size_t right = child + 2 + less(entries[child + 3], entries[child + 2]);
                least = left + (right - left) * less(entries[right], entries[left]);
            } else {
                while (++child < size)
                    least = less(entries[child], entries[least]) ? child : least;
            }
            entries[hole] = entries[least];
            hole = least;
        }
        if (size > 0)
            sift_up(hole, last);
        return first;
    }

private:
    // Non-negative doubles sort as their bits do, so this is a comparison with a borrow.
    static std::size_t less(const Entry &a, const Entry &b) {
        const auto tie = [](const Entry &e) { return std::uint64_t{e.rank} << 32 | e.item; };
        const std::uint64_t borrow = tie(a) < tie(b) ? 1 : 0;
        return std::bit_cast<std::uint64_t>(a.key) < std::bit_cast<std::uint64_t>(b.key) + borrow
                   ? 1
                   : 0;
    }

    void sift_up(std::size_t hole, const Entry &entry) {
        Entry *const entries = entries_.data();
        for (; hole > 0 && less(entry, entries[(hole - 1) / 4]) != 0; hole = (hole - 1) / 4)
            entries[hole] = entries[(hole - 1) / 4];
        entries[hole] = entry;
    }

    Array<Entry> entries_;
    Entry front_{};
    bool has_front_ = false;
};

using Heap = BasicHeap<HeapEntry>;
using VertexHeap = BasicHeap<VertexEntry>;

} // namespace kdsp
