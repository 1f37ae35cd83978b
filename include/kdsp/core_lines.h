/* The part of the core's C interface that deals in geometry. The rules of core.h hold here too. */
#ifndef KDSP_CORE_LINES_H
#define KDSP_CORE_LINES_H

#include "kdsp/core.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Why a geometry is no line. Stored graphs hold these numbers. */
typedef enum KdspLineFault {
    KDSP_LINE_SOUND,
    KDSP_LINE_NULL,
    KDSP_LINE_EMPTY,
    KDSP_LINE_OTHER_TYPE,
    KDSP_LINE_SEVERAL_PARTS,
    KDSP_LINE_ONE_POINT,
    KDSP_LINE_NOT_FINITE
} KdspLineFault;

enum { KDSP_MAX_SRID = (1 << 20) - 1, KDSP_MAX_HALF_TURN = 10000000 };

/* A sound line has two points or more, with finite x and y. Any other has nothing but its fault. */
typedef struct KdspLine {
    KdspLineFault fault;
    int32_t srid; /* 0 if unknown */
    bool has_z, has_m;
    uint32_t count;
    const void *coordinates; /* doubles at any address: x, y and perhaps z and m of each point */
} KdspLine;

/* ---- Building ---- */

/* What the core asks the host about lines. Return false to stop with KDSP_INTERRUPTED. */
typedef struct KdspLineHost {
    void *context;
    /* For an SRID: 180 for longitude and latitude in degrees, 200 in grads, 0 for a plane. */
    bool (*find_half_turn)(void *context, int32_t srid, double *half_turn);
    /* The line lives until the next fetch. Both may be NULL if the host hands over every line. */
    bool (*fetch)(void *context, uint64_t handle, KdspLine *line);
    void (*release)(void *context);
} KdspLineHost;

/*
 * Makes an unfinished graph one with lines, which releases the host's context at its end. If it is
 * `storable`, no answer depends on what a stored graph forgets: the order of the rows, and those
 * that are closed. To snap to the lines or to store them, they must be `indexed`.
 */
void kdsp_core_begin_lines(KdspGraph *graph, bool storable, bool indexed,
                           KdspLineHost host) KDSP_NOEXCEPT;

/* One of these two for each row, in their order. A line is drawn from source to target, or back. */
KdspCode kdsp_core_add_line(KdspGraph *graph, const KdspLine *line, bool can_snap) KDSP_NOEXCEPT;
KdspCode kdsp_core_add_line_handle(KdspGraph *graph, uint64_t handle, bool can_snap) KDSP_NOEXCEPT;

/* An edge whose line has a fault, or else another SRID than the other lines. */
typedef struct KdspBadLine {
    bool exists;
    int64_t edge;
    KdspLineFault fault;
    int32_t srid, other_srid;
} KdspBadLine;

typedef struct KdspLinesInfo {
    bool has_lines;
    int32_t srid;
    double half_turn;
    /* Indexing finds the rest. It looks at open edges only. */
    int64_t snappable;
    double width;             /* the diagonal of a box around all lines */
    int64_t broken;           /* edges that points could snap to, but for a fault */
    KdspBadLine first_broken; /* by id */
    KdspBadLine foreign;      /* a graph that has one must not be stored */
} KdspLinesInfo;

/* Describes a finished graph, in constant time. */
KdspLinesInfo kdsp_core_lines_info(const KdspGraph *graph) KDSP_NOEXCEPT;

/* ---- Queries ---- */

/* A start, stop or end. */
typedef struct KdspPoint {
    double x, y, z;
    bool has_z;

    /* The core fills in where it went. */
    int64_t edge;
    double distance;
    double place[2]; /* x and y of the nearest */
    bool has_moved;  /* from its nearest edge, which gave no route */
    int64_t nearest_edge;
    double shift; /* between the two places */
} KdspPoint;

typedef enum KdspSnapResult {
    KDSP_SNAPPED,
    KDSP_NOTHING_TO_SNAP_TO,
    KDSP_TOO_FAR,  /* the point `culprit` is beyond max_snap */
    KDSP_ONE_PLACE /* the trip goes nowhere */
} KdspSnapResult;

typedef struct KdspPointTrip {
    KdspPoint *points; /* the start, the stops and the end */
    int32_t count;
    double max_snap;
    bool may_move;    /* to the largest strongly connected part, if there is no route */
    bool is_disjoint; /* the stops are other ends */

    /* The core fills these in. */
    KdspSnapResult result;
    int32_t culprit;
} KdspPointTrip;

/* As kdsp_core_solve(), on indexed lines, with the trip's points in place of the vertices. */
KdspCode kdsp_core_solve_points(KdspGraph *graph, const KdspQuery *query, KdspPointTrip *trip,
                                KdspAnswer *answer) KDSP_NOEXCEPT;

/* From a point to the nearest line that points may snap to; infinite if there is none. */
KdspCode kdsp_core_distance_to_lines(KdspGraph *graph, double x, double y,
                                     double *distance) KDSP_NOEXCEPT;

/* Two edges that share a vertex, but whose lines end farther apart than both are long. */
typedef struct KdspGap {
    int64_t edges[2];
    double width;
} KdspGap;

typedef struct KdspDrawing {
    KdspBadLine bad; /* if it exists, there is nothing else */
    KdspLine line;
    const KdspGap *gaps; /* in all routes of this answer that have been drawn, each once */
    size_t gap_count;
} KdspDrawing;

/* Joins the lines of a route of the graph's last answer. It lives until the graph's next call. */
KdspCode kdsp_core_draw(KdspGraph *graph, int32_t route, KdspDrawing *drawing) KDSP_NOEXCEPT;

#ifdef __cplusplus
}
#endif

#endif
