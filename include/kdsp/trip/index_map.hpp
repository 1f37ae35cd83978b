// A map from overlap keys, places or the like to small numbers, for the length of a few routes.
#pragma once

#include "kdsp/graph/graph.hpp"

#include <bit>

namespace kdsp {

class IndexMap {
public:
    // For at most so many keys.
    explicit IndexMap(std::size_t keys) : slots_(std::bit_ceil(2 * keys + 1), {none, 0}) {}

    // 0 at first.
    Index &operator[](Index key) {
        Slot &slot = slots_[position(key)];
        slot.key = key;
        return slot.value;
    }
    // Null if it was never asked for.
    Index *find(Index key) {
        Slot &slot = slots_[position(key)];
        return slot.key == none ? nullptr : &slot.value;
    }

private:
    struct Slot {
        Index key;
        Index value;
    };

    std::size_t position(Index key) const {
        std::size_t at = (key * 0x9e3779b97f4a7c15U >> 32) & (slots_.size() - 1);
        while (slots_[at].key != none && slots_[at].key != key)
            at = (at + 1) & (slots_.size() - 1);
        return at;
    }

    Vector<Slot> slots_;
};

} // namespace kdsp
