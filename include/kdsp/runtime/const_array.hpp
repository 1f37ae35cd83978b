// A finished array, which nothing can change. It owns its items, or else borrows them.
//
// A class that is made of these and of plain numbers lists them in a method fields(). That is all
// it takes to be part of an image (see stored/image.hpp).
#pragma once

#include "kdsp/runtime/memory.hpp"

#include <span>
#include <tuple>

namespace kdsp {

template <class T>
class ConstArray {
public:
    ConstArray() = default;
    ConstArray(Array<T> &&items) : owned_(std::move(items)) {
        owned_.shrink_to_fit();
        items_ = owned_;
    }
    // The items must outlive it.
    static ConstArray borrowing(std::span<const T> items) {
        ConstArray array;
        array.items_ = items;
        return array;
    }
    ConstArray(ConstArray &&other) noexcept { *this = std::move(other); }
    ConstArray &operator=(ConstArray &&other) noexcept {
        owned_ = std::move(other.owned_);
        items_ = std::exchange(other.items_, {});
        return *this;
    }

    bool is_owner() const { return !owned_.empty(); }

    const T &operator[](std::size_t index) const { return items_[index]; }
    const T *data() const { return items_.data(); }
    const T *begin() const { return data(); }
    const T *end() const { return data() + size(); }
    std::size_t size() const { return items_.size(); }
    bool empty() const { return items_.empty(); }

private:
    std::span<const T> items_;
    Array<T> owned_;
};

} // namespace kdsp
