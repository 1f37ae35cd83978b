/* The one way from the user's queries to a graph. */
#ifndef KDSP_PG_LOADER_H
#define KDSP_PG_LOADER_H

#include "kdsp/core.h"
#include "user_query.h"

/* What a call does with the geometry column. */
typedef enum LineUse {
    LINES_IGNORED,
    LINES_DRAWN,
    LINES_SNAPPED_TO, /* and drawn */
    LINES_MEASURED,   /* if there is such a column */
    LINES_STORED      /* likewise */
} LineUse;

/* Where a call's network comes from. */
typedef struct NetworkSource {
    Datum stored;                 /* a kdsp_graph, if there is no Edges SQL */
    const char *edges_sql;        /* or NULL */
    const char *restrictions_sql; /* or NULL */
    bool directed;
    /* Whether the optional columns count that mean nothing to the functions of release 0.1.0. */
    bool reads_extras;
    LineUse lines;
} NetworkSource;

/* What reading shows of the queries themselves. */
typedef struct SqlTraits {
    Rerun edges, restrictions;
    bool lacks_reverse_cost;
} SqlTraits;

/* Runs the queries and returns their finished graph, which the caller must free. */
KdspGraph *read_network(const NetworkSource *source, SqlTraits *traits);

#endif
