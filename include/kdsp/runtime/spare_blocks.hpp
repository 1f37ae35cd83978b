// Freed blocks of middle size, kept for the next call. malloc would hand them back to the system,
// and faulting their pages in again takes half of a call on a city's Edges SQL.
#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <cstdlib>
#include <cstring>

namespace kdsp {

class SpareBlocks {
public:
    static constexpr std::size_t smallest = std::size_t{32} << 10;
    static constexpr std::size_t largest = std::size_t{2} << 20;
    static constexpr std::size_t most_bytes = std::size_t{16} << 20;

    // What must be asked of malloc for a block that is to be kept.
    static std::size_t capacity(std::size_t bytes) {
        return bytes >= smallest && bytes <= largest ? std::bit_ceil(bytes) : bytes;
    }

    std::size_t bytes() const { return bytes_; }

    // Null if there is none with the capacity for this size.
    void *take(std::size_t bytes) {
        if (bytes < smallest || bytes > largest || first_of(bytes) == nullptr)
            return nullptr;
        void *block = first_of(bytes);
        std::memcpy(static_cast<void *>(&first_of(bytes)), block, sizeof(void *));
        bytes_ -= capacity(bytes);
        return block;
    }

    // Keeps a block from malloc, or frees it.
    void put(void *block, std::size_t bytes) {
        if (bytes < smallest || bytes > largest || bytes_ + capacity(bytes) > most_bytes)
            return std::free(block);
        std::memcpy(block, static_cast<const void *>(&first_of(bytes)), sizeof(void *));
        first_of(bytes) = block;
        bytes_ += capacity(bytes);
    }

    // Frees blocks, the largest first, until they hold at most so many bytes.
    void trim(std::size_t room) {
        for (std::size_t size = largest; size >= smallest && bytes_ > room; size /= 2)
            while (bytes_ > room && first_of(size) != nullptr)
                std::free(take(size));
    }

private:
    void *&first_of(std::size_t bytes) {
        return lists_[std::size_t(std::countr_zero(capacity(bytes) / smallest))];
    }

    // By capacity. Each block begins with a pointer to the next.
    std::array<void *, std::bit_width(largest / smallest)> lists_{};
    std::size_t bytes_ = 0;
};

} // namespace kdsp
