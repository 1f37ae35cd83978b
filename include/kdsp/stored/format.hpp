// The stored form of a network. It lists the edges, not the arrays built from them, so it does not
// change when those do, and no stored value can make a search read out of bounds.
//
//   bytes    what
//   4        "KDSP"
//   4        format: 1 for the edges alone, 3 if it is prepared, and 2 if release 0.2.0 prepared it
//   4        flags: 1 if directed, else 0
//   4        the number of vertices
//   4        the number of edges
//   ...      the vertices, as plain.hpp or for format 3 packed.hpp says: signed ids, strictly
//            ascending
//   ...      the edges likewise, strictly ascending by (low, high, id). Low and high are positions
//            among the vertices, and low <= high; format 1 has no loops. The id is signed. Each
//            direction costs +0 or more, or is closed, and one is open. In an undirected graph
//            they cost the same.
//   ...      but for format 1, the tagged sections that sections.hpp describes
//   4        CRC-32C of all bytes before it
//
// Every later format must keep the first 8 bytes and the closing checksum.
#pragma once

#include "kdsp/network/network.hpp"
#include "kdsp/stored/image.hpp"

namespace kdsp {

inline constexpr std::uint32_t latest_format = 3;

struct Provenance {
    std::uint32_t format = 0;
    std::size_t bytes = 0;

    auto fields() { return std::tie(format, bytes); }
};

struct Loaded {
    Network network;
    Provenance stored;

    auto fields() { return std::tie(network, stored); }
};

// In the latest format if it is prepared, and else in format 1.
std::size_t stored_size(const Network &network, bool is_prepared, Budget &budget);
void store_network(const Network &network, bool is_prepared, std::uint8_t *bytes, Budget &budget);
// With an image, the network borrows from that, and is made for many calls.
Loaded load_network(std::span<const std::uint8_t> bytes, ImageWriter *image, Budget &budget);

} // namespace kdsp
