/* The rows of one run of Edges SQL, with their geometries set aside unread. */
#ifndef KDSP_POSTGIS_NETWORK_H
#define KDSP_POSTGIS_NETWORK_H

#include "nodes/bitmapset.h"
#include "nodes/pg_list.h"

#include "kdsp/core.h"
#include "postgis.h"
#include "spool.h"

typedef struct Road {
    KdspEdge edge;
    int64 shape_offset;
    int32 shape_size; /* 0 if the geometry is NULL */
    int32 number;     /* its place in the network */
} Road;

typedef struct Network {
    const char *sql;
    PostGIS *postgis;
    Spool *roads;
    Spool *shapes;
    int32 count;
    bool is_partial;
    bool repeats;       /* as run_user_query() found */
    Bitmapset *removed; /* numbers of the roads that pieces replace */
    List *piece_ids;    /* for each of the last roads, the int64 id of what it is a piece of */
} Network;

/* An empty network, for one of the two functions below to fill. */
Network *network_create(const char *sql, PostGIS *postgis);

/* Runs Edges SQL and keeps every road. */
void network_read(Network *network);

/*
 * Runs Edges SQL and builds a new graph as it goes. Where geometries are so many and long that a
 * second run costs less than keeping them, it keeps no more roads and marks the network partial.
 */
void network_read_and_build(Network *network, KdspGraph *graph);

/* Runs a network's Edges SQL again, for the roads that touch the routes of an answer. */
Network *network_read_around(const Network *network, const KdspAnswer *answer);

void network_free(Network *network);

Road network_road(const Network *network, int32 number);

/* Reads a road's line. Returns NULL, or what is wrong with it. */
const char *network_line(const Network *network, const Road *road, Line *line);

/* Raises an error unless a road's line has the SRID of those before it. */
void network_check_srid(const Network *network, const Road *road, const Line *line, int32 srid);

/* Adds a piece of a road, with a line from its source to its target, and removes that road. */
void network_add_piece(Network *network, const Road *whole, KdspEdge edge, const Line *line);

bool network_is_piece(const Network *network, const Road *road);

/* The id that Edges SQL gave to a road, or to the road that it is a piece of. */
int64 network_user_id(const Network *network, const Road *road);

/* Adds every road to a new graph and finishes it. */
void network_build(Network *network, KdspGraph *graph);

#endif
