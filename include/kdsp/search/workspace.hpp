// What is as large as the graph and kept between queries, so that a short trip costs only what
// it touches. Each part is allocated at its first use.
#pragma once

#include "kdsp/hierarchy/distances.hpp"
#include "kdsp/network/surveyor.hpp"
#include "kdsp/search/tree.hpp"

namespace kdsp {

// For ArcLine. By overlap key: the end of the arc's run, or 0.
using LinePositions = SparseArray<Index, 16>;

struct Workspace {
    Tree<forward> from_start;
    Tree<backward> to_end;
    Distances distances;
    Vertex last_start = none;        // of consecutive trips on the unchanged graph
    std::size_t work_from_start = 0; // by their guided searches, in vertices settled
    LinePositions line_position;
    Surveyor surveyor;
};

} // namespace kdsp
