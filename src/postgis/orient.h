/*
 * Which way a road's line is drawn. It should run from source to target, but many do not. The
 * roads that it meets tell where those two vertices are.
 */
#ifndef KDSP_POSTGIS_ORIENT_H
#define KDSP_POSTGIS_ORIENT_H

#include "network.h"
#include "space.h"

/* Where a line starts and stops. */
typedef struct Ends {
    bool known;
    Coordinate first, last;
} Ends;

/* The ends of another road's line at each vertex of a road. */
typedef struct Neighbours {
    Ends at_source, at_target;
} Neighbours;

/* Starts zeroed but for its network. Remembers its last result, which parallel roads share. */
typedef struct NeighbourSearch {
    const Network *network;
    KdspEdge edge;
    Neighbours found;
} NeighbourSearch;

Ends ends_of(const Line *line);

/* Looks through the whole network for roads that share just one of an edge's vertices. */
Neighbours find_neighbours(NeighbourSearch *search, const KdspEdge *edge);

/* Whether a line fits its neighbours strictly better when read from its last point. */
bool is_drawn_backwards(Space space, const Line *line, const Neighbours *neighbours);

#endif
