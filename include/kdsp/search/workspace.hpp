// What is as large as the graph and kept between queries, so that a short trip costs only what
// it touches. Each part is allocated at its first use.
#pragma once

#include "kdsp/graph/edges_by_id.hpp"
#include "kdsp/search/tree.hpp"

namespace kdsp {

struct Workspace {
    Tree from_start{forward};
    Tree to_end{backward};
    Array<Index> edge_blocks;   // see DeadEnds
    Array<Index> line_position; // see ArcLine
    std::optional<EdgesById> edges_by_id;
};

} // namespace kdsp
