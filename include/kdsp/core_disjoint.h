/*
 * The part of the core's C interface that finds routes which cannot fail together. The rules of
 * core.h hold here too.
 */
#ifndef KDSP_CORE_DISJOINT_H
#define KDSP_CORE_DISJOINT_H

#include "kdsp/core_lines.h"

#ifdef __cplusplus
extern "C" {
#endif

enum { KDSP_MAX_DISJOINT = 16, KDSP_MAX_OTHER_ENDS = 1000 };

/* Create one, add rows and finish it. After a failure it can only be freed. It suits any graph. */
typedef struct KdspRisks KdspRisks;

KdspCode kdsp_core_create_risks(KdspRisks **risks) KDSP_NOEXCEPT;
KdspCode kdsp_core_add_risk(KdspRisks *risks, const char *name, int64_t edge) KDSP_NOEXCEPT;
KdspCode kdsp_core_finish_risks(KdspRisks *risks) KDSP_NOEXCEPT;
/* Some may come more than once. */
KdspIds kdsp_core_edges_at_risk(const KdspRisks *risks) KDSP_NOEXCEPT;
void kdsp_core_free_risks(KdspRisks *risks) KDSP_NOEXCEPT;

typedef enum KdspDisjointIn { KDSP_IN_VERTICES, KDSP_IN_EDGES } KdspDisjointIn;

/*
 * What is asked besides a KdspQuery's start, end, k, avoid, max_stretch and limits. The query's
 * `via` holds the other ends.
 */
typedef struct KdspDisjoint {
    KdspDisjointIn in;
    const KdspRisks *risks; /* or NULL */
    KdspIds existing;       /* edges */
    double apart;           /* above 0 it needs indexed lines */
    double end_zone;
    bool strict;
} KdspDisjoint;

/* What one route shares, each in travel order. */
typedef struct KdspShared {
    KdspIds edges;
    KdspIds nodes;
    const char *const *risks;
    size_t risk_count;
    double close_length; /* NaN if apart is 0 */
    const KdspLine
        *parts; /* between points: where it can fail with another; one point is a vertex */
    size_t part_count;
} KdspShared;

typedef struct KdspSharing {
    KdspBadLine bad; /* a line that was needed; if it exists, there are no routes */
    int64_t exposure;
    const KdspShared *routes; /* as in the answer */
    bool has_only_exposed;    /* there are routes, but strict has left out all */
} KdspSharing;

/*
 * As kdsp_core_solve(), or with a trip as kdsp_core_solve_points(). Then its stops are the other
 * ends. The answer's gap is NaN where nothing is proven. The sharing lives as long as the answer
 * and the risks do.
 */
KdspCode kdsp_core_solve_disjoint(KdspGraph *graph, const KdspQuery *query,
                                  const KdspDisjoint *disjoint, KdspPointTrip *trip,
                                  KdspAnswer *answer, KdspSharing *sharing) KDSP_NOEXCEPT;

#ifdef __cplusplus
}
#endif

#endif
