// Maps arbitrary 64-bit vertex ids to 0, 1, 2, ... in the same order.
#pragma once

#include "kdsp/graph/graph.hpp"

namespace kdsp {

// Replaces each id by its rank among the distinct ids, and returns those, ascending.
Array<std::int64_t> number_vertices(std::span<std::int64_t> ids, Budget &budget);

} // namespace kdsp
