// Turns a stream of input rows into a graph.
#pragma once

#include "kdsp/core.h"
#include "kdsp/graph/graph.hpp"

namespace kdsp {

class GraphBuilder {
public:
    explicit GraphBuilder(bool directed) : directed_(directed) {}

    void add(std::span<const KdspEdge> rows, Budget &budget);
    // Uses up the builder.
    Graph finish(Budget &budget);

private:
    bool directed_;
    Array<Edge> edges_;        // their ends are filled in by finish()
    Array<std::int64_t> ends_; // source and target id of each
};

} // namespace kdsp
