// The points of the lines in format 3. Lines mostly end where earlier ones do, and do not say so
// again.
//
//   4 columns   of x, y, z and m; then for each sound line, after its flags:
//   varint      4 times the number of its points beyond 2, plus 1 if the first has the known x and
//               y of its row's source, plus 2 if the last has those of its target
//   decimals    x, y, z and m of each point, as far as it has them and they are not thus known
//
// A vertex's known x and y are those of the first point of the last line that had it as its source,
// or of the last point if as its target. The reference of a coordinate is the last one of its
// column, known ones included. But x and y of a first point refer to those known of the target, if
// there are any.
#pragma once

#include "kdsp/graph/roads.hpp"
#include "kdsp/lines/lines.hpp"
#include "kdsp/stored/decimals.hpp"

namespace kdsp {

class PackedPoints {
public:
    // Each begins the columns. `order` lists the edges as they are stored.
    PackedPoints(const Roads &roads, const Lines &lines, std::span<const Index> order,
                 ByteWriter &writer, Budget &budget);
    PackedPoints(const Roads &roads, ByteReader &reader, Budget &budget);

    // For the next line, of an edge with these ends.
    void put(ByteWriter &writer, Ends ends, const Line &line);
    void take(ByteReader &reader, Ends ends, const Line &shape, Array<double> &values);

private:
    using Position = std::array<std::uint64_t, 2>; // the bits of x and y

    template <class Code>
    void walk(Ends ends, const Line &shape, std::size_t count, unsigned known, Code code);

    Budget &budget_;
    std::array<Decimals, 4> columns_;
    std::array<double, 4> last_{};
    Array<Position> positions_; // by vertex
    Array<bool> is_known_;
};

} // namespace kdsp
