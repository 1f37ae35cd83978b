/*
 * A segment is straight in its own coordinates, as a map draws it. In longitude and latitude it
 * takes the short way round, and distances come from chords of the WGS 84 ellipsoid.
 */
#include "postgres.h"

#include <math.h>

#include "utils/float.h"

#include "space.h"

static const double equator_radius = 6378137;
static const double mean_radius = 6371008.8;
static const double eccentricity_squared = 6.69437999014e-3;
static const double least_metres_per_degree = 110000; /* of latitude */

typedef struct Vector {
    double x, y, z;
} Vector;

static Vector minus(Vector a, Vector b) {
    return (Vector){a.x - b.x, a.y - b.y, a.z - b.z};
}

static double dot(Vector a, Vector b) {
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

/* Where a point lies in a space in which distances are Euclidean. */
static Vector embed(Space space, Coordinate point) {
    if (space == SPACE_PLANE)
        return (Vector){point.x, point.y, 0};

    double longitude = point.x * RADIANS_PER_DEGREE;
    double sine = sin(point.y * RADIANS_PER_DEGREE);
    double cosine = cos(point.y * RADIANS_PER_DEGREE);
    double normal = equator_radius / sqrt(1 - eccentricity_squared * sine * sine);
    return (Vector){normal * cosine * cos(longitude), normal * cosine * sin(longitude),
                    normal * (1 - eccentricity_squared) * sine};
}

static double span(Space space, Vector from, Vector to) {
    Vector step = minus(to, from);
    double chord = sqrt(dot(step, step));

    return space == SPACE_PLANE ? chord : 2 * mean_radius * asin(Min(1, chord / (2 * mean_radius)));
}

const char *space_unit(Space space) {
    return space == SPACE_LONLAT ? "m" : "map units";
}

double space_distance(Space space, Coordinate from, Coordinate to) {
    return span(space, embed(space, from), embed(space, to));
}

double space_tolerance(Space space, Coordinate place) {
    return 1e-12 * (space == SPACE_LONLAT ? mean_radius : 1 + fabs(place.x) + fabs(place.y));
}

bool space_coincide(Space space, Coordinate a, Coordinate b) {
    return space_distance(space, a, b) <= space_tolerance(space, a);
}

Coordinate space_point_at(Space space, const Line *line, Position position) {
    const Coordinate from = line->points[position.segment];
    const Coordinate to = line->points[position.segment + 1];
    const double share = position.share;

    if (share == 0 || share == 1)
        return share == 0 ? from : to;

    double x = from.x + share * (to.x - from.x);
    if (space == SPACE_LONLAT && fabs(to.x - from.x) > 180)
        x = remainder(from.x + share * remainder(to.x - from.x, 360), 360);
    return (Coordinate){x, from.y + share * (to.y - from.y), from.z + share * (to.z - from.z),
                        from.m + share * (to.m - from.m)};
}

static Vector embed_at(Space space, const Line *line, int segment, double share) {
    return embed(space, space_point_at(space, line, (Position){segment, share}));
}

/*
 * Projects the point on the segment's chord. A segment on the Earth is curved, so there it goes on
 * with ever shorter chords around the last result.
 */
static Nearest nearest_on_segment(Space space, const Line *line, int segment, Vector point) {
    const int rounds = space == SPACE_PLANE ? 1 : 4;
    double share = 0;
    double radius = 1;

    for (int round = 0; round < rounds; round++) {
        double low = Max(0, share - radius);
        double high = Min(1, share + radius);
        Vector start = embed_at(space, line, segment, low);
        Vector chord = minus(embed_at(space, line, segment, high), start);
        double square = dot(chord, chord);

        if (square == 0 || (round > 0 && square < 1e-2)) /* rounding would outweigh the curve */
            break;
        share = low + (high - low) * dot(minus(point, start), chord) / square;
        share = share > 0 ? Min(share, 1) : 0;
        radius /= 16;
    }
    return (Nearest){{segment, share}, span(space, point, embed_at(space, line, segment, share))};
}

Nearest space_nearest(Space space, const Line *line, Coordinate point, double reach) {
    const double y_scale = space == SPACE_LONLAT ? least_metres_per_degree : 1;
    Nearest best = {.distance = INFINITY};

    for (int segment = 0; segment + 1 < line->count; segment++) {
        double from = line->points[segment].y - point.y;
        double to = line->points[segment + 1].y - point.y;

        if (from * to > 0 && Min(fabs(from), fabs(to)) * y_scale > Min(reach, best.distance))
            continue;

        Nearest nearest = nearest_on_segment(space, line, segment, embed(space, point));
        if (nearest.distance < best.distance)
            best = nearest;
    }
    return best;
}

Line space_slice(Space space, const Line *line, Position from, Position to) {
    Line slice = *line;

    slice.count = 0;
    slice.points = palloc((to.segment - from.segment + 2) * sizeof(Coordinate));
    line_extend(&slice, space_point_at(space, line, from));
    for (int i = from.segment + 1; i <= to.segment; i++)
        line_extend(&slice, line->points[i]);
    line_extend(&slice, space_point_at(space, line, to));
    line_complete(&slice);
    return slice;
}

double space_length(Space space, const Line *line) {
    double length = 0;

    for (int i = 1; i < line->count; i++)
        length += space_distance(space, line->points[i - 1], line->points[i]);
    return length;
}
