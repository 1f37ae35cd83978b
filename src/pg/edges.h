/* The rows of Edges SQL. */
#ifndef KDSP_PG_EDGES_H
#define KDSP_PG_EDGES_H

#include "../postgis/line_reader.h"
#include "loader.h"

#define EDGES_SQL "Edges SQL"

/* Adds the rows of Edges SQL to a new graph. Sets *lines to their reader, or to NULL. */
SqlTraits read_edges(const NetworkSource *source, KdspGraph *graph, LineReader **lines);

#endif
