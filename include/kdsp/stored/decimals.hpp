// Doubles in few bytes, where they are decimal fractions or nearly so. Any comes back bit for bit.
//
// A column of them begins with a byte: its decimal places, 0 to 15, or 16 for plain doubles. A
// value's *whole* is value * 10^places, plus a half with its sign, cut to an integer; or 0 unless
// that product is under 2^53 in size. Each value has a reference, 0 unless its column says more:
//
//   varint   4 times the zigzagged difference of its whole from that of the reference, plus its
//            correction: the zigzagged difference of its bits from those of whole / 10^places,
//            but at most 3
//   varint   only after a 3: that difference
//
// So a coordinate from OpenStreetMap needs no correction, and one that was shifted needs 1 or 2.
#pragma once

#include "kdsp/runtime/memory.hpp"
#include "kdsp/stored/bytes.hpp"

namespace kdsp {

class Decimals {
public:
    struct Sample {
        double value;
        double reference = 0;
    };

    // So many tell the places of a column well enough.
    static constexpr std::size_t enough_samples = 512;

    Decimals() = default;
    // Begins a column, with the places in which the samples take the fewest bytes.
    Decimals(std::span<const Sample> samples, ByteWriter &writer);
    explicit Decimals(ByteReader &reader);

    void put(ByteWriter &writer, double value, double reference = 0) const;
    double take(ByteReader &reader, double reference = 0) const;

private:
    static constexpr std::uint8_t plain = 16;

    explicit Decimals(std::uint8_t places);
    std::uint64_t whole(double value) const;
    std::uint64_t bits_of(std::uint64_t whole) const;

    double scale_ = 0; // 0 for plain doubles
};

} // namespace kdsp
