// Which vertices are neighbours, whatever the costs and directions: all that an order depends on.
#pragma once

#include "kdsp/graph/roads.hpp"

namespace kdsp {

// Filled one vertex after another: add its neighbours to `heads`, then close it.
struct Adjacency {
    Adjacency() { first.push_back(0); }
    // Without midpoints.
    Adjacency(const Roads &roads, Budget &budget);

    Index size() const { return Index(first.size() - 1); }
    std::span<const Vertex> of(Vertex vertex) const {
        return {heads.data() + first[vertex], heads.data() + first[vertex + 1]};
    }
    void close_vertex() { first.push_back(Index(heads.size())); }
    void clear() {
        first.resize(1);
        heads.clear();
    }

    Array<Index> first;
    Array<Vertex> heads;
};

// Makes an array this long, with this value throughout.
template <class T>
void assign(Array<T> &array, std::size_t size, T value, Budget &budget) {
    constexpr std::size_t stride = 4096;
    array.resize(size);
    for (std::size_t at = 0; at < size; at += stride) {
        const std::size_t count = std::min(stride, size - at);
        budget.spend_time(1 + count / 16);
        std::fill_n(array.data() + at, count, value);
    }
}

} // namespace kdsp
