#include "kdsp/stored/lines.hpp"

#include "kdsp/lines/builder.hpp"
#include "kdsp/stored/packed_points.hpp"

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

std::uint8_t flags_of(const Line &line, bool has_second) {
    return std::uint8_t(unsigned{line.has_z} * with_z | unsigned{line.has_m} * with_m |
                        unsigned{line.can_snap} * snappable | unsigned{line.source} * from_high |
                        unsigned{has_second} * with_second | unsigned(line.fault) * fault_unit);
}

// Without points.
Line shape_of(unsigned flags) {
    require(flags / fault_unit <= KDSP_LINE_NOT_FINITE, invalid_line);
    const Line line{
        {KdspLineFault(flags / fault_unit), 0, (flags & with_z) != 0, (flags & with_m) != 0, 0, {}},
        (flags & snappable) != 0,
        (flags & from_high) != 0 ? backward : forward};
    require(line.is_sound() || (!line.has_z && !line.has_m), invalid_line);
    return line;
}

void set_points(Line &line, const Array<double> &values, Budget &budget) {
    const std::size_t count = values.size() / line.dimensions();
    require(count >= 2 && count <= UINT32_MAX, invalid_line);
    for (std::size_t first = 0; first < values.size(); first += line.dimensions()) {
        budget.spend();
        require(std::isfinite(values[first]) && std::isfinite(values[first + 1]), invalid_line);
    }
    line.count = std::uint32_t(count);
    line.coordinates = values.data();
}

} // namespace

void write_lines(const Roads &roads, const Lines &lines, std::span<const Index> order,
                 ByteWriter &writer, Budget &budget) {
    writer.put(lines.system().srid);
    writer.put(lines.system().half_turn);
    PackedPoints points(roads, lines, order, writer, budget);
    for (const Index edge : order)
        for (Arc arc = 2 * edge; arc / 2 == edge && lines.stands_for_line(arc); ++arc) {
            budget.spend();
            const Line line = lines.of_arc(arc);
            writer.put(flags_of(line, arc % 2 == 0 && lines.stands_for_line(arc + 1)));
            if (line.is_sound())
                points.put(writer, roads.edges()[edge].ends, line);
        }
}

Lines read_lines(ByteReader &reader, Decoder &decoder, const Roads &roads, ImageWriter *image,
                 Budget &budget) {
    const auto srid = reader.take<std::int32_t>();
    const auto half_turn = reader.take<double>();
    require(srid >= 0 && srid <= KDSP_MAX_SRID && !std::signbit(half_turn) &&
                (half_turn == 0 || (half_turn >= 1 && half_turn <= int{KDSP_MAX_HALF_TURN})),
            "the lines have an invalid reference system");

    LinesBuilder lines(true);
    GrowingValues all_values(image);
    Array<double> values;
    std::size_t snappable_count = 0;
    // Returns its row.
    const auto read_line = [&](const Edge &edge, unsigned flags) {
        Line line = shape_of(flags);
        require(line.source == forward || !edge.is_loop(), invalid_line);
        if (line.is_sound()) {
            decoder.points(reader, edge.ends, line, values);
            set_points(line, values, budget);
            line.srid = srid;
            snappable_count += line.can_snap ? 1 : 0;
        }
        const Index row = lines.add(LineRecord::of(line, all_values.size()));
        all_values.append({values.data(), line.value_count()});
        return row;
    };

    const std::span<const Edge> edges = roads.edges();
    decoder.begin_points(reader, roads);
    for (Index number = 0; number < edges.size(); ++number) {
        budget.spend();
        const Edge &edge = edges[number];
        const bool may_differ = roads.directed() && std::max(edge.cost[0], edge.cost[1]) < infinity;
        unsigned flags = 0;
        Index row = none;
        for (const Side side : both_sides) {
            if (side == forward || (flags & with_second) != 0) {
                flags = reader.take<std::uint8_t>();
                require((flags & with_second) == 0 || (side == forward && may_differ),
                        invalid_line);
                row = read_line(edge, flags);
            }
            lines.set_row(2 * number + side, row, edges.size(), budget);
        }
    }
    decoder.end_points(reader, snappable_count);
    return lines.finish({srid, half_turn}, all_values.finish());
}

} // namespace kdsp
