/* From answers to result rows. */
#ifndef KDSP_PG_OUTPUT_H
#define KDSP_PG_OUTPUT_H

#include "fmgr.h"
#include "utils/tuplestore.h"

#include "kdsp/core_disjoint.h"
#include "memo.h"

/* What a column of a route's row can hold. A function has the ones that its SQL names. */
typedef enum RouteField {
    FIELD_START_VID,
    FIELD_END_VID,
    FIELD_PATH_ID,
    FIELD_COST,
    FIELD_STRETCH,
    FIELD_MAX_SIMILARITY,
    FIELD_PATH_SIZE,
    FIELD_EXPOSURE,
    FIELD_CLOSE_LENGTH,
    FIELD_SHARED_EDGES,
    FIELD_SHARED_NODES,
    FIELD_SHARED_RISKS,
    FIELD_NODES,
    FIELD_EDGES,
    FIELD_COSTS,
    FIELD_STATUS,
    FIELD_GAP,
    FIELD_GEOM,
    FIELD_SHARED_GEOM,
    ROUTE_FIELDS
} RouteField;

typedef struct Output {
    Tuplestorestate *rows; /* spills to disk beyond work_mem */
    TupleDesc row_type;
    Memo *memo;
    int columns[ROUTE_FIELDS]; /* where each is in the row, or -1 */
} Output;

/* An answer, with its query. */
typedef struct Found {
    const KdspQuery *query;
    KdspAnswer answer;
    KdspSharing sharing; /* of disjoint routes */
} Found;

/* Makes the call return a materialized set, empty so far. */
Output begin_output(FunctionCallInfo fcinfo);

/* One row per edge travelled. */
void emit_steps(const Output *output, const KdspAnswer *answer);

/* The row of the route with this number, from 0. It frees the geometries that the row has. */
void emit_route(const Output *output, const Found *found, int32 number, Datum geom,
                Datum shared_geom);

/* One row per route. */
void emit_routes(const Output *output, const Found *found);

#endif
