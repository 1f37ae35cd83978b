/* The optional arguments of the routing functions. */
#ifndef KDSP_PG_OPTIONS_H
#define KDSP_PG_OPTIONS_H

#include "fmgr.h"

#include "kdsp/core.h"

typedef struct Options {
    KdspQuery query; /* without its two vertices */
    bool directed;   /* for Edges SQL only */
} Options;

/*
 * Reads and checks the arguments from k, which is at position first, to the last. Those of a stored
 * graph lack "directed", and those of the four methods lack "method" and "fill".
 */
Options read_options(FunctionCallInfo fcinfo, int first, bool stored);

#endif
