#include "kdsp/stored/lines.hpp"

#include "kdsp/lines/builder.hpp"

#include <cmath>

namespace kdsp {
namespace {

enum LineFlag : unsigned {
    with_z = 1,
    with_m = 2,
    snappable = 4,
    from_high = 8,
    with_second = 16,
    fault_unit = 32
};

constexpr const char *invalid_line = "an edge has an invalid line";

void write_line(const Line &line, bool has_second, ByteWriter &writer, Budget &budget) {
    writer.put(std::uint8_t(unsigned{line.has_z} * with_z | unsigned{line.has_m} * with_m |
                            unsigned{line.can_snap} * snappable |
                            unsigned{line.source} * from_high | unsigned{has_second} * with_second |
                            unsigned(line.fault) * fault_unit));
    if (line.is_sound())
        writer.put(line.count);
    for (std::size_t at = 0; at < line.value_count(); ++at) {
        budget.spend();
        writer.put(line.value(at));
    }
}

// Returns its row. `values` is room to work in.
Index read_line(ByteReader &reader, unsigned flags, std::int32_t srid, LinesBuilder &lines,
                Array<double> &values, Budget &budget) {
    require(flags / fault_unit <= KDSP_LINE_NOT_FINITE, invalid_line);
    KdspLine line{
        KdspLineFault(flags / fault_unit), 0, (flags & with_z) != 0, (flags & with_m) != 0, 0, {}};
    if (line.fault == KDSP_LINE_SOUND) {
        const std::size_t dimensions = std::size_t{2} + line.has_z + line.has_m;
        line.srid = srid;
        line.count = reader.take<std::uint32_t>();
        require(line.count >= 2, invalid_line);
        reader.expect(line.count, dimensions * sizeof(double));
        values.resize(line.count * dimensions);
        for (std::size_t first = 0; first < values.size(); first += dimensions) {
            budget.spend();
            for (std::size_t axis = 0; axis < dimensions; ++axis)
                values[first + axis] = reader.take<double>();
            require(std::isfinite(values[first]) && std::isfinite(values[first + 1]), invalid_line);
        }
        line.coordinates = values.data();
    } else {
        require(!line.has_z && !line.has_m, invalid_line);
    }
    const Index row = lines.add(line, (flags & snappable) != 0);
    lines.set_source(row, (flags & from_high) != 0 ? backward : forward);
    return row;
}

} // namespace

void write_lines(const Network &network, std::span<const Index> order, ByteWriter &writer,
                 Budget &budget) {
    const Lines &lines = *network.lines();
    writer.put(lines.system().srid);
    writer.put(lines.system().half_turn);
    Array<Index> positions(network.edges().size());
    for (Index position = 0; position < order.size(); ++position) {
        budget.spend();
        const Arc arc = 2 * order[position];
        const bool has_second = lines.stands_for_line(arc + 1);
        positions[arc / 2] = position;
        write_line(lines.of_arc(arc), has_second, writer, budget);
        if (has_second)
            write_line(lines.of_arc(arc + 1), false, writer, budget);
    }
    for (const Arc arc : network.line_index()->order()) {
        budget.spend();
        writer.put(Arc{2 * positions[arc / 2] + arc % 2});
    }
}

void read_lines(ByteReader &reader, const Roads &roads, Layers &layers, Budget &budget) {
    LinesBuilder lines(true);
    const auto srid = reader.take<std::int32_t>();
    const auto half_turn = reader.take<double>();
    require(srid >= 0 && srid <= KDSP_MAX_SRID && !std::signbit(half_turn) &&
                (half_turn == 0 || (half_turn >= 1 && half_turn <= int{KDSP_MAX_HALF_TURN})),
            "the lines have an invalid reference system");

    const std::span<const Edge> edges = roads.edges();
    Array<double> values;
    for (Index number = 0; number < edges.size(); ++number) {
        budget.spend();
        const Edge &edge = edges[number];
        const bool may_differ = roads.directed() && std::max(edge.cost[0], edge.cost[1]) < infinity;
        unsigned flags = 0;
        Index row = none;
        for (const Side side : both_sides) {
            if (side == forward || (flags & with_second) != 0) {
                flags = reader.take<std::uint8_t>();
                require(((flags & with_second) == 0 || (side == forward && may_differ)) &&
                            ((flags & from_high) == 0 || !edge.is_loop()),
                        invalid_line);
                row = read_line(reader, flags, srid, lines, values, budget);
            }
            lines.set_row(2 * number + side, row, edges.size(), budget);
        }
    }
    layers.lines = lines.finish({srid, half_turn});
    layers.line_index.emplace(roads, *layers.lines, budget);
    reader.take_bytes(layers.line_index->order().size() * sizeof(Arc));
}

} // namespace kdsp
