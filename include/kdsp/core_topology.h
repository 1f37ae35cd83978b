/* The part of the core's C interface that makes edges of lines. The rules of core.h hold here too.
 */
#ifndef KDSP_CORE_TOPOLOGY_H
#define KDSP_CORE_TOPOLOGY_H

#include "kdsp/core_lines.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Create one, add rows, join them and read its edges. After a failure it can only be freed. */
typedef struct KdspTopology KdspTopology;

typedef struct KdspLineRow {
    int64_t id;
    double costs[2];       /* along it and against it, as in KdspEdge; NaN for its length */
    const KdspLine *parts; /* sound, and of one SRID in all rows */
    size_t part_count;
} KdspLineRow;

typedef struct KdspJoining {
    double half_turn; /* see KdspLineHost */
    double tolerance;
    bool joins_crossings;
} KdspJoining;

typedef struct KdspTopologyInfo {
    int64_t edges;
    int64_t collapsed; /* loops that are no longer than the tolerance */
    int64_t components;
    int64_t edges_of_largest;
} KdspTopologyInfo;

typedef struct KdspTopologyEdge {
    KdspEdge edge;
    int64_t line_id;
    int64_t component;
    KdspLine line; /* lives until the next is read */
} KdspTopologyEdge;

KdspCode kdsp_core_create_topology(KdspTopology **topology) KDSP_NOEXCEPT;
/* A row is of no use if each of its parts stays in one place. */
KdspCode kdsp_core_add_line_row(KdspTopology *topology, const KdspLineRow *row,
                                bool *is_usable) KDSP_NOEXCEPT;
KdspCode kdsp_core_join_lines(KdspTopology *topology, KdspJoining joining,
                              KdspTopologyInfo *info) KDSP_NOEXCEPT;
/* Ids run from 1. */
KdspCode kdsp_core_topology_edge(KdspTopology *topology, int64_t id,
                                 KdspTopologyEdge *edge) KDSP_NOEXCEPT;
void kdsp_core_free_topology(KdspTopology *topology) KDSP_NOEXCEPT;

#ifdef __cplusplus
}
#endif

#endif
