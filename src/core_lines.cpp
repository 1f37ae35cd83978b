// The C interface to lines.
#include "kdsp/core_lines.h"

#include "kdsp/core_graph.hpp"

using namespace kdsp;

void kdsp_core_begin_lines(KdspGraph *graph, bool storable, bool indexed,
                           KdspLineHost host) noexcept {
    graph->builder.begin_lines(storable, indexed, host);
}

KdspCode kdsp_core_add_line(KdspGraph *graph, const KdspLine *line, bool can_snap) noexcept {
    return graph->run([&] { graph->builder.lines().add(*line, can_snap); });
}

KdspCode kdsp_core_add_line_handle(KdspGraph *graph, uint64_t handle, bool can_snap) noexcept {
    return graph->run([&] { graph->builder.lines().add_handle(handle, can_snap); });
}

KdspLinesInfo kdsp_core_lines_info(const KdspGraph *graph) noexcept {
    const Network &network = *graph->network;
    KdspLinesInfo info =
        network.line_index() != nullptr ? network.line_index()->info() : KdspLinesInfo{};
    if (network.lines() != nullptr) {
        info.has_lines = true;
        info.srid = network.lines()->system().srid;
        info.half_turn = network.lines()->system().half_turn;
    }
    return info;
}

KdspCode kdsp_core_solve_points(KdspGraph *graph, const KdspQuery *query, KdspPointTrip *trip,
                                KdspAnswer *answer) noexcept {
    *answer = {};
    return graph->run([&] {
        graph->forget_answer();
        check_method(*graph->network, *query, std::size_t(trip->count) - 2);
        graph->solve_points(*query, *trip, [&](const KdspQuery &asked, const Waypoints &waypoints) {
            return solve(*graph->network, graph->workspace, asked, waypoints);
        });
        *answer = graph->answer.view();
    });
}

KdspCode kdsp_core_distance_to_lines(KdspGraph *graph, double x, double y,
                                     double *distance) noexcept {
    return graph->run([&] {
        Budget budget;
        KdspPoint point{};
        point.x = x;
        point.y = y;
        const std::optional<Snap> snap = snap_point(
            *graph->network, point, false, infinity, [](Arc /*arc*/) { return true; }, budget);
        *distance = snap ? snap->distance : infinity;
    });
}

KdspCode kdsp_core_draw(KdspGraph *graph, int32_t route, KdspDrawing *drawing) noexcept {
    return graph->run([&] {
        Budget budget;
        *drawing = graph->drafter.draw(*graph->network, graph->answer,
                                       graph->answer.view().routes[route], budget);
    });
}
