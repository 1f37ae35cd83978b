/* From Edges SQL to a graph. */
#ifndef KDSP_PG_EDGES_H
#define KDSP_PG_EDGES_H

#include "kdsp/core.h"

/*
 * Runs Edges SQL and returns its finished graph, which the caller must free. Sets *repeatable as
 * run_user_query() does.
 */
KdspGraph *read_edges(const char *sql, bool directed, bool *repeatable);

#endif
