/* Saying why there is no answer, or not the one that was hoped for. */
#ifndef KDSP_PG_NOTICES_H
#define KDSP_PG_NOTICES_H

#include "fmgr.h"

#include "options.h"
#include "topics.h"

/* Gives a notice for each start, stop or end that the graph does not have. */
void notice_unknown_vertices(const KdspGraph *graph, const Options *options);

/* The topic says which list of ids it is. */
void notice_unknown_edges(KdspGraph *graph, const Options *options, Topic topic, KdspIds ids);

/* If the answer has no route between two vertices that the graph has. */
void notice_no_route(FunctionCallInfo fcinfo, KdspGraph *graph, const Options *options,
                     const KdspAnswer *answer);

/* The hint for a network that has only one-way edges for want of a column, or else NULL. */
const char *one_way_hint(FunctionCallInfo fcinfo, KdspGraph *graph, const NetworkSource *source);

/* Warns if the search did not finish: for rows that have no status column. */
void warn_if_unfinished(const KdspQuery *query, const KdspAnswer *answer);

#endif
