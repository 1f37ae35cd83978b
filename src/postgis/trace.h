/* From routes back to roads, and their lines end to end. */
#ifndef KDSP_POSTGIS_TRACE_H
#define KDSP_POSTGIS_TRACE_H

#include "network.h"

typedef struct Tracer Tracer;

/* Finds the road of every step of an answer, in one pass. Returns NULL if one is missing. */
Tracer *trace_begin(const Network *network, const KdspAnswer *answer);

/* The line of one of that answer's routes. Writes the user's id of each of its edges. */
Line trace_route(Tracer *tracer, const KdspRoute *route, int64 *ids);

#endif
