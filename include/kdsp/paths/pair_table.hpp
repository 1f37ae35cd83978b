// Which candidates are dissimilar to which, as bits, worked out 64 at a time when first needed.
#pragma once

#include "kdsp/paths/candidate_list.hpp"
#include "kdsp/paths/lanes.hpp"

namespace kdsp {

class PairTable {
public:
    explicit PairTable(const CandidateList &list) : list_(list), covered_(1) {}

    // Takes in those that have joined the list since the last call.
    void refresh();

    // Those of the wanted bits b for which candidate word_bits * column + b, a later one, is
    // dissimilar to candidate `row`. If it is not known yet, `useful_rows` says how many rows may
    // be asked for in this column.
    template <class Count>
    Word filter(std::size_t row, std::size_t column, Word wanted, Count useful_rows) {
        const Array<Word> &words = columns_[column].words;
        return row < words.size() ? words[row] & wanted
                                  : filter_unknown(row, column, wanted, useful_rows());
    }

private:
    struct BitColumn {
        Array<Word> words;            // for the first rows
        std::size_t single_tests = 0; // since it was last extended
    };

    Word filter_unknown(std::size_t row, std::size_t column, Word wanted, std::size_t useful_rows);
    Word test_singly(std::size_t row, std::size_t column, Word wanted) const;
    void extend(std::size_t column, std::size_t rows);
    void mark_ends(std::size_t rows);
    std::size_t cover(std::size_t first, std::size_t count, Index positions, double scale);
    Lanes shared_units(const Footprint &footprint) const;

    const CandidateList &list_;
    std::size_t size_ = 0;
    Vector<BitColumn> columns_;
    std::size_t marked_rows_ = 0;
    Array<Index> slots_;   // by line position; 0 for the first, and for those that no row needs
    Array<Lanes> covered_; // by slot: the cost that each candidate has before that position
};

} // namespace kdsp
