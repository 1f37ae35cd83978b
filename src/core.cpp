// The C interface: owns a graph's state, and turns exceptions into codes.
#include "kdsp/core.h"

#include "kdsp/graph/builder.hpp"
#include "kdsp/graph/format.hpp"
#include "kdsp/runtime/host.hpp"
#include "kdsp/solvers/solve.hpp"

#include <new>
#include <optional>

using namespace kdsp;

namespace {

constinit const char *last_message = "";

// The arrays that a KdspAnswer points into.
class AnswerStore {
public:
    KdspAnswer keep(const Graph &graph, const Solution &solution) {
        std::size_t arcs = 0;
        for (const Route &route : solution.routes)
            arcs += route.arcs.size();
        nodes_.reserve(arcs + solution.routes.size());
        edges_.reserve(arcs);
        costs_.reserve(arcs);
        Budget budget;
        for (const Route &route : solution.routes) {
            const double stretch =
                route.cost > solution.shortest_cost ? route.cost / solution.shortest_cost : 1;
            routes_.push_back({route.cost, stretch, solution.max_similarity[routes_.size()],
                               route.arcs.size(), nodes_.end(), edges_.end(), costs_.end()});
            nodes_.push_back(graph.vertex_ids()[graph.tail(route.arcs[0])]);
            for (const Arc arc : route.arcs) {
                budget.spend();
                nodes_.push_back(graph.vertex_ids()[graph.head(arc)]);
                edges_.push_back(graph.edges()[arc / 2].id);
                costs_.push_back(graph.cost(arc));
            }
        }
        return {routes_.data(), std::int32_t(routes_.size()), solution.status, solution.gap};
    }

private:
    Array<KdspRoute> routes_;
    Array<std::int64_t> nodes_;
    Array<std::int64_t> edges_;
    Array<double> costs_;
};

template <class Work>
KdspCode guarded(Work work) noexcept {
    Failure failure{KDSP_INTERNAL, "unexpected exception"};
    try {
        work();
        return KDSP_OK;
    } catch (const Failure &caught) {
        failure = caught;
    } catch (const std::bad_alloc &) {
        failure = {KDSP_OUT_OF_MEMORY, "out of memory"};
    } catch (...) { // reported as an internal error
    }
    last_message = failure.message;
    return failure.code;
}

} // namespace

struct KdspGraph {
    explicit KdspGraph(bool directed) : builder(directed) {}

    // Runs `work` with its memory booked to this graph.
    template <class Work>
    KdspCode run(Work work) noexcept {
        const Account account(bytes);
        return guarded(work);
    }

    std::size_t bytes = sizeof(KdspGraph);
    GraphBuilder builder;
    std::optional<Graph> graph;
    Workspace workspace;
    AnswerStore answer;
};

const char *kdsp_core_message() noexcept {
    return last_message;
}

KdspHost *kdsp_core_host() noexcept {
    return &host();
}

KdspCode kdsp_core_create(bool directed, KdspGraph **graph) noexcept {
    *graph = nullptr;
    return guarded([&] { *graph = new (allocate(sizeof(KdspGraph))) KdspGraph(directed); });
}

KdspCode kdsp_core_add_edges(KdspGraph *graph, const KdspEdge *rows, size_t count) noexcept {
    return graph->run([&] {
        Budget budget;
        graph->builder.add({rows, count}, budget);
    });
}

KdspCode kdsp_core_finish(KdspGraph *graph) noexcept {
    return graph->run([&] {
        Budget budget;
        graph->graph = graph->builder.finish(budget);
    });
}

void kdsp_core_free(KdspGraph *graph) noexcept {
    if (graph == nullptr)
        return;
    // This may run inside another graph's call, to reclaim memory.
    std::size_t bytes = graph->bytes;
    const Account account(bytes);
    graph->~KdspGraph();
    release(graph, sizeof(KdspGraph));
}

KdspGraphInfo kdsp_core_info(const KdspGraph *graph) noexcept {
    const Graph &built = *graph->graph;
    return {std::int64_t(built.vertex_ids().size()),
            std::int64_t(built.open_edge_count()),
            built.directed(),
            stored_format,
            stored_size(built),
            graph->bytes};
}

bool kdsp_core_has_vertex(const KdspGraph *graph, int64_t id) noexcept {
    return graph->graph->find_vertex(id) != none;
}

KdspCode kdsp_core_store(const KdspGraph *graph, uint8_t *bytes) noexcept {
    return guarded([&] {
        Budget budget;
        store_graph(*graph->graph, bytes, budget);
    });
}

KdspCode kdsp_core_load(const uint8_t *bytes, size_t size, KdspGraph **graph) noexcept {
    KdspCode code = kdsp_core_create(false, graph);
    if (code == KDSP_OK)
        code = (*graph)->run([&] {
            Budget budget;
            (*graph)->graph = load_graph({bytes, size}, budget);
        });
    if (code != KDSP_OK)
        kdsp_core_free(std::exchange(*graph, nullptr));
    return code;
}

const char *kdsp_core_measure_name(int measure) noexcept {
    return measure_name(measure);
}

KdspCode kdsp_core_solve(KdspGraph *graph, const KdspQuery *query, KdspAnswer *answer) noexcept {
    *answer = {};
    return graph->run([&] {
        graph->answer = {};
        *answer = graph->answer.keep(*graph->graph, solve(*graph->graph, graph->workspace, *query));
    });
}
