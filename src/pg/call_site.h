/* What one place in a statement keeps between its calls, such as those of a LATERAL join. */
#ifndef KDSP_PG_CALL_SITE_H
#define KDSP_PG_CALL_SITE_H

#include "access/tupdesc.h"
#include "fmgr.h"

#include "kdsp/core.h"

/* The row type that the function returns. */
TupleDesc site_row_type(FunctionCallInfo fcinfo);

/* The graph of the Edges SQL in the first argument. The cache owns it. */
KdspGraph *site_graph_from_sql(FunctionCallInfo fcinfo, bool directed);

/* The graph of the kdsp_graph in the first argument. The cache owns it. */
KdspGraph *site_graph_from_value(FunctionCallInfo fcinfo);

#endif
