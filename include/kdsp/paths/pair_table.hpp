// Which candidates are dissimilar to which, as bits, worked out 64 at a time when first needed.
#pragma once

#include "kdsp/paths/candidates.hpp"

namespace kdsp {

using Word = std::uint64_t;
inline constexpr std::size_t word_bits = 64;

class PairTable {
public:
    explicit PairTable(const Candidates &candidates) : candidates_(candidates) {}

    // Takes in the candidates made since the last call.
    void refresh();

    // Bit b says whether candidate word_bits * column + b is dissimilar to candidate `row`.
    // `useful_rows` is called if it must be worked out, and says how many rows may be wanted.
    template <class Count>
    Word word(std::size_t row, std::size_t column, Count useful_rows) {
        if (row >= columns_[column].size()) [[unlikely]]
            extend(column, std::max(row + 1, std::min<std::size_t>(4 * row + 256, useful_rows())));
        return columns_[column][row];
    }

private:
    // One for each candidate of a column. They wrap around, which differences do not mind.
    using Sums = std::array<std::uint16_t, word_bits>;

    void extend(std::size_t column, std::size_t rows);
    std::size_t cover(std::size_t first, std::size_t count, Index positions, double scale);
    Sums shared_units(const Footprint &footprint) const;

    const Candidates &candidates_;
    std::size_t size_ = 0;
    Vector<Array<Word>> columns_;
    Array<Sums> covered_; // by line position: the cost that each candidate has before it
};

} // namespace kdsp
