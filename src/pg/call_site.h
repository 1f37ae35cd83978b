/* What one place in a statement keeps between its calls, such as those of a LATERAL join. */
#ifndef KDSP_PG_CALL_SITE_H
#define KDSP_PG_CALL_SITE_H

#include "access/tupdesc.h"
#include "fmgr.h"

#include "memo.h"
#include "options.h"
#include "risks.h"

/* The checked arguments of this call. */
Options site_options(FunctionCallInfo fcinfo);

/* The row type that the function returns. */
TupleDesc site_row_type(FunctionCallInfo fcinfo);

/* The graph of the first argument, which the source describes. The cache owns it. */
KdspGraph *site_graph(FunctionCallInfo fcinfo, const NetworkSource *source);

HeldRisks *site_risks(FunctionCallInfo fcinfo);

/* Of the Edges SQL that gave that graph. */
bool site_lacks_reverse_cost(FunctionCallInfo fcinfo);

/*
 * If this place has answered the trip on that graph, adds those rows to the result and says so.
 * Otherwise the new answer is for the memo to keep.
 */
bool site_recall(FunctionCallInfo fcinfo, const Options *options, Tuplestorestate *result);
Memo *site_memo(FunctionCallInfo fcinfo);

#endif
