/* The rows of Edges SQL. */
#ifndef KDSP_PG_EDGES_H
#define KDSP_PG_EDGES_H

#include "loader.h"

#define EDGES_SQL "Edges SQL"

/* Adds the rows of Edges SQL to a new graph. */
SqlTraits read_edges(const NetworkSource *source, KdspGraph *graph);

#endif
