// From the ids that a query names, as in avoid, to edges.
#pragma once

#include "kdsp/core.h"
#include "kdsp/search/workspace.hpp"

namespace kdsp {

// The numbers of the open edges that have these ids, ascending.
Vector<Index> open_edges_with_ids(const Network &network, Workspace &workspace, KdspIds ids,
                                  Budget &budget);

// The ids that no edge has, ascending. With `or_closed`, also those that no open edge has.
Vector<std::int64_t> unknown_edge_ids(const Network &network, Workspace &workspace, KdspIds ids,
                                      bool or_closed, Budget &budget);

} // namespace kdsp
