// Counted memory. Every container in the core allocates through this file.
#pragma once

#include <algorithm>
#include <cassert>
#include <cstddef>
#include <cstring>
#include <type_traits>
#include <utility>
#include <vector>

namespace kdsp {

enum class Contents {
    undefined,
    zeros,
    sparse // zeros, most of which are never touched: small pages keep those out of memory
};

// These throw Failure when the host's limit or the system says no.
void *allocate(std::size_t bytes, Contents contents = Contents::undefined);
void *reallocate(void *block, std::size_t old_bytes, std::size_t new_bytes);
void release(void *block, std::size_t bytes) noexcept;

// While it lives, what is allocated and released is also booked to `balance`.
class Account {
public:
    explicit Account(std::size_t &balance) noexcept;
    ~Account();
    Account(const Account &) = delete;
    Account &operator=(const Account &) = delete;

private:
    std::size_t *outer_;
};

template <class T>
struct Allocator {
    using value_type = T;
    static constexpr std::size_t item_bytes = sizeof(T); // NOLINT(bugprone-sizeof-expression)

    Allocator() = default;
    template <class U>
    Allocator(const Allocator<U> & /*other*/) noexcept {}
    T *allocate(std::size_t count) { return static_cast<T *>(kdsp::allocate(count * item_bytes)); }
    void deallocate(T *block, std::size_t count) noexcept { release(block, count * item_bytes); }
    friend bool operator==(Allocator /*a*/, Allocator /*b*/) { return true; }
};

template <class T>
using Vector = std::vector<T, Allocator<T>>;

// A vector of plain data that may be as large as the graph. Unlike std::vector, it grows by
// remapping pages and leaves zeroing to the system, so it never holds two copies of itself,
// never works long between polls, and costs nothing where it is not touched.
template <class T>
class Array {
    static_assert(std::is_trivially_copyable_v<T>);

public:
    Array() = default;
    explicit Array(std::size_t size, Contents contents = Contents::zeros)
        : data_(static_cast<T *>(allocate(size * sizeof(T), contents))), size_(size),
          capacity_(size) {}
    Array(Array &&other) noexcept { swap(other); }
    Array &operator=(Array &&other) noexcept {
        Array(std::move(other)).swap(*this);
        return *this;
    }
    ~Array() { release(data_, capacity_ * sizeof(T)); }

    T &operator[](std::size_t index) {
        assert(index < size_);
        return data_[index];
    }
    const T &operator[](std::size_t index) const {
        assert(index < size_);
        return data_[index];
    }
    T *data() { return data_; }
    const T *data() const { return data_; }
    T *begin() { return data_; }
    T *end() { return data_ + size_; }
    const T *begin() const { return data_; }
    const T *end() const { return data_ + size_; }
    T &back() { return (*this)[size_ - 1]; }
    const T &back() const { return (*this)[size_ - 1]; }
    std::size_t size() const { return size_; }
    bool empty() const { return size_ == 0; }

    void clear() { size_ = 0; }
    void pop_back() { --size_; }
    void push_back(T value) {
        reserve(size_ + 1);
        data_[size_++] = value;
    }
    // New elements are left for the caller to write.
    void resize(std::size_t size) {
        reserve(size);
        size_ = size;
    }
    void reserve(std::size_t size) {
        if (size > capacity_) [[unlikely]]
            set_capacity(std::max(size, capacity_ + capacity_ / 2 + 16));
    }
    void shrink_to_fit() {
        if (size_ < capacity_)
            set_capacity(size_);
    }

private:
    void set_capacity(std::size_t capacity) {
        data_ = static_cast<T *>(reallocate(data_, capacity_ * sizeof(T), capacity * sizeof(T)));
        capacity_ = capacity;
    }
    void swap(Array &other) noexcept {
        std::swap(data_, other.data_);
        std::swap(size_, other.size_);
        std::swap(capacity_, other.capacity_);
    }

    T *data_ = nullptr;
    std::size_t size_ = 0;
    std::size_t capacity_ = 0;
};

} // namespace kdsp
