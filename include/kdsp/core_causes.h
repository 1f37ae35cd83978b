/*
 * The part of the core's C interface that finds out why an answer is not what was hoped for. The
 * rules of core.h hold here too. None of these ends the graph's last answer.
 */
#ifndef KDSP_CORE_CAUSES_H
#define KDSP_CORE_CAUSES_H

#include "kdsp/core.h"

#ifdef __cplusplus
extern "C" {
#endif

/* What keeps a route from going on. Where there are several, the later one is named. */
typedef enum KdspBarrier { KDSP_NO_EDGE, KDSP_ONE_WAY, KDSP_RESTRICTED, KDSP_AVOIDED } KdspBarrier;

/* The part of the network that a leg's start cannot leave, or its end cannot be reached in. */
typedef struct KdspCutOff {
    KdspBarrier barrier;
    bool holds_end;   /* rather than the start */
    int64_t vertices; /* 0 if there is no such part, and the leg fails for the way to its start */
} KdspCutOff;

/* For two different vertices of the graph that no route joins. */
KdspCode kdsp_core_find_cut_off(KdspGraph *graph, int64_t from, int64_t to, KdspIds avoid,
                                KdspCutOff *cut_off) KDSP_NOEXCEPT;

/* Whether the graph has open edges, and none of them is open both ways. */
KdspCode kdsp_core_is_one_way(KdspGraph *graph, bool *is_one_way) KDSP_NOEXCEPT;

/* Counts the distinct ids that no edge has, or no open one, and gives the lowest if there is one.
 */
KdspCode kdsp_core_count_unknown_edges(KdspGraph *graph, KdspIds ids, bool or_closed,
                                       int64_t *count, int64_t *lowest) KDSP_NOEXCEPT;

#ifdef __cplusplus
}
#endif

#endif
