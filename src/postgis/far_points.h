/* Points that are far from the network, mostly for having their two coordinates swapped. */
#ifndef KDSP_POSTGIS_FAR_POINTS_H
#define KDSP_POSTGIS_FAR_POINTS_H

#include "points.h"

/* Raises the error for a point beyond max_snap, and gives notice of one that is absurdly far. */
void report_far_points(PostGIS *postgis, KdspGraph *graph, const GivenPoints *given,
                       const KdspPointTrip *trip);

#endif
