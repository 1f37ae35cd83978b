// Formats 1 and 2, where they differ from format 3: every number has a fixed size. Format 1 is
// still written; format 2 only read.
//
//   vertex     8      its id
//   edge       4, 4   low and high
//              8      id
//              8, 8   the cost from low to high, and back; infinite where closed
//   weights    8, 8   of an edge, likewise; +0 where closed
//   points     4      how many a line has
//              8 ...  x, y, z and m of each, as far as it has them
//
// The section LINE ends with 4 bytes for each sound line that points may snap to, which are
// skipped.
#pragma once

#include "kdsp/stored/decoder.hpp"

namespace kdsp {

inline constexpr std::size_t plain_vertex_bytes = 8;
inline constexpr std::size_t plain_edge_bytes = 32;

// `order` lists the edges as they are stored.
void write_plain_roads(const Roads &roads, std::span<const Index> order, ByteWriter &writer,
                       Budget &budget);

class PlainDecoder final : public Decoder {
public:
    using Decoder::Decoder;

    Array<std::int64_t> vertex_ids(ByteReader &reader, std::size_t count) override;
    Array<Edge> edges(ByteReader &reader, std::size_t count) override;
    Array<double> weights(ByteReader &reader, const Roads &roads) override;
    void begin_points(ByteReader & /*reader*/, const Roads & /*roads*/) override {}
    void points(ByteReader &reader, Ends ends, const Line &shape, Array<double> &values) override;
    void end_points(ByteReader &reader, std::size_t snappable) override;
};

} // namespace kdsp
