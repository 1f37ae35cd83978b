/* Finding where a trip's two points meet the network. */
#ifndef KDSP_POSTGIS_SNAP_H
#define KDSP_POSTGIS_SNAP_H

#include "network.h"
#include "space.h"

enum { TRIP_ENDS = 2 };

typedef struct Snap {
    Coordinate place;
    double distance; /* from the point */
    /* Every open Road through that place, such as both rows of a two-way street. */
    List *roads;
} Snap;

/* Raises an error unless both geometries are points and max_snap is a distance. */
void check_snap_arguments(PostGIS *postgis, const Datum points[TRIP_ENDS], double max_snap);

/* Snaps both points and tells the network's space. Returns false if no open road has a line. */
bool snap_points(const Network *network, const Datum points[TRIP_ENDS], double max_snap,
                 Snap snaps[TRIP_ENDS], Space *space);

#endif
