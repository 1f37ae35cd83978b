// The stored form of a graph. It lists the edges, not the arrays built from them, so it does not
// change when those do, and no stored value can make a search read out of bounds.
//
// Format 1. Numbers are little-endian; costs are IEEE 754 doubles.
//
//   bytes    what
//   4        "KDSP"
//   4        format, 1
//   4        flags: 1 if directed, else 0
//   4        n, the number of vertices
//   4        m, the number of edges
//   8 * n    vertex ids, signed, strictly ascending
//   32 * m   edges, strictly ascending by (low, high, id):
//              4, 4   low and high: positions in the vertex list, low < high
//              8      id, signed
//              8, 8   cost from low to high, and back: +0 or more, infinite where closed.
//                     One is finite. In an undirected graph they are equal.
//   4        CRC-32C of all bytes before it
//
// Every later format must keep the first 8 bytes and the closing checksum.
#pragma once

#include "kdsp/graph/graph.hpp"

namespace kdsp {

inline constexpr std::uint32_t stored_format = 1;

std::size_t stored_size(const Graph &graph);
void store_graph(const Graph &graph, std::uint8_t *bytes, Budget &budget);
// Accepts exactly what store_graph can write.
Graph load_graph(std::span<const std::uint8_t> bytes, Budget &budget);

} // namespace kdsp
