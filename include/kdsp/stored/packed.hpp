// Format 3, where it differs from the others. bytes.hpp explains varints, and decimals.hpp columns.
//
//   vertex     varint   the difference of its id from the last, which is 0 at first
//   edges      column   of the costs, then for each edge:
//              varint   4 times the rise of low since the last edge, plus its kind: 0 if it costs
//                       the same both ways, 1 if it is open from low only, 2 from high only, and
//                       else 3
//              varint   high less low
//              varint   the zigzagged difference of its id from the last, which is 0 at first
//              decimals its one cost, or for kind 3 that from low and that from high
//   weights    column   then for each edge its kind in a byte, and its decimals as for the costs
#pragma once

#include "kdsp/stored/decoder.hpp"
#include "kdsp/stored/packed_points.hpp"

#include <optional>

namespace kdsp {

// `order` lists the edges as they are stored.
void write_packed_roads(const Roads &roads, std::span<const Index> order, ByteWriter &writer,
                        Budget &budget);
void write_packed_weights(const Roads &roads, std::span<const double> weights,
                          std::span<const Index> order, ByteWriter &writer, Budget &budget);

class PackedDecoder final : public Decoder {
public:
    using Decoder::Decoder;

    Array<std::int64_t> vertex_ids(ByteReader &reader, std::size_t count) override;
    Array<Edge> edges(ByteReader &reader, std::size_t count) override;
    Array<double> weights(ByteReader &reader, const Roads &roads) override;
    void begin_points(ByteReader &reader, const Roads &roads) override {
        points_.emplace(roads, reader, budget_);
    }
    void points(ByteReader &reader, Ends ends, const Line &shape, Array<double> &values) override {
        points_->take(reader, ends, shape, values);
    }
    void end_points(ByteReader & /*reader*/, std::size_t /*snappable*/) override {
        points_.reset();
    }

private:
    std::optional<PackedPoints> points_;
};

} // namespace kdsp
