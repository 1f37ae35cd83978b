#include "kdsp/stored/packed_points.hpp"

namespace kdsp {
namespace {

// The column of a point's n-th coordinate.
std::size_t column_of(const Line &line, std::size_t n) {
    return n == 2 && !line.has_z ? 3 : n;
}

Ends source_first(Ends ends, const Line &line) {
    return {ends[line.source], ends[opposite(line.source)]};
}

} // namespace

PackedPoints::PackedPoints(const Roads &roads, const Lines &lines, std::span<const Index> order,
                           ByteWriter &writer, Budget &budget)
    : budget_(budget), positions_(roads.vertex_ids().size()), is_known_(positions_.size()) {
    std::array<Vector<Decimals::Sample>, 4> samples;
    for (std::size_t at = 0; at < order.size(); at += 1 + order.size() / Decimals::enough_samples) {
        const Line line = lines.of_arc(2 * order[at]);
        for (std::size_t n = 0; line.is_sound() && n < line.dimensions(); ++n)
            samples[column_of(line, n)].push_back(
                {line.value(line.dimensions() + n), line.value(n)});
    }
    for (std::size_t column = 0; column < columns_.size(); ++column)
        columns_[column] = Decimals(samples[column], writer);
}

PackedPoints::PackedPoints(const Roads &roads, ByteReader &reader, Budget &budget)
    : budget_(budget), positions_(roads.vertex_ids().size()), is_known_(positions_.size()) {
    for (Decimals &column : columns_)
        column = Decimals(reader);
}

// Goes through a line's coordinates for writer and reader alike. `code(at, column, reference)`
// returns the value at a position, which is the reference itself if the column is null.
template <class Code>
void PackedPoints::walk(Ends ends, const Line &shape, std::size_t count, unsigned known,
                        Code code) {
    const std::array<Position, 2> before{positions_[ends[0]], positions_[ends[1]]};
    if (is_known_[ends[1]])
        for (const std::size_t axis : {0, 1})
            last_[axis] = std::bit_cast<double>(before[1][axis]);
    for (std::size_t point = 0, at = 0; point < count; ++point) {
        budget_.spend();
        const std::size_t end = point == 0 ? 0 : 1;
        const bool is_tip = point == 0 || point + 1 == count;
        for (std::size_t n = 0; n < shape.dimensions(); ++n, ++at) {
            const std::size_t column = column_of(shape, n);
            last_[column] = is_tip && n < 2 && (known >> end & 1) != 0
                                ? code(at, nullptr, std::bit_cast<double>(before[end][n]))
                                : code(at, &columns_[column], last_[column]);
        }
        if (is_tip) {
            positions_[ends[end]] = std::bit_cast<Position>(std::array{last_[0], last_[1]});
            is_known_[ends[end]] = true;
        }
    }
}

void PackedPoints::put(ByteWriter &writer, Ends ends, const Line &line) {
    ends = source_first(ends, line);
    unsigned known = 0;
    for (const Side end : both_sides) {
        const Coordinate tip = end == forward ? line.front() : line.back();
        if (is_known_[ends[end]] &&
            positions_[ends[end]] == std::bit_cast<Position>(std::array{tip.x, tip.y}))
            known |= 1U << end;
    }
    writer.put_varint(4 * std::uint64_t{line.count - 2} + known);
    walk(ends, line, line.count, known,
         [&](std::size_t at, const Decimals *column, double reference) {
             if (column != nullptr)
                 column->put(writer, line.value(at), reference);
             return line.value(at);
         });
}

void PackedPoints::take(ByteReader &reader, Ends ends, const Line &shape, Array<double> &values) {
    const std::uint64_t code = reader.take_varint();
    reader.expect(code / 4, shape.dimensions());
    const std::size_t count = 2 + code / 4;
    values.resize(count * shape.dimensions());
    walk(source_first(ends, shape), shape, count, code % 4,
         [&](std::size_t at, const Decimals *column, double reference) {
             return values[at] = column != nullptr ? column->take(reader, reference) : reference;
         });
}

} // namespace kdsp
