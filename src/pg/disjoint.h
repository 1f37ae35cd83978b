/* What kdsp_disjoint and kdsp_disjoint_lines do alike. */
#ifndef KDSP_PG_DISJOINT_H
#define KDSP_PG_DISJOINT_H

#include "options.h"
#include "output.h"

/* Completes the options, and reads the risks. Call it before site_graph(). */
void begin_disjoint(FunctionCallInfo fcinfo, Options *options);

/* Between the query's vertices, or else the points of a trip. It gives the notices that both have.
 */
Found solve_disjoint(FunctionCallInfo fcinfo, KdspGraph *graph, const Options *options,
                     KdspPointTrip *trip);

#endif
