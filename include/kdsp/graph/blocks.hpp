// Biconnected blocks. Every simple path between two vertices passes through the same blocks, so
// the blocks along one of them hold all the others, and the rest of the graph is dead ends.
#pragma once

#include "kdsp/graph/graph.hpp"

namespace kdsp {

// For each edge, taken as two-way, a number below vertex_count that names its block.
Array<Index> find_blocks(std::size_t vertex_count, std::span<const Ends> edges, Budget &budget);

} // namespace kdsp
