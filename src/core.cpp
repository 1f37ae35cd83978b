// The C interface to graphs and their queries.
#include "kdsp/core.h"

#include "kdsp/core_graph.hpp"
#include "kdsp/hierarchy/contraction.hpp"
#include "kdsp/solvers/solve.hpp"

using namespace kdsp;

const char *kdsp_core_message() noexcept {
    return last_message;
}

KdspHost *kdsp_core_host() noexcept {
    return &host();
}

KdspCode kdsp_core_create(bool directed, KdspGraph **graph) noexcept {
    *graph = nullptr;
    return guarded([&] { *graph = create<KdspGraph>(directed); });
}

KdspCode kdsp_core_add_edges(KdspGraph *graph, const KdspEdge *rows, size_t count) noexcept {
    return graph->run([&] {
        Budget budget;
        graph->builder.add({rows, count}, budget);
    });
}

KdspCode kdsp_core_add_overlap_weights(KdspGraph *graph, const double *weights,
                                       size_t count) noexcept {
    return graph->run([&] {
        Budget budget;
        graph->builder.add_overlap_weights({weights, count}, budget);
    });
}

KdspCode kdsp_core_add_restriction(KdspGraph *graph, const int64_t *path, size_t length,
                                   double cost) noexcept {
    return graph->run([&] { graph->builder.add_restriction({path, length}, cost); });
}

KdspCode kdsp_core_finish(KdspGraph *graph) noexcept {
    return graph->run([&] {
        Budget budget;
        graph->network = graph->builder.finish(budget);
    });
}

KdspCode kdsp_core_prepare(KdspGraph *graph) noexcept {
    return graph->run([&] {
        Budget budget;
        Hierarchy hierarchy = build_hierarchy(*graph->network, budget);
        graph->network = std::move(*graph->network).with(std::move(hierarchy));
        graph->is_prepared = true;
    });
}

void kdsp_core_free(KdspGraph *graph) noexcept {
    destroy(graph);
}

KdspGraphInfo kdsp_core_info(const KdspGraph *graph) noexcept {
    const Network &built = *graph->network;
    return {std::int64_t(built.vertex_ids().size()),
            std::int64_t(built.open_edge_count()),
            built.directed(),
            std::int32_t(graph->stored.format),
            graph->stored.bytes,
            std::int64_t(graph->builder.ignored_restrictions()),
            graph->bytes};
}

bool kdsp_core_has_vertex(const KdspGraph *graph, int64_t id) noexcept {
    return graph->network->find_vertex(id) != none;
}

KdspCode kdsp_core_measure(const KdspGraph *graph, size_t *size) noexcept {
    return guarded([&] {
        Budget budget;
        *size = stored_size(*graph->network, graph->is_prepared, budget);
    });
}

KdspCode kdsp_core_store(const KdspGraph *graph, uint8_t *bytes) noexcept {
    return guarded([&] {
        Budget budget;
        store_network(*graph->network, graph->is_prepared, bytes, budget);
    });
}

KdspCode kdsp_core_load(const uint8_t *bytes, size_t size, KdspGraph **graph) noexcept {
    return create_loaded(graph, [&] {
        Budget budget;
        return load_network({bytes, size}, nullptr, budget);
    });
}

const char *kdsp_core_measure_name(int measure) noexcept {
    return measure_name(measure);
}

double kdsp_core_default_local_optimality(KdspMethod method) noexcept {
    return default_local_optimality(method);
}

KdspCode kdsp_core_solve(KdspGraph *graph, const KdspQuery *query, KdspAnswer *answer) noexcept {
    *answer = {};
    return graph->run([&] {
        graph->forget_answer();
        graph->answer = solve(*graph->network, graph->workspace, *query,
                              waypoints_of(*graph->network, graph->workspace, *query));
        *answer = graph->answer.view();
    });
}
