// The lines that a topology is made of. Each part of a row's multi-line is one.
#pragma once

#include "kdsp/core_topology.h"
#include "kdsp/lines/lines.hpp"

namespace kdsp {

class LineParts {
public:
    struct Row {
        std::int64_t id;
        std::array<double, 2> costs;
        std::uint64_t hash; // of its costs and lines
    };

    // Whether it had a part that leads anywhere.
    bool add(const KdspLineRow &row, Budget &budget);
    // Into an order that does not depend on that of the rows. Those of a row follow each other.
    void sort(Budget &budget);

    Index size() const { return Index(parts_.size()); }
    Line operator[](Index part) const {
        return parts_[part].record.line(values_.data(), LineHost());
    }
    Index row_number(Index part) const { return parts_[part].row; }
    const Row &row(Index part) const { return rows_[row_number(part)]; }

    // The points of all parts are numbered through, from 0.
    Index point_count() const { return point_count_; }
    Index first_point(Index part) const { return parts_[part].first_point; }

private:
    struct Part {
        LineRecord record;
        Index row;
        Index first_point;
    };

    Array<Row> rows_;
    Array<Part> parts_;
    Array<double> values_;
    Index point_count_ = 0;
};

} // namespace kdsp
