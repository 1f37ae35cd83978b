/* From answers to result rows. */
#ifndef KDSP_PG_OUTPUT_H
#define KDSP_PG_OUTPUT_H

#include "fmgr.h"
#include "utils/array.h"
#include "utils/tuplestore.h"

#include "kdsp/core.h"

typedef struct Output {
    Tuplestorestate *rows; /* spills to disk beyond work_mem */
    TupleDesc row_type;
} Output;

/* Makes the call return a materialized set, empty so far. */
Output begin_output(FunctionCallInfo fcinfo);

/* What the status column says for each KdspStatus. */
extern const char *const status_names[];

/* An array of bigint or float8, which PostgreSQL lays out as C does. */
ArrayType *make_array(Oid type, const void *elements, size_t count);

/* One row per edge travelled. */
void emit_steps(const Output *output, const KdspAnswer *answer);

/* One row per route. */
void emit_routes(const Output *output, const KdspQuery *query, const KdspAnswer *answer);

/* Gives a notice for a start or end that the graph does not have. */
void notice_unknown_ends(const KdspGraph *graph, const KdspQuery *query);

/* Warns if the search did not finish: for rows that have no status column. */
void warn_if_unfinished(const KdspQuery *query, const KdspAnswer *answer);

#endif
