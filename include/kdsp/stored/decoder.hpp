// Reads the parts of a stored graph that its formats write differently. It sets no memory aside
// that the bytes at hand could not fill, and leaves all other checks to its caller.
#pragma once

#include "kdsp/graph/roads.hpp"
#include "kdsp/lines/lines.hpp"
#include "kdsp/stored/bytes.hpp"

namespace kdsp {

class Decoder {
public:
    explicit Decoder(Budget &budget) : budget_(budget) {}
    virtual ~Decoder() = default;

    virtual Array<std::int64_t> vertex_ids(ByteReader &reader, std::size_t count) = 0;
    virtual Array<Edge> edges(ByteReader &reader, std::size_t count) = 0;
    // By arc.
    virtual Array<double> weights(ByteReader &reader, const Roads &roads) = 0;

    virtual void begin_points(ByteReader &reader, const Roads &roads) = 0;
    // The coordinates of the next sound line, of an edge with these ends. `shape` has its flags.
    virtual void points(ByteReader &reader, Ends ends, const Line &shape,
                        Array<double> &values) = 0;
    virtual void end_points(ByteReader &reader, std::size_t snappable) = 0;

protected:
    Budget &budget_;
};

} // namespace kdsp
