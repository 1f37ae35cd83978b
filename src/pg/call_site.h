/* What one place in a statement keeps between its calls, such as those of a LATERAL join. */
#ifndef KDSP_PG_CALL_SITE_H
#define KDSP_PG_CALL_SITE_H

#include "access/tupdesc.h"
#include "fmgr.h"

#include "options.h"

/* The checked arguments of this call. */
Options site_options(FunctionCallInfo fcinfo);

/* The row type that the function returns. */
TupleDesc site_row_type(FunctionCallInfo fcinfo);

/* The graph of the first argument, which the source describes. The cache owns it. */
KdspGraph *site_graph(FunctionCallInfo fcinfo, const NetworkSource *source);

#endif
