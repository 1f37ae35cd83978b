// The stored form of a network. It lists the edges, not the arrays built from them, so it does not
// change when those do, and no stored value can make a search read out of bounds.
//
// Numbers are little-endian; costs are IEEE 754 doubles.
//
//   bytes    what
//   4        "KDSP"
//   4        format, 1 or 2
//   4        flags: 1 if directed, else 0
//   4        n, the number of vertices
//   4        m, the number of edges
//   8 * n    vertex ids, signed, strictly ascending
//   32 * m   edges, strictly ascending by (low, high, id):
//              4, 4   low and high: positions in the vertex list, low <= high. Format 1 has no
//              loops. 8      id, signed 8, 8   cost from low to high, and back: +0 or more,
//              infinite where closed.
//                     One is finite. In an undirected graph they are equal.
//   ...      in format 2 only, the tagged sections that sections.hpp describes
//   4        CRC-32C of all bytes before it
//
// Every later format must keep the first 8 bytes and the closing checksum.
#pragma once

#include "kdsp/network/network.hpp"

namespace kdsp {

inline constexpr std::uint32_t latest_format = 2;

struct Loaded {
    Network network;
    std::uint32_t format;
};

std::size_t stored_size(const Network &network, std::uint32_t format, Budget &budget);
void store_network(const Network &network, std::uint32_t format, std::uint8_t *bytes,
                   Budget &budget);
// Accepts only what store_network would write again.
Loaded load_network(std::span<const std::uint8_t> bytes, Budget &budget);

} // namespace kdsp
