#include "kdsp/lines/builder.hpp"

#include <bit>

namespace kdsp {

Index LinesBuilder::add(LineRecord record) {
    records_.push_back(record);
    return Index(records_.size() - 1);
}

void LinesBuilder::add_handle(std::uint64_t handle, bool can_snap) {
    records_.push_back({handle, 0, 0, KDSP_LINE_SOUND, false, false, can_snap, forward, true});
}

void LinesBuilder::set_row(Arc arc, Index row, std::size_t edge_count, Budget &budget) {
    if (row == row_of(arc))
        return;
    rows_.reserve(2 * edge_count);
    while (rows_.size() < 2 * edge_count) {
        budget.spend();
        rows_.push_back(Index(rows_.size() / 2));
    }
    rows_[arc] = row;
}

// Orders rows of equal cost, the better first: a sound line, then the earlier row or, where row
// order must not matter, the contents.
std::strong_ordering LinesBuilder::compare(Index row, Index other_row, Budget &budget) const {
    if (!is_storable_)
        return std::pair(records_[row].fault != 0, row) <=>
               std::pair(records_[other_row].fault != 0, other_row);
    const auto contents = [&](Index number) {
        const Line line = of_row(number);
        Vector<std::uint64_t> words{line.fault, !line.can_snap, line.source, line.has_z,
                                    line.has_m};
        for (std::size_t at = 0; at < line.value_count(); ++at) {
            budget.spend();
            words.push_back(std::bit_cast<std::uint64_t>(line.value(at)));
        }
        return words;
    };
    return contents(row) <=> contents(other_row);
}

void LinesBuilder::merge(std::span<const Edge> edges, Index kept, Index repeat, Budget &budget) {
    for (const Side side : both_sides) {
        const double cost = edges[repeat].cost[side];
        const Arc arc = 2 * kept + side;
        if (cost < edges[kept].cost[side] || (cost == edges[kept].cost[side] && cost < infinity &&
                                              std::is_lt(compare(repeat, row_of(arc), budget))))
            set_row(arc, repeat, edges.size(), budget);
    }
}

void LinesBuilder::shrink_to_fit() {
    values_.shrink_to_fit();
    records_.shrink_to_fit();
}

Lines LinesBuilder::finish(std::span<const Edge> edges, Budget &budget) {
    // An edge keeps two lines only if it needs both.
    for (Arc arc = 0; arc < rows_.size(); arc += 2) {
        budget.spend();
        const std::array<double, 2> &cost = edges[arc / 2].cost;
        if (cost[0] == infinity)
            rows_[arc] = rows_[arc + 1];
        else if (rows_[arc] != rows_[arc + 1] &&
                 (cost[1] == infinity || std::is_eq(compare(rows_[arc], rows_[arc + 1], budget))))
            rows_[arc + 1] = rows_[arc];
    }
    for (Arc arc = 0; arc < 2 * edges.size(); ++arc) {
        budget.spend();
        if (!edges[arc / 2].is_open())
            continue;
        if (const Line line = of_row(row_of(arc)); line.is_sound())
            return finish({line.srid, host_.half_turn(line.srid)}, std::move(values_));
    }
    return finish(ReferenceSystem(), std::move(values_));
}

Lines LinesBuilder::finish(ReferenceSystem system, ConstArray<double> values) {
    Lines lines;
    lines.records_ = std::move(records_);
    lines.values_ = std::move(values);
    lines.rows_ = std::move(rows_);
    lines.system_ = system;
    lines.is_storable_ = is_storable_;
    lines.host_ = std::move(host_);
    return lines;
}

} // namespace kdsp
