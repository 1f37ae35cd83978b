// A column's candidates are summed along the arc line side by side, in coarse 16-bit units. One
// row's overlap with all 64 is then two vector reads for each of its runs. Only pairs that this
// leaves in doubt are compared one by one.
#include "kdsp/paths/pair_table.hpp"

namespace kdsp {
namespace {

// The heaviest candidate of a column weighs this many units. The rest of 16 bits is for rounding.
constexpr double units_per_route = 30000;
constexpr std::size_t max_error = 2000;

std::int16_t to_threshold(double units) {
    return std::int16_t(std::clamp(units, -32000.0, 32767.0));
}

// A core may have no runs.
Index end_of(std::span<const Run> runs) {
    return runs.empty() ? 0 : runs.back().end;
}

} // namespace

void PairTable::refresh() {
    if (size_ == list_.size())
        return;
    columns_.resize(size_ / word_bits); // a column that was not full starts again
    size_ = list_.size();
    columns_.resize((size_ + word_bits - 1) / word_bits);
}

// A search may ask for just a few bits of a few late rows. Those are tested singly, until that has
// cost a fair part of what all the rows up to them would.
Word PairTable::filter_unknown(std::size_t row, std::size_t column, Word wanted,
                               std::size_t useful_rows) {
    const std::size_t rows = std::max(row + 1, std::min(2 * row + 256, useful_rows));
    BitColumn &known = columns_[column];
    known.single_tests += std::size_t(std::popcount(wanted));
    if (4 * known.single_tests < rows - known.words.size())
        return test_singly(row, column, wanted);
    known.single_tests = 0;
    extend(column, rows);
    return known.words[row] & wanted;
}

Word PairTable::test_singly(std::size_t row, std::size_t column, Word wanted) const {
    Word dissimilar = 0;
    for (; wanted != 0; wanted &= wanted - 1)
        if (const std::size_t other = column * word_bits + std::size_t(std::countr_zero(wanted));
            other > row && list_.dissimilar(row, other))
            dissimilar |= wanted & -wanted;
    return dissimilar;
}

void PairTable::extend(std::size_t column, std::size_t rows) {
    const Trip &trip = list_.trip();
    Array<Word> &words = columns_[column].words;
    const std::size_t first = column * word_bits;
    const std::size_t count = std::min(word_bits, size_ - first);
    rows = std::min(rows, first + count);
    words.reserve(rows);

    trip.budget.spend_time(rows - words.size());
    Index positions = 0;
    for (std::size_t row = words.size(); row < rows; ++row)
        positions = std::max(positions, end_of(trip.line.runs(list_.footprint(row))));
    const double weight_error = trip.line.weight_error();
    double lightest = infinity;
    double heaviest = 0;
    for (std::size_t number = first; number < first + count; ++number) {
        const double weight = list_.footprint(number).weight;
        lightest = std::min(lightest, std::max(0.0, weight - weight_error));
        heaviest = std::max(heaviest, weight + weight_error);
    }
    const double scale = units_per_route / heaviest;
    const bool in_lanes = std::isnormal(scale) && trip.line.offset(positions) * scale < 0x1p32 &&
                          positions < 4 * count * (rows - words.size());
    if (in_lanes)
        mark_ends(rows);
    const std::size_t column_runs = in_lanes ? cover(first, count, positions, scale) : max_error;

    for (std::size_t row = words.size(); row < rows; ++row) {
        const Footprint &footprint = list_.footprint(row);
        Word dissimilar = 0;
        Word in_doubt = ~Word{0} >> (word_bits - count);
        // Each run that two routes share is off by at most a unit.
        const std::size_t error = column_runs + trip.line.runs(footprint).size() + 2;
        if (error < max_error) {
            const Similarity &similarity = trip.rules.similarity();
            const Lanes shared = shared_units(footprint);
            const auto cap = [&](double other, double margin) {
                const double own = footprint.weight + std::copysign(weight_error, margin);
                return to_threshold(similarity.cap(std::max(0.0, own), other) * scale + margin);
            };
            const std::int16_t similar_from = cap(heaviest, double(error));
            in_doubt &= shared.least() < similar_from ? shared.under(similar_from) : 0;
            if (in_doubt != 0)
                dissimilar = in_doubt & shared.under(cap(lightest, -double(error)));
            // Those caps hold for the whole column. Each lane's own settles most of the rest.
            for (Word lanes = in_doubt &= ~dissimilar; lanes != 0; lanes &= lanes - 1) {
                const auto lane = std::size_t(std::countr_zero(lanes));
                const double weight = list_.footprint(first + lane).weight;
                if (shared[lane] >= cap(weight + weight_error, double(error)))
                    in_doubt ^= lanes & -lanes;
                else if (shared[lane] < cap(std::max(0.0, weight - weight_error), -double(error)))
                    dissimilar |= lanes & -lanes;
            }
            in_doubt &= ~dissimilar;
        }
        words.push_back(dissimilar | test_singly(row, column, in_doubt));
    }
}

// Gives a slot in covered_ to each position where a run of these rows begins or ends.
void PairTable::mark_ends(std::size_t rows) {
    const Trip &trip = list_.trip();
    for (; marked_rows_ < rows; ++marked_rows_) {
        const std::span<const Run> runs = trip.line.runs(list_.footprint(marked_rows_));
        trip.budget.spend(runs.size());
        trip.budget.grow(slots_, std::size_t{end_of(runs)} + 1);
        for (const Run run : runs) {
            for (const Index position : {run.begin, run.end}) {
                if (slots_[position] == 0 && position != 0) {
                    slots_[position] = Index(covered_.size());
                    covered_.push_back({});
                }
            }
        }
    }
}

// Fills covered_ for these candidates. Returns the most runs that one of them has.
std::size_t PairTable::cover(std::size_t first, std::size_t count, Index positions, double scale) {
    const Trip &trip = list_.trip();
    Array<Word> toggles(std::size_t{positions} + 1); // the lanes whose runs begin or end here
    std::size_t most_runs = 0;
    for (std::size_t lane = 0; lane < count; ++lane) {
        const std::span<const Run> runs = trip.line.runs(list_.footprint(first + lane));
        most_runs = std::max(most_runs, runs.size());
        trip.budget.spend(runs.size());
        for (const Run run : runs) {
            toggles[std::min(run.begin, positions)] ^= Word{1} << lane;
            toggles[std::min(run.end, positions)] ^= Word{1} << lane;
        }
    }
    Lanes sum{};
    LaneMask inside;
    std::uint64_t before = 0;
    for (Index position = 0; position < positions; ++position) {
        inside.toggle(toggles[position]);
        const Index from = position;
        while (position + 1 < positions && (toggles[position + 1] | slots_[position + 1]) == 0)
            ++position;
        trip.budget.spend(1 + (position - from) / 8);
        const auto after = std::uint64_t(std::int64_t(trip.line.offset(position + 1) * scale));
        const auto units = std::uint16_t(after - std::exchange(before, after));
        sum.add(inside, units);
        if (const Index slot = slots_[position + 1]; slot != 0)
            covered_[slot] = sum;
    }
    return most_runs;
}

Lanes PairTable::shared_units(const Footprint &footprint) const {
    const Trip &trip = list_.trip();
    const std::span<const Run> runs = trip.line.runs(footprint);
    trip.budget.spend(runs.size());
    Lanes shared{};
    for (const Run run : runs)
        shared.add_difference(covered_[slots_[run.end]], covered_[slots_[run.begin]]);
    return shared;
}

} // namespace kdsp
