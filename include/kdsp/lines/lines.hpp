// The lines of a network's edges, as they were drawn.
//
// Each input row has one. An arc takes that of the row whose cost it takes, so the two arcs of an
// edge differ only where rows were merged. The host may keep a line back and give a handle for it.
#pragma once

#include "kdsp/core_lines.h"
#include "kdsp/graph/edge.hpp"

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
    // As a line of its own.
    Line segment(Index number) const {
        Line part = *this;
        const std::size_t first = is_turned ? count - 2 - number : number;
        part.coordinates =
            static_cast<const char *>(coordinates) + first * dimensions() * sizeof(double);
        part.count = 2;
        return part;
    }
};

// What the host has handed over, until this ends.
class LineHost {
public:
    explicit LineHost(KdspLineHost host = {}) : host_(host) {}
    LineHost(LineHost &&other) noexcept : host_(std::exchange(other.host_, {})) {}
    LineHost &operator=(LineHost &&other) noexcept {
        std::swap(host_, other.host_);
        return *this;
    }
    ~LineHost();

    void fetch(std::uint64_t handle, KdspLine &line) const;
    double half_turn(std::int32_t srid) const;

private:
    KdspLineHost host_;
};

// A row's line without its coordinates.
struct LineRecord {
    std::uint64_t first; // among the values of all lines, or a handle
    std::uint32_t count;
    std::uint32_t srid : 20;
    std::uint32_t fault : 3;
    std::uint32_t has_z : 1, has_m : 1, can_snap : 1, source : 1, is_handle : 1;
    std::uint32_t unused : 4 = 0;

    static LineRecord of(const Line &line, std::size_t first);
    // Appends the line's coordinates to the values.
    static LineRecord keep(const Line &line, Array<double> &values);
    Line line(const double *values, const LineHost &host) const;
};

struct ReferenceSystem {
    std::int32_t srid = 0;
    double half_turn = 0; // see Space

    auto fields() { return std::tie(srid, half_turn); }
};

class Lines {
public:
    // That of the first sound line of an open edge.
    const ReferenceSystem &system() const { return system_; }
    bool is_storable() const { return is_storable_; }
    std::size_t row_count() const { return records_.size(); }
    Index row_of(Arc arc) const { return rows_.empty() ? arc / 2 : rows_[arc]; }
    // Each line of an open edge has one arc that stands for it: the first that takes it.
    bool stands_for_line(Arc arc) const { return arc % 2 == 0 || row_of(arc) != row_of(arc ^ 1); }
    Line of_row(Index row) const { return records_[row].line(values_.data(), host_); }
    Line of_arc(Arc arc) const { return of_row(row_of(arc)); }
    // A route's lines lie all over memory, so ask for all of them before reading any.
    void prefetch(Arc arc) const;

    // Lines that are loaded have no handles, and so need no host.
    auto fields() { return std::tie(records_, values_, rows_, system_, is_storable_); }

private:
    friend class LinesBuilder;

    ConstArray<LineRecord> records_;
    ConstArray<double> values_;
    ConstArray<Index> rows_; // by arc; empty if each takes its own edge's
    ReferenceSystem system_;
    bool is_storable_ = false;
    LineHost host_;
};

} // namespace kdsp
