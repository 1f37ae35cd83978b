/* The rows of Edges SQL. */
#ifndef KDSP_PG_EDGES_H
#define KDSP_PG_EDGES_H

#include "columns.h"
#include "loader.h"

#define EDGES_SQL "Edges SQL"

typedef struct EdgeColumns {
    Column id, source, target, cost, reverse_cost;
    int width; /* how many leading columns hold these */
} EdgeColumns;

/* Finds the columns of Edges SQL, or raises the error for a missing or mistyped one. */
EdgeColumns find_edge_columns(TupleDesc row);

/* Reads and checks a row, whose number from 1 is for messages. It may allocate. */
void read_edge(const EdgeColumns *columns, TupleTableSlot *row, int64 number, KdspEdge *edge);

/* Adds the rows of Edges SQL to a new graph. Returns what run_user_query() does. */
bool read_edges(const NetworkSource *source, KdspGraph *graph);

#endif
