#include "lines.hpp"

#include "kdsp/core_lines.h"

#include <array>
#include <bit>

namespace oracle {
namespace {

void expect_ok(KdspCode code) {
    if (code != KDSP_OK)
        throw CoreError(code);
}

std::uint64_t scramble(std::uint64_t bits) {
    return (bits + 1) * 0x9e3779b97f4a7c15U >> 32;
}

std::array<double, 2> place_of(std::int64_t vertex) {
    const std::uint64_t bits = scramble(std::uint64_t(vertex));
    return {double(bits % 360) - 180, double(bits / 360 % 181) - 90};
}

void add_line(KdspGraph *graph, const KdspEdge &row) {
    const std::uint64_t bits =
        scramble(scramble(std::bit_cast<std::uint64_t>(row.cost)) + std::uint64_t(row.id));
    const bool is_turned = bits % 3 == 0;
    KdspLine line{KDSP_LINE_SOUND, 7, bits % 5 == 0, bits % 7 == 0, 3, nullptr};
    std::vector<double> values;
    for (const std::int64_t vertex : {is_turned ? row.target : row.source, std::int64_t(bits % 4),
                                      is_turned ? row.source : row.target}) {
        for (const double value : place_of(vertex))
            values.push_back(value);
        values.insert(values.end(), std::size_t{line.has_z} + line.has_m, place_of(vertex)[1]);
    }
    line.coordinates = values.data();
    if (bits % 23 == 0)
        line = {KDSP_LINE_EMPTY, 0, false, false, 0, nullptr};
    expect_ok(kdsp_core_add_line(graph, &line, bits % 11 != 0));
}

} // namespace

Bytes prepare_with_lines(const Case &input) {
    KdspGraph *graph = nullptr;
    expect_ok(kdsp_core_create(input.directed, &graph));
    const std::unique_ptr<KdspGraph, decltype(&kdsp_core_free)> owner(graph, kdsp_core_free);
    double half_turn = input.query.theta < 0.5 ? 0 : 180;
    const auto find_half_turn = [](void *known, std::int32_t /*srid*/, double *found) {
        *found = *static_cast<double *>(known);
        return true;
    };
    kdsp_core_begin_lines(graph, true, true, {&half_turn, find_half_turn, nullptr, nullptr});
    expect_ok(kdsp_core_add_edges(graph, input.rows.data(), input.rows.size()));
    for (const KdspEdge &row : input.rows)
        add_line(graph, row);
    expect_ok(kdsp_core_add_overlap_weights(graph, input.weights.data(), input.weights.size()));
    for (const auto &[path, cost] : input.restrictions)
        expect_ok(kdsp_core_add_restriction(graph, path.data(), path.size(), cost));
    expect_ok(kdsp_core_finish(graph));
    expect_ok(kdsp_core_prepare(graph));
    return stored_form(graph);
}

std::vector<Bytes> draw_routes(const Subject &graph, const Query &query) {
    std::vector<KdspPoint> points;
    for (const std::int64_t vertex : query.waypoints()) {
        KdspPoint &point = points.emplace_back();
        point.x = place_of(vertex)[0] + double(vertex % 3);
        point.y = place_of(vertex)[1];
        point.has_z = vertex % 2 == 0;
    }
    KdspPointTrip trip{points.data(), std::int32_t(points.size()), infinity, true, false, {}, 0};
    const KdspQuery view = view_of(query);
    KdspAnswer answer;
    expect_ok(kdsp_core_solve_points(graph.get(), &view, &trip, &answer));

    std::vector<Bytes> lines;
    for (std::int32_t route = 0; route < answer.count; ++route) {
        KdspDrawing drawing;
        expect_ok(kdsp_core_draw(graph.get(), route, &drawing));
        if (drawing.bad.exists)
            continue;
        const KdspLine &line = drawing.line;
        const auto *bytes = static_cast<const std::uint8_t *>(line.coordinates);
        lines.emplace_back(bytes,
                           bytes + sizeof(double) * line.count * (2 + line.has_z + line.has_m));
    }
    return lines;
}

} // namespace oracle
