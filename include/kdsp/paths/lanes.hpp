// Sixty-four 16-bit counters side by side, in loops that compilers turn into vector instructions.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>

namespace kdsp {

using Word = std::uint64_t;
inline constexpr std::size_t word_bits = 64;

// A choice among the lanes; of none at first.
class LaneMask {
public:
    // Switches the lanes whose bits are set.
    void toggle(Word lanes) {
        for (; lanes != 0; lanes &= lanes - 1)
            masks_[std::size_t(std::countr_zero(lanes))] ^= 0xffff;
    }

private:
    friend class Lanes;
    std::array<std::uint16_t, word_bits> masks_{};
};

// The counters start at 0 and wrap around, which differences do not mind. They compare as signed.
class Lanes {
public:
    std::int16_t operator[](std::size_t lane) const { return std::int16_t(counts_[lane]); }

    void add(const LaneMask &chosen, std::uint16_t amount) {
        for (std::size_t lane = 0; lane < word_bits; ++lane)
            counts_[lane] += chosen.masks_[lane] & amount;
    }

    void add_difference(const Lanes &end, const Lanes &begin) {
#pragma GCC unroll 8
        for (std::size_t lane = 0; lane < word_bits; ++lane)
            counts_[lane] += end.counts_[lane] - begin.counts_[lane];
    }

    std::int16_t least() const {
        std::int16_t lowest = INT16_MAX;
        for (const std::uint16_t count : counts_)
            lowest = std::min(lowest, std::int16_t(count));
        return lowest;
    }

    // A bit for each lane that is under the threshold.
    Word under(std::int16_t threshold) const {
        std::array<std::uint8_t, word_bits> flags;
        for (std::size_t lane = 0; lane < word_bits; ++lane)
            flags[lane] = (*this)[lane] < threshold ? 1 : 0;
        // A multiplication gathers the low bits of eight bytes.
        constexpr Word gather =
            std::endian::native == std::endian::little ? 0x0102040810204080U : 0x8040201008040201U;
        const auto eights = std::bit_cast<std::array<Word, 8>>(flags);
        Word bits = 0;
        for (std::size_t i = 0; i < eights.size(); ++i)
            bits |= (eights[i] * gather >> 56) << (8 * i);
        return bits;
    }

private:
    std::array<std::uint16_t, word_bits> counts_{};
};

} // namespace kdsp
