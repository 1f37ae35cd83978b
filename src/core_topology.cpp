// The C interface to topologies.
#include "kdsp/core_topology.h"

#include "kdsp/runtime/guarded.hpp"
#include "kdsp/topology/topology.hpp"

#include <optional>

using namespace kdsp;

struct KdspTopology {
    LineParts parts;
    std::optional<Topology> joined;
};

KdspCode kdsp_core_create_topology(KdspTopology **topology) noexcept {
    *topology = nullptr;
    return guarded([&] { *topology = create<KdspTopology>(); });
}

KdspCode kdsp_core_add_line_row(KdspTopology *topology, const KdspLineRow *row,
                                bool *is_usable) noexcept {
    return guarded([&] {
        Budget budget;
        *is_usable = topology->parts.add(*row, budget);
    });
}

KdspCode kdsp_core_join_lines(KdspTopology *topology, KdspJoining joining,
                              KdspTopologyInfo *info) noexcept {
    return guarded([&] {
        Budget budget;
        topology->parts.sort(budget);
        *info = topology->joined.emplace(topology->parts, joining, budget).info();
    });
}

KdspCode kdsp_core_topology_edge(KdspTopology *topology, int64_t id,
                                 KdspTopologyEdge *edge) noexcept {
    return guarded([&] {
        Budget budget;
        *edge = topology->joined->edge(id, budget);
    });
}

void kdsp_core_free_topology(KdspTopology *topology) noexcept {
    destroy(topology);
}
