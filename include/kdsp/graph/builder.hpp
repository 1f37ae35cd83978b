// Turns streams of input rows into a network.
#pragma once

#include "kdsp/core.h"
#include "kdsp/graph/network.hpp"

namespace kdsp {

class NetworkBuilder {
public:
    explicit NetworkBuilder(bool directed) : directed_(directed) {}

    // Each row becomes the edge of the same number.
    void add(std::span<const KdspEdge> rows, Budget &budget);
    // One for each row, if there are any.
    void add_overlap_weights(std::span<const double> weights, Budget &budget);
    void add_restriction(std::span<const std::int64_t> path, double cost);
    // Uses up the builder.
    Network finish(Budget &budget);
    // After that, how many restrictions could not be travelled.
    std::size_t ignored_restrictions() const { return ignored_restrictions_; }

    std::shared_ptr<Lines> lines; // with one for each row, if there are any

private:
    void merge_weights(std::span<const Edge> edges, Index kept, Index repeat);
    void settle_weights(Network &network, Budget &budget);

    bool directed_;
    Array<Edge> edges_;        // their ends are filled in by finish()
    Array<std::int64_t> ends_; // source and target id of each
    Array<double> weights_;    // by arc
    Restrictions restrictions_;
    std::size_t ignored_restrictions_ = 0;
};

} // namespace kdsp
