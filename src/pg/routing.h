/* A trip between vertices, for functions that make rows of their own from its answer. */
#ifndef KDSP_PG_ROUTING_H
#define KDSP_PG_ROUTING_H

#include "options.h"
#include "output.h"

/*
 * Answers a trip on the call site's graph, with its notices. If the site has answered it before,
 * this repeats those rows and gives no routes.
 */
KdspAnswer solve_trip(FunctionCallInfo fcinfo, KdspGraph *graph, const Options *options,
                      const Output *output);

#endif
