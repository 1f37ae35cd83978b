// Writing and reading the numbers of a stored graph: little-endian, and doubles as IEEE 754.
//
// A *varint* has 7 bits in each byte, the lowest first, and the top bit set in all but the last. A
// difference is taken modulo 2^64, and *zigzagged*: 0, -1, 1, -2, ... become 0, 1, 2, 3, ...
#pragma once

#include "kdsp/runtime/host.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <cstring>
#include <span>

namespace kdsp {

// What a stored value must satisfy. The text says what is wrong with it otherwise.
inline void require(bool condition, const char *otherwise) {
    if (!condition) [[unlikely]]
        throw Failure{KDSP_DAMAGED, otherwise};
}

inline std::uint64_t zigzag(std::uint64_t difference) {
    return difference << 1 ^ (0 - (difference >> 63));
}
inline std::uint64_t unzigzag(std::uint64_t code) {
    return code >> 1 ^ (0 - (code & 1));
}

template <class T>
using BytesOf = std::array<std::uint8_t, sizeof(T)>;

class ByteWriter {
public:
    // Without a target it only counts.
    explicit ByteWriter(std::uint8_t *target = nullptr) : target_(target) {}

    std::size_t size() const { return size_; }

    template <class T>
    void put(T value) {
        put_at(size_, value);
        size_ += sizeof(T);
    }
    void put_varint(std::uint64_t value) {
        for (; value >= 0x80; value >>= 7)
            put(std::uint8_t(value | 0x80));
        put(std::uint8_t(value));
    }
    // Replaces what was put earlier.
    template <class T>
    void put_at(std::size_t offset, T value) {
        auto bytes = std::bit_cast<BytesOf<T>>(value);
        if constexpr (std::endian::native == std::endian::big)
            std::reverse(bytes.begin(), bytes.end());
        if (target_ != nullptr)
            std::memcpy(target_ + offset, bytes.data(), sizeof(T));
    }

private:
    std::uint8_t *target_;
    std::size_t size_ = 0;
};

class ByteReader {
public:
    explicit ByteReader(std::span<const std::uint8_t> bytes)
        : at_(bytes.data()), end_(bytes.data() + bytes.size()) {}

    std::size_t left() const { return std::size_t(end_ - at_); }
    // To be asked before memory is set aside for so many items.
    void expect(std::uint64_t count, std::size_t item_bytes) const {
        require(count <= left() / item_bytes, "the size does not match the header");
    }

    template <class T>
    T take() {
        expect(sizeof(T), 1);
        BytesOf<T> bytes;
        std::memcpy(bytes.data(), at_, sizeof(T));
        at_ += sizeof(T);
        if constexpr (std::endian::native == std::endian::big)
            std::reverse(bytes.begin(), bytes.end());
        return std::bit_cast<T>(bytes);
    }
    std::uint64_t take_varint() {
        std::uint64_t value = 0;
        for (unsigned shift = 0;; shift += 7) {
            const std::uint64_t byte = take<std::uint8_t>();
            require(shift < 63 || byte <= 1, "a number is too long");
            value |= (byte & 0x7f) << shift;
            if (byte < 0x80)
                return value;
        }
    }
    ByteReader take_bytes(std::uint64_t count) {
        expect(count, 1);
        at_ += count;
        return ByteReader({at_ - count, at_});
    }

private:
    const std::uint8_t *at_;
    const std::uint8_t *end_;
};

} // namespace kdsp
