// The sections of formats 2 and 3: what a network carries besides its edges. Each is a tag of 4
// letters, a length of 8 bytes and that many bytes. Any may be absent; the others come in this
// order. A new tag needs a new format, since an older release could only ignore what it holds.
//
//   WGHT   Overlap weights, as packed.hpp or plain.hpp says. They are finite, +0 or more, and equal
//          both ways in an undirected graph.
//   TURN   Restrictions, strictly ascending by path. For each: 4 bytes for the number of its edges,
//          2 to 64; 8 for each one's id; 8 for the penalty, above 0 and infinite for a ban. Each
//          can be travelled.
//   LINE   Lines: see lines.hpp. Their spatial index is made on loading.
//   RANK   The hierarchy. For each vertex, 4 bytes: its rank, from 0. No two are equal. Any order
//          is valid, since the shortcuts are made from it on loading.
#pragma once

#include "kdsp/network/network.hpp"
#include "kdsp/stored/decoder.hpp"
#include "kdsp/stored/image.hpp"

namespace kdsp {

// In format 3. `order` lists the network's edges as they are stored.
void write_sections(const Network &network, std::span<const Index> order, ByteWriter &writer,
                    Budget &budget);
// Validates the sections of roads whose edges are numbered as they are stored.
Layers read_sections(ByteReader reader, Decoder &decoder, const Roads &roads, ImageWriter *image,
                     Budget &budget);

} // namespace kdsp
