// Turns streams of input rows into a network.
#pragma once

#include "kdsp/lines/builder.hpp"
#include "kdsp/network/network.hpp"

namespace kdsp {

class NetworkBuilder {
public:
    explicit NetworkBuilder(bool directed) : directed_(directed) {}

    // Each row becomes the edge of the same number.
    void add(std::span<const KdspEdge> rows, Budget &budget);
    // One for each row, if there are any.
    void add_overlap_weights(std::span<const double> weights, Budget &budget);
    void add_restriction(std::span<const std::int64_t> path, double cost);
    // See kdsp_core_begin_lines. Then lines() takes one for each row.
    void begin_lines(bool storable, bool indexed, KdspLineHost host) {
        lines_.emplace(storable, host);
        indexes_lines_ = indexed;
    }
    LinesBuilder &lines() { return *lines_; }
    // Uses up the builder.
    Network finish(Budget &budget);
    // After that, how many restrictions could not be travelled.
    std::size_t ignored_restrictions() const { return ignored_restrictions_; }

private:
    Roads make_roads(Budget &budget);
    void merge_weights(std::span<const Edge> edges, Index kept, Index repeat);
    Array<double> settle_weights(const Roads &roads, Budget &budget);

    bool directed_;
    Array<Edge> edges_;        // their ends are filled in by finish()
    Array<std::int64_t> ends_; // source and target id of each
    Array<double> weights_;    // by arc
    Restrictions restrictions_;
    std::optional<LinesBuilder> lines_;
    bool indexes_lines_ = false;
    std::size_t ignored_restrictions_ = 0;
};

} // namespace kdsp
