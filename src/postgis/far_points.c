#include "postgres.h"

#include <math.h>

#include "../pg/cache.h"
#include "../pg/host.h"
#include "../pg/notices.h"
#include "far_points.h"

/* In metres, which most map units are too. A smaller network counts as this wide. */
static const double small_network = 10e3;
static const double always_far = 100e3;
/* A projection fails for places far from its area. It takes those within this share of half a turn.
 */
static const double projected_safely = 0.1;

/* Farther than the lines are wide. Map units may be degrees, so there ten widths are always far. */
static double far_distance(const KdspLinesInfo *lines) {
    return Min(Max(lines->width, small_network),
               lines->half_turn > 0 ? always_far : 10 * lines->width);
}

static KdspLine transform(PostGIS *postgis, const double *xy, int32 from, int32 to) {
    const KdspLine point = {.srid = from, .count = 1, .coordinates = xy};

    return convert_point(postgis, postgis_transform(postgis, make_geometry(postgis, &point), to));
}

/*
 * Swaps a point's coordinates as they were given, and brings them into those of the lines. Returns
 * their names, or NULL if that makes no place that could be near the lines.
 */
static const char *swap(PostGIS *postgis, const KdspLine *given, const KdspPoint *snapped,
                        const KdspLinesInfo *lines, double *xy) {
    const bool is_foreign = given->srid != 0 && given->srid != lines->srid;
    const double half_turn =
        is_foreign ? postgis_half_turn(postgis, given->srid) : lines->half_turn;

    memcpy(&xy[1], given->coordinates, sizeof(double));
    memcpy(&xy[0], (const char *)given->coordinates + sizeof(double), sizeof(double));
    if (half_turn == 0)
        return is_foreign ? NULL : "x and y";
    if (fabs(xy[1]) > half_turn / 2)
        return NULL;
    if (is_foreign) {
        double place[2];
        KdspLine moved = transform(postgis, snapped->place, lines->srid, given->srid);

        if (moved.fault != KDSP_LINE_SOUND)
            return NULL;
        memcpy(place, moved.coordinates, sizeof(place));
        if (hypot(xy[0] - place[0], xy[1] - place[1]) > projected_safely * half_turn)
            return NULL;
        moved = transform(postgis, xy, given->srid, lines->srid);
        if (moved.fault != KDSP_LINE_SOUND)
            return NULL;
        memcpy(xy, moved.coordinates, 2 * sizeof(double));
    }
    return "longitude and latitude";
}

/* NULL unless the point, swapped, would be neither far nor beyond max_snap. */
static const char *swap_hint(PostGIS *postgis, KdspGraph *graph, const GivenPoints *given,
                             const KdspPointTrip *trip, int number) {
    const KdspLinesInfo lines = kdsp_core_lines_info(graph);
    double xy[2];
    double distance = 0;
    const char *names = swap(postgis, &given->points[number], &trip->points[number], &lines, xy);

    if (names == NULL)
        return NULL;
    host_check(cache_unpin(kdsp_core_distance_to_lines(cache_pin(graph), xy[0], xy[1], &distance)));
    if (distance > Min(trip->max_snap, far_distance(&lines)))
        return NULL;
    return psprintf("With its %s swapped, it would be %.6g %s from an edge. The %s comes first.",
                    names, distance, distance_unit(&lines), names[0] == 'x' ? "x" : "longitude");
}

void report_far_points(PostGIS *postgis, KdspGraph *graph, const GivenPoints *given,
                       const KdspPointTrip *trip) {
    const KdspLinesInfo lines = kdsp_core_lines_info(graph);
    const char *unit = distance_unit(&lines);

    if (trip->result == KDSP_TOO_FAR) {
        const char *hint = swap_hint(postgis, graph, given, trip, trip->culprit);

        ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
                errmsg("%s is %.6g %s from the nearest open edge, beyond max_snap (%g)",
                       point_name(given, trip->culprit), trip->points[trip->culprit].distance, unit,
                       trip->max_snap),
                errhint("%s", hint != NULL ? hint
                                           : "Check the point's SRID and the order of its "
                                             "coordinates, or raise max_snap."));
    }
    for (int i = 0; i < trip->count; i++) {
        const KdspPoint *point = &trip->points[i];

        if (point->distance <= far_distance(&lines) || !claim_topic(TOPIC_FAR_POINT))
            continue;

        const char *hint = swap_hint(postgis, graph, given, trip, i);
        ereport(NOTICE,
                errmsg("%s snaps to edge %lld from %.6g %s away", point_name(given, i),
                       (long long)point->edge,
                       lines.half_turn > 0 ? point->distance / 1000 : point->distance,
                       lines.half_turn > 0 ? "km" : unit),
                errhint("%s", hint != NULL ? hint
                                           : "Check the point's SRID and the order of its "
                                             "coordinates. max_snap makes such a point "
                                             "an error."));
    }
}
