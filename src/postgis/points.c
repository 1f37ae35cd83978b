#include "postgres.h"

#include <math.h>

#include "catalog/pg_type.h"

#include "../pg/notices.h"
#include "points.h"

const char *point_name(const GivenPoints *given, int number) {
    return number == 0 ? "start_point"
           : number == given->count - 1
               ? "end_point"
               : psprintf(given->is_disjoint ? "other_ends[%d]" : "via point %d", number);
}

const char *distance_unit(const KdspLinesInfo *lines) {
    return lines->half_turn > 0 ? "m" : "map units";
}

static KdspLine read_point(PostGIS *postgis, Datum geometry, const GivenPoints *given, int number) {
    const KdspLine point = convert_point(postgis, geometry);

    if (point.fault != KDSP_LINE_SOUND)
        ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
                errmsg("%s %s", point_name(given, number), describe_fault(point.fault, "POINT")),
                errhint("Pass one point, such as ST_SetSRID(ST_Point(lon, lat), 4326)."));
    return point;
}

GivenPoints read_given_points(PostGIS *postgis, const Options *options) {
    Datum *stops = NULL;
    int stop_count = 0;

    if (options->via_points != NULL)
        deconstruct_array(options->via_points, postgis->geometry, -1, false, TYPALIGN_DOUBLE,
                          &stops, NULL, &stop_count);

    const int count = stop_count + 2;
    const GivenPoints given = {count, options->is_disjoint, palloc(count * sizeof(Datum)),
                               palloc(count * sizeof(KdspLine))};
    for (int i = 0; i < count; i++) {
        given.geometries[i] = i == 0            ? options->start_point
                              : i <= stop_count ? stops[i - 1]
                                                : options->end_point;
        given.points[i] = read_point(postgis, given.geometries[i], &given, i);
    }
    return given;
}

static KdspPoint locate_point(PostGIS *postgis, const GivenPoints *given, int number,
                              const KdspLinesInfo *lines) {
    const double pole = lines->half_turn / 2;
    KdspLine point = given->points[number];
    double xyz[3] = {0};

    if (point.srid != 0 && lines->srid == 0)
        ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
                errmsg("%s has SRID %d, but the edges have none", point_name(given, number),
                       point.srid),
                errhint("Give the edges their SRID with ST_SetSRID, or pass a point without one."));
    if (point.srid != 0 && point.srid != lines->srid)
        point =
            read_point(postgis, postgis_transform(postgis, given->geometries[number], lines->srid),
                       given, number);

    memcpy(xyz, point.coordinates, sizeof(double) * (2 + point.has_z));
    if (pole > 0 && fabs(xyz[1]) > pole)
        ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
                errmsg("%s has latitude %g, which is not between -%g and %g",
                       point_name(given, number), xyz[1], pole, pole),
                errhint("Put the longitude first, or give the point its SRID with ST_SetSRID."));
    return (KdspPoint){.x = xyz[0], .y = xyz[1], .z = xyz[2], .has_z = point.has_z};
}

KdspPoint *locate_points(PostGIS *postgis, const GivenPoints *given, const KdspLinesInfo *lines,
                         bool keeps_z) {
    KdspPoint *points = palloc0(given->count * sizeof(KdspPoint));

    /* With nothing to snap to, there is no SRID to hold them to. */
    for (int i = 0; i < given->count && lines->snappable > 0; i++) {
        points[i] = locate_point(postgis, given, i, lines);
        points[i].has_z &= keeps_z;
    }
    return points;
}

static void notice_move(const GivenPoints *given, const KdspPointTrip *trip, int number,
                        const char *unit) {
    const KdspPoint *point = &trip->points[number];

    ereport(NOTICE,
            errmsg("%s moved to edge %lld, %.6g %s away, since its nearest place gives no route",
                   point_name(given, number), (long long)point->edge, point->distance, unit),
            errdetail("That is %.6g %s from the nearest place, on edge %lld.", point->shift, unit,
                      (long long)point->nearest_edge));
}

/* Says where the points went, which is mostly why there is no route between them. */
static void notice_failed_leg(const GivenPoints *given, const KdspPointTrip *trip, int leg,
                              const char *unit, const char *hint) {
    const bool has_stops = trip->count > 2 && !trip->is_disjoint;
    const KdspPoint *ends = &trip->points[leg];
    const char *from = point_name(given, leg);
    const char *to = point_name(given, leg + 1);

    ereport(NOTICE,
            trip->result == KDSP_ONE_PLACE
                ? errmsg("%s points snap to one place", trip->count > 2 ? "all" : "both")
            : has_stops ? errmsg("leg %d of %d, from %s to %s, has no route", leg + 1,
                                 trip->count - 1, from, to)
                        : errmsg("no route joins the points"),
            errdetail("%s is %.6g %s from edge %lld, and %s %.6g from edge %lld.", from,
                      ends[0].distance, unit, (long long)ends[0].edge, to, ends[1].distance,
                      (long long)ends[1].edge),
            hint != NULL ? errhint("%s", hint) : 0);
}

void report_snapping(FunctionCallInfo fcinfo, KdspGraph *graph, const Options *options,
                     const GivenPoints *given, const KdspPointTrip *trip,
                     const KdspAnswer *answer) {
    const KdspLinesInfo lines = kdsp_core_lines_info(graph);
    const char *unit = distance_unit(&lines);

    if (trip->result == KDSP_NOTHING_TO_SNAP_TO) {
        ereport(NOTICE, errmsg("no open edge has a line to snap to"),
                errhint("It needs a geometry that is one line, and must be neither avoided nor "
                        "ruled out by can_snap."));
        return;
    }
    for (int i = 0; i < trip->count; i++)
        if (trip->points[i].has_moved)
            notice_move(given, trip, i, unit);
    if (answer->count > 0 || options->query.k == 0)
        return;
    if (trip->result == KDSP_ONE_PLACE) {
        notice_failed_leg(given, trip, 0, unit, NULL);
    } else if (answer->failed_leg >= 0 && claim_topic(TOPIC_NO_ROUTE)) {
        const char *hint = one_way_hint(fcinfo, graph, &options->network);

        if (hint == NULL && trip->may_move)
            hint = psprintf("No place within max_snap (%g) on the network's largest connected "
                            "part gives one.",
                            trip->max_snap);
        notice_failed_leg(given, trip, answer->failed_leg, unit, hint);
    }
}
