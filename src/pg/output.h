/* From answers to result rows. */
#ifndef KDSP_PG_OUTPUT_H
#define KDSP_PG_OUTPUT_H

#include "fmgr.h"
#include "utils/tuplestore.h"

#include "kdsp/core.h"

typedef struct Output {
    Tuplestorestate *rows; /* spills to disk beyond work_mem */
    TupleDesc row_type;
} Output;

/* Makes the call return a materialized set, empty so far. */
Output begin_output(FunctionCallInfo fcinfo);

/* One row per edge travelled. */
void emit_steps(const Output *output, const KdspAnswer *answer);

/* One row per route. */
void emit_routes(const Output *output, const KdspQuery *query, const KdspAnswer *answer);

/* Warns if the search did not finish: for rows that have no status column. */
void warn_if_unfinished(const KdspQuery *query, const KdspAnswer *answer);

#endif
