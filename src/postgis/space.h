/* Measuring in two dimensions: on the plane in map units, or on the Earth in metres. */
#ifndef KDSP_POSTGIS_SPACE_H
#define KDSP_POSTGIS_SPACE_H

#include "line.h"

typedef enum Space { SPACE_PLANE, SPACE_LONLAT } Space;

typedef struct Nearest {
    Position position;
    double distance;
} Nearest;

/* The unit of distances, for messages. */
const char *space_unit(Space space);

double space_distance(Space space, Coordinate from, Coordinate to);

/* How far apart two places near this one can lie through rounding alone. */
double space_tolerance(Space space, Coordinate place);

bool space_coincide(Space space, Coordinate a, Coordinate b);

/* The nearest place on a line. If that is farther than reach, the distance may be infinite. */
Nearest space_nearest(Space space, const Line *line, Coordinate point, double reach);

Coordinate space_point_at(Space space, const Line *line, Position position);

/* The part of a line from one position to a later one. */
Line space_slice(Space space, const Line *line, Position from, Position to);

double space_length(Space space, const Line *line);

#endif
