// An array as large as the graph, of which a trip touches little. It takes memory only for the
// pages that are touched, and after clear() uses the same memory again, wherever the next trip
// lies.
#pragma once

#include "kdsp/runtime/memory.hpp"

#include <cstdint>

namespace kdsp {

template <class T, std::size_t PageSize>
class SparseArray {
public:
    // From now on it has at least so many items, all blank.
    void clear(std::size_t size, const T &blank = {}) {
        for (const std::uint32_t page : touched_)
            firsts_[page] = 0;
        touched_.clear();
        if (firsts_.size() * PageSize < size) {
            firsts_ = {};
            firsts_ = Array<std::uint32_t>(size / PageSize + spare_pages);
        }
        items_.resize(PageSize);
        std::fill_n(items_.data(), PageSize, blank);
    }

    const T &operator[](std::size_t index) const {
        return items_[firsts_[index / PageSize] + index % PageSize];
    }
    // A reference lasts until another item is touched.
    T &touch(std::size_t index) {
        std::uint32_t &first = firsts_[index / PageSize];
        if (first == 0) [[unlikely]]
            first = add_page(index / PageSize);
        return items_[first + index % PageSize];
    }

private:
    // For the few vertices or arcs that another trip adds.
    static constexpr std::size_t spare_pages = 64;

    [[gnu::noinline]] std::uint32_t add_page(std::size_t page) {
        const std::size_t first = items_.size();
        items_.resize(first + PageSize);
        touched_.push_back(std::uint32_t(page));
        std::memcpy(&items_[first], items_.data(), PageSize * sizeof(T));
        return std::uint32_t(first);
    }

    Array<std::uint32_t> firsts_; // by page: where it begins in items_, or 0 for the blank one
    Array<std::uint32_t> touched_;
    Array<T> items_;
};

} // namespace kdsp
