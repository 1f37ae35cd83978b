// The standard hash tables, in counted memory.
#pragma once

#include "kdsp/runtime/memory.hpp"

#include <cstdint>
#include <unordered_map>
#include <unordered_set>

namespace kdsp {

template <class Key>
using HashSet = std::unordered_set<Key, std::hash<Key>, std::equal_to<>, Allocator<Key>>;

template <class Key, class Value>
using HashMap = std::unordered_map<Key, Value, std::hash<Key>, std::equal_to<>,
                                   Allocator<std::pair<const Key, Value>>>;

// SplitMix64's finalizer: numbers that look random, and whose sums make a hash of a set.
inline std::uint64_t scramble(std::uint64_t bits) {
    bits += 0x9e3779b97f4a7c15U;
    bits = (bits ^ bits >> 30) * 0xbf58476d1ce4e5b9U;
    bits = (bits ^ bits >> 27) * 0x94d049bb133111ebU;
    return bits ^ bits >> 31;
}

} // namespace kdsp
