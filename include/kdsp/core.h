/*
 * The plain C interface of the routing core: all that the PostgreSQL glue sees.
 *
 * No function here throws or jumps. One that can fail returns a KdspCode, and
 * leaves the details in kdsp_core_message().
 */
#ifndef KDSP_CORE_H
#define KDSP_CORE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
#define KDSP_NOEXCEPT noexcept
extern "C" {
#else
#define KDSP_NOEXCEPT
#endif

enum {
    KDSP_MAX_K = 1000,
    KDSP_MAX_STOPS = 100,
    KDSP_MAX_RESTRICTION = 64 /* edges */
};

typedef enum KdspCode {
    KDSP_OK,
    KDSP_INTERRUPTED,   /* a host callback asked to stop */
    KDSP_OVER_LIMIT,    /* more memory than KdspHost.memory_limit */
    KDSP_OUT_OF_MEMORY, /* the system refused an allocation */
    KDSP_COST_OVERFLOW, /* sums of these costs do not fit a double */
    KDSP_TOO_LARGE,     /* more edges than 32-bit indexes hold */
    KDSP_DAMAGED,       /* not a valid stored graph */
    KDSP_NEWER_FORMAT,  /* a stored graph of a format that this release does not know */
    KDSP_UNSUPPORTED,   /* the method cannot honour an option; the single-via ones can */
    KDSP_INTERNAL
} KdspCode;

/* What the last failed call had to say: a lower-case phrase without a full stop. */
const char *kdsp_core_message(void) KDSP_NOEXCEPT;

/* The core's link to the process that it runs in. Any callback may be NULL. */
typedef struct KdspHost {
    /* Polled every few thousand steps. Return true to stop with KDSP_INTERRUPTED. */
    bool (*should_stop)(void);
    /* The exact search has a better set or bound. Return true to stop, as above. */
    bool (*report_progress)(int routes, double total, double lower_bound);
    /* Preparing a graph has come so far, from 0 to 1. Return true to stop, as above. */
    bool (*report_preparing)(double share);
    /*
     * An allocation is about to pass memory_limit. Free a graph that no running call uses and
     * return true to have it tried again, or return false.
     */
    bool (*reclaim_memory)(void);

    size_t memory_limit; /* bytes, over all graphs and searches; SIZE_MAX at first */
    size_t memory_used;  /* kept by the core */
    size_t memory_peak;  /* kept by the core; the host may lower it to memory_used */

    /* Fault injection. If positive, counts allocations down and fails the one that reaches 0. */
    int64_t fail_allocation;
} KdspHost;

/* The one host of this process. The core is single-threaded. */
KdspHost *kdsp_core_host(void) KDSP_NOEXCEPT;

/* ---- Graphs ---- */

/* One input row. A negative or infinite cost closes that direction. No cost may be NaN. */
typedef struct KdspEdge {
    int64_t id;
    int64_t source;
    int64_t target;
    double cost;
    double reverse_cost;
} KdspEdge;

/* A graph, with the search state that its queries reuse. */
typedef struct KdspGraph KdspGraph;

/*
 * To build a graph, create it, add rows in batches (a few hundred stay in the CPU's cache) and
 * finish it. To store all that it holds, prepare it then. After a failure of any of these, it can
 * only be freed.
 */
KdspCode kdsp_core_create(bool directed, KdspGraph **graph) KDSP_NOEXCEPT;
KdspCode kdsp_core_add_edges(KdspGraph *graph, const KdspEdge *rows, size_t count) KDSP_NOEXCEPT;
/* One for each row, in their order, or none at all. They are finite, and 0 or more. */
KdspCode kdsp_core_add_overlap_weights(KdspGraph *graph, const double *weights,
                                       size_t count) KDSP_NOEXCEPT;
/* From 2 to KDSP_MAX_RESTRICTION edge ids. A negative or infinite cost, never NaN, bans them. */
KdspCode kdsp_core_add_restriction(KdspGraph *graph, const int64_t *path, size_t length,
                                   double cost) KDSP_NOEXCEPT;
KdspCode kdsp_core_finish(KdspGraph *graph) KDSP_NOEXCEPT;
KdspCode kdsp_core_prepare(KdspGraph *graph) KDSP_NOEXCEPT;

/* Frees a graph in any state, or NULL. */
void kdsp_core_free(KdspGraph *graph) KDSP_NOEXCEPT;

typedef struct KdspGraphInfo {
    int64_t vertices;
    int64_t edges; /* after dropping loops and closed rows, and merging repeated ones */
    bool directed;
    int32_t format;               /* of the value that it was loaded from, if any */
    size_t stored_bytes;          /* likewise */
    int64_t ignored_restrictions; /* that were added, but cannot be travelled */
    size_t memory_bytes;          /* held now by the graph and its search state */
} KdspGraphInfo;

/* Describes a finished graph, in constant time. */
KdspGraphInfo kdsp_core_info(const KdspGraph *graph) KDSP_NOEXCEPT;

/* Whether any row named this vertex. */
bool kdsp_core_has_vertex(const KdspGraph *graph, int64_t id) KDSP_NOEXCEPT;

/* The stored form is the same for any row order. Measure it, then write it to so many bytes. */
KdspCode kdsp_core_measure(const KdspGraph *graph, size_t *size) KDSP_NOEXCEPT;
KdspCode kdsp_core_store(const KdspGraph *graph, uint8_t *bytes) KDSP_NOEXCEPT;

/* Validates all of a stored form and makes a finished graph, which keeps no pointer into it. */
KdspCode kdsp_core_load(const uint8_t *bytes, size_t size, KdspGraph **graph) KDSP_NOEXCEPT;

/* ---- Queries ---- */

typedef enum KdspMethod { KDSP_EXACT, KDSP_SSVP_DML, KDSP_SSVP_GREEDY, KDSP_FINDKSPD } KdspMethod;

typedef enum KdspMeasure {
    KDSP_JACCARD,
    KDSP_ARITHMETIC,
    KDSP_GEOMETRIC,
    KDSP_LONGER,
    KDSP_SHORTER
} KdspMeasure;

/* The name in SQL of the KdspMeasure with this number; NULL past the last. */
const char *kdsp_core_measure_name(int measure) KDSP_NOEXCEPT;

typedef enum KdspStatus { KDSP_FINISHED, KDSP_TIME_LIMIT, KDSP_MEMORY_LIMIT } KdspStatus;

/* For a caller who leaves it open: natural paths where the method can have them. */
double kdsp_core_default_local_optimality(KdspMethod method) KDSP_NOEXCEPT;

typedef struct KdspIds {
    const int64_t *ids;
    size_t count;
} KdspIds;

/* The caller checks the ranges. */
typedef struct KdspQuery {
    int64_t start_vid;
    int64_t end_vid;
    KdspMethod method;
    KdspMeasure measure;
    int32_t k;           /* 0 to KDSP_MAX_K */
    double theta;        /* 0 to 1 */
    double max_stretch;  /* 1 to infinity */
    double time_limit;   /* seconds; 0 for none */
    uint64_t step_limit; /* ends as the time limit does, but repeatably; 0 for none */
    bool fill;
    bool wants_path_size;
    double local_optimality; /* 0 to 1 */
    KdspIds via;             /* up to KDSP_MAX_STOPS vertices */
    KdspIds avoid;           /* edges */
} KdspQuery;

typedef struct KdspRoute {
    double cost;
    double stretch;
    double max_similarity; /* 0 for a lone route */
    double path_size;      /* if it was wanted */
    size_t length;         /* in edges */
    const int64_t *nodes;  /* length + 1 */
    const int64_t *edges;
    const double *costs; /* with penalties */
} KdspRoute;

typedef struct KdspAnswer {
    const KdspRoute *routes; /* by rising cost */
    int32_t count;
    KdspStatus status;
    double gap;         /* for KDSP_EXACT only */
    int32_t failed_leg; /* the first, from 0, that has no route; else -1 */
} KdspAnswer;

/*
 * Answers a query on a finished graph. An unknown vertex gives no routes. The answer lives until
 * the graph's next query or its end. The graph stays usable after a failure. Consecutive queries
 * from one start vertex share its shortest-path tree.
 */
KdspCode kdsp_core_solve(KdspGraph *graph, const KdspQuery *query,
                         KdspAnswer *answer) KDSP_NOEXCEPT;

#ifdef __cplusplus
}
#endif

#endif
