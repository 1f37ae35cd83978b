// The lines of a network's edges, as they were drawn.
//
// Each input row has one. An arc takes that of the row whose cost it takes, so the two arcs of an
// edge differ only where rows were merged. The host may keep a line back and give a ticket for it.
#pragma once

#include "kdsp/core_lines.h"
#include "kdsp/graph/edge.hpp"

#include <compare>

namespace kdsp {

// z and m are 0 where a line has none.
struct Coordinate {
    double x, y, z, m;
};

// A view of one row's line, which lasts until the next is asked for.
struct Line : KdspLine {
    bool can_snap;
    Side source;            // the end of the edge that is the row's source
    bool is_turned = false; // whether it is read from its last point

    bool is_sound() const { return fault == KDSP_LINE_SOUND; }
    std::size_t dimensions() const { return std::size_t{2} + has_z + has_m; }
    // All coordinates in a row, as drawn.
    std::size_t value_count() const { return count * dimensions(); }
    double value(std::size_t at) const {
        double result = 0;
        std::memcpy(&result, static_cast<const char *>(coordinates) + at * sizeof result,
                    sizeof result);
        return result;
    }
    Coordinate operator[](Index point) const {
        const std::size_t at = (is_turned ? count - 1 - point : point) * dimensions();
        return {value(at), value(at + 1), has_z ? value(at + 2) : 0,
                has_m ? value(at + 2 + has_z) : 0};
    }
    Coordinate front() const { return (*this)[0]; }
    Coordinate back() const { return (*this)[count - 1]; }
};

class Lines {
public:
    // See kdsp_core_begin_lines.
    Lines(bool storable, KdspLineStore store) : store_(store), is_storable_(storable) {}
    ~Lines();
    Lines(const Lines &) = delete;
    Lines &operator=(const Lines &) = delete;

    // To build them, add the rows, name their sources, tell of each merge, and settle them.
    Index add(const KdspLine &line, bool can_snap);
    void add_ticket(std::uint64_t ticket, bool can_snap);
    void set_source(Index row, Side end) { records_[row].source = end; }
    void set_row(Arc arc, Index row, std::size_t edge_count, Budget &budget);
    void merge(std::span<const Edge> edges, Index kept, Index repeat, Budget &budget);
    void settle(std::span<const Edge> edges, Budget &budget);
    void shrink_to_fit();

    bool is_storable() const { return is_storable_; }
    std::size_t row_count() const { return records_.size(); }
    Index row_of(Arc arc) const { return rows_.empty() ? arc / 2 : rows_[arc]; }
    // Each line of an open edge has one arc that stands for it: the first that takes it.
    bool stands_for_line(Arc arc) const { return arc % 2 == 0 || row_of(arc) != row_of(arc ^ 1); }
    Line of_row(Index row) const;
    Line of_arc(Arc arc) const { return of_row(row_of(arc)); }
    // A route's lines lie all over memory, so ask for all of them before reading any.
    void prefetch(Arc arc) const;

    std::int32_t srid = 0; // of the first sound line of an open edge
    double half_turn = 0;  // see Space

private:
    struct LineRecord {
        std::uint64_t first; // in values_, or a ticket
        std::uint32_t count;
        std::uint32_t srid : 20;
        std::uint32_t fault : 3;
        std::uint32_t has_z : 1, has_m : 1, can_snap : 1, source : 1, is_ticket : 1;
    };

    std::strong_ordering compare(Index row, Index other_row, Budget &budget) const;

    Array<LineRecord> records_;
    Array<double> values_;
    Array<Index> rows_; // by arc; empty while each takes its own edge's
    KdspLineStore store_;
    bool is_storable_;
};

} // namespace kdsp
