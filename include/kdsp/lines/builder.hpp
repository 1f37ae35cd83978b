// Collects the lines of the input rows, and decides which arc takes which.
#pragma once

#include "kdsp/lines/lines.hpp"

#include <compare>

namespace kdsp {

// Add the rows, name their sources, tell of each merge, and finish.
class LinesBuilder {
public:
    // See kdsp_core_begin_lines.
    explicit LinesBuilder(bool storable, KdspLineHost host = {})
        : host_(host), is_storable_(storable) {}

    Index add(const KdspLine &line, bool can_snap) {
        return add(LineRecord::keep({line, can_snap, forward}, values_));
    }
    Index add(LineRecord record);
    void add_handle(std::uint64_t handle, bool can_snap);
    void shrink_to_fit();
    void set_source(Index row, Side end) { records_[row].source = end; }
    void set_row(Arc arc, Index row, std::size_t edge_count, Budget &budget);
    void merge(std::span<const Edge> edges, Index kept, Index repeat, Budget &budget);

    // Each uses up the builder. The first asks the host what the lines' SRID means. The second is
    // for records whose values were kept elsewhere.
    Lines finish(std::span<const Edge> edges, Budget &budget);
    Lines finish(ReferenceSystem system, ConstArray<double> values);

private:
    Index row_of(Arc arc) const { return rows_.empty() ? arc / 2 : rows_[arc]; }
    Line of_row(Index row) const { return records_[row].line(values_.data(), host_); }
    std::strong_ordering compare(Index row, Index other_row, Budget &budget) const;

    Array<LineRecord> records_;
    Array<double> values_;
    Array<Index> rows_;
    LineHost host_;
    bool is_storable_;
};

} // namespace kdsp
