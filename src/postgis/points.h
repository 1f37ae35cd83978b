/* The points of a trip: from the arguments to the core, and what to say of where they went. */
#ifndef KDSP_POSTGIS_POINTS_H
#define KDSP_POSTGIS_POINTS_H

#include "../pg/options.h"
#include "convert.h"

/* The start, stops and end, as they were given. */
typedef struct GivenPoints {
    int count;
    bool is_disjoint; /* the stops are other_ends */
    Datum *geometries;
    KdspLine *points;
} GivenPoints;

/* Raises an error unless each is a point. */
GivenPoints read_given_points(PostGIS *postgis, const Options *options);

/* The same in the coordinates of the lines. */
KdspPoint *locate_points(PostGIS *postgis, const GivenPoints *given, const KdspLinesInfo *lines,
                         bool keeps_z);

/* Gives notice of moves, and of having no route. */
void report_snapping(FunctionCallInfo fcinfo, KdspGraph *graph, const Options *options,
                     const GivenPoints *given, const KdspPointTrip *trip, const KdspAnswer *answer);

/* That of the point with this number, from 0, for messages. */
const char *point_name(const GivenPoints *given, int number);

/* The unit of distances, for messages. */
const char *distance_unit(const KdspLinesInfo *lines);

#endif
