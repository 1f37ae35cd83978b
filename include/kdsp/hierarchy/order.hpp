// The order in which vertices are contracted: first those with few neighbours, then the rest by
// nested dissection. It uses only whole numbers and no row's position, so it is the same anywhere.
#pragma once

#include "kdsp/hierarchy/adjacency.hpp"

namespace kdsp {

// Tells the host how far it has come. Empty if the cubes of the separators' sizes, which
// contracting them takes time in proportion to, add up to more than `allowance`.
Array<Vertex> contraction_order(Adjacency graph, std::uint64_t allowance, Budget &budget);

} // namespace kdsp
