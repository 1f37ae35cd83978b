// The C interface to disjoint routes.
#include "kdsp/core_disjoint.h"

#include "kdsp/core_graph.hpp"
#include "kdsp/disjoint/solve_disjoint.hpp"

using namespace kdsp;

KdspCode kdsp_core_create_risks(KdspRisks **risks) noexcept {
    *risks = nullptr;
    return guarded([&] { *risks = create<KdspRisks>(); });
}

KdspCode kdsp_core_add_risk(KdspRisks *risks, const char *name, int64_t edge) noexcept {
    return guarded([&] {
        Budget budget;
        risks->add(name, edge, budget);
    });
}

KdspCode kdsp_core_finish_risks(KdspRisks *risks) noexcept {
    return guarded([&] {
        Budget budget;
        risks->finish(budget);
    });
}

KdspIds kdsp_core_edges_at_risk(const KdspRisks *risks) noexcept {
    return {risks->all_edges().data(), risks->all_edges().size()};
}

void kdsp_core_free_risks(KdspRisks *risks) noexcept {
    destroy(risks);
}

KdspCode kdsp_core_solve_disjoint(KdspGraph *graph, const KdspQuery *query,
                                  const KdspDisjoint *disjoint, KdspPointTrip *trip,
                                  KdspAnswer *answer, KdspSharing *sharing) noexcept {
    *answer = {};
    *sharing = {};
    return graph->run([&] {
        graph->forget_answer();
        const auto solve = [&](const KdspQuery &asked, const Waypoints &waypoints) {
            return solve_disjoint(*graph->network, graph->workspace, asked, *disjoint, waypoints,
                                  trip != nullptr, graph->sharing);
        };
        if (trip != nullptr) {
            graph->solve_points(*query, *trip, solve);
        } else {
            graph->answer = solve(*query, waypoints_of(*graph->network, graph->workspace, *query));
        }
        *answer = graph->answer.view();
        *sharing = graph->sharing.view();
    });
}
