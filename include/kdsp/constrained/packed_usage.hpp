// A quick test of Pareto dominance. A packed usage is its first entries, rounded down to a
// few bits each and packed into a word, so that one subtraction compares them all.
#pragma once

#include <algorithm>
#include <cstdint>

namespace kdsp {

using PackedUsage = std::uint64_t;

class UsagePacking {
public:
    // For vectors of this many entries, one or more.
    explicit UsagePacking(std::size_t width)
        : field_bits_(std::clamp<std::size_t>(64 / width, 4, 16)),
          fields_(std::min(width, 64 / field_bits_)) {
        for (std::size_t top = field_bits_; top <= 64; top += field_bits_)
            guard_bits_ |= PackedUsage{1} << (top - 1);
    }

    // How many entries a packed usage holds.
    std::size_t fields() const { return fields_; }
    // Each is clamped to a whole number from 0 to levels() - 1.
    unsigned levels() const { return 1U << (field_bits_ - 1); }

    // `entry(i)` gives the vector's entries.
    template <class Getter>
    PackedUsage pack(Getter entry) const {
        const auto highest = double(levels() - 1);
        PackedUsage packed = 0;
        for (std::size_t i = 0; i < fields_; ++i) {
            const double value = entry(i);
            packed =
                packed << field_bits_ | PackedUsage(value > 0 ? int(std::min(value, highest)) : 0);
        }
        return packed;
    }

    // Whether no field of `a` is above that of `b`: one that is borrows its guard bit. If not, a's
    // vector does not dominate b's.
    bool may_dominate(PackedUsage a, PackedUsage b) const {
        return (((b | guard_bits_) - a) & guard_bits_) == guard_bits_;
    }

private:
    std::size_t field_bits_; // with a guard bit on top
    std::size_t fields_;
    PackedUsage guard_bits_ = 0;
};

} // namespace kdsp
