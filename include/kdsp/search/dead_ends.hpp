// The vertices that no route of a trip can pass. A trip with few routes would otherwise flood the
// map to learn that it has no more.
#pragma once

#include "kdsp/search/workspace.hpp"

namespace kdsp {

class DeadEnds {
public:
    DeadEnds(const TripGraph &graph, Workspace &workspace, Budget &budget)
        : graph_(graph), edge_blocks_(workspace.edge_blocks), budget_(budget) {}

    // Looks for them if that pays, for an ellipse of so many nodes that is to grow to this stretch.
    // Returns whether it found more. After OutOfTime it can be called again.
    bool look(std::size_t nodes, double stretch, std::span<const Arc> shortest_path);

    // A shortest path from the start or to the end passes one only if it begins or ends in one.
    bool contains(Vertex vertex) const { return !open_blocks_.empty() && !is_open(vertex); }

private:
    bool is_open(Vertex vertex) const;

    const TripGraph &graph_;
    Array<Index> &edge_blocks_;
    Budget &budget_;
    Vector<Index> open_blocks_; // sorted; empty until they are found
};

} // namespace kdsp
