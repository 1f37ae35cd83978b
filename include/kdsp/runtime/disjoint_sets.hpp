// Union and find, of numbers from 0.
#pragma once

#include "kdsp/runtime/memory.hpp"

#include <cstdint>

namespace kdsp {

class DisjointSets {
public:
    std::size_t size() const { return parents_.size(); }
    // Returns the next number, in a set of its own.
    std::uint32_t add() {
        parents_.push_back(std::uint32_t(size()));
        return parents_.back();
    }
    // The least of its set.
    std::uint32_t find(std::uint32_t member) {
        while (parents_[member] != member)
            member = parents_[member] = parents_[parents_[member]];
        return member;
    }
    void unite(std::uint32_t a, std::uint32_t b) {
        a = find(a);
        b = find(b);
        parents_[std::max(a, b)] = std::min(a, b);
    }

private:
    Array<std::uint32_t> parents_;
};

} // namespace kdsp
