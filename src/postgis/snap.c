#include "postgres.h"

#include <math.h>

#include "miscadmin.h"
#include "utils/float.h"
#include "utils/memutils.h"

#include "snap.h"

static const char *const point_names[TRIP_ENDS] = {"start_point", "end_point"};

typedef struct Search {
    Coordinate point;
    double tolerance;
    double distance; /* to the nearest road so far */
    int64 id;        /* of that road: the lowest, of several */
    Snap snap;       /* with all roads that were about as near when they came */
} Search;

static Line read_point(PostGIS *postgis, Datum geometry, const char *name) {
    Line point;
    const char *fault = postgis_read_point(postgis, geometry, &point);

    if (fault != NULL)
        ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE), errmsg("%s %s", name, fault),
                errhint("Pass one point, such as ST_SetSRID(ST_Point(lon, lat), 4326)."));
    return point;
}

void check_snap_arguments(PostGIS *postgis, const Datum points[TRIP_ENDS], double max_snap) {
    for (int end = 0; end < TRIP_ENDS; end++)
        read_point(postgis, points[end], point_names[end]);
    if (!(max_snap >= 0))
        ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
                errmsg("max_snap must be 0 or more, not %s", float8out_internal(max_snap)),
                errhint("It is in metres for longitude and latitude, and else in map units."));
}

static Search begin_search(PostGIS *postgis, Datum geometry, const char *name, int32 srid,
                           Space space) {
    Line point = read_point(postgis, geometry, name);

    if (point.srid != 0 && srid == 0)
        ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
                errmsg("%s has SRID %d, but the edges have none", name, point.srid),
                errhint("Give the edges their SRID with ST_SetSRID, or pass a point without one."));
    if (point.srid != 0 && point.srid != srid)
        point = read_point(postgis, postgis_transform(postgis, geometry, srid), name);

    Coordinate place = line_first(&point);
    if (space == SPACE_LONLAT && fabs(place.y) > 90)
        ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
                errmsg("%s has latitude %g, which is not between -90 and 90", name, place.y),
                errhint("Put the longitude first, or give the point its SRID with ST_SetSRID."));
    return (Search){
        .point = place, .tolerance = space_tolerance(space, place), .distance = INFINITY};
}

static void consider(Search *search, Space space, const Road *road, const Line *line) {
    double reach = search->distance + search->tolerance;
    Nearest nearest = space_nearest(space, line, search->point, reach);

    if (nearest.distance > reach || isinf(nearest.distance))
        return;
    if (nearest.distance < search->distance - search->tolerance) {
        list_free_deep(search->snap.roads);
        search->snap.roads = NIL;
    }
    if (nearest.distance < search->distance ||
        (nearest.distance == search->distance && road->edge.id < search->id)) {
        search->distance = nearest.distance;
        search->id = road->edge.id;
        search->snap.place = space_point_at(space, line, nearest.position);
    }
    search->snap.roads =
        lappend(search->snap.roads, memcpy(palloc(sizeof(Road)), road, sizeof(Road)));
}

/* Roads as near as the nearest may lie on the point's other side. */
static Snap end_search(const Network *network, const Search *search, Space space) {
    Snap snap = {search->snap.place, search->distance, NIL};
    double tolerance = space_tolerance(space, snap.place);
    ListCell *cell = NULL;

    foreach (cell, search->snap.roads) {
        Road *road = lfirst(cell);
        Line line;

        CHECK_FOR_INTERRUPTS();
        network_line(network, road, &line);
        if (road->edge.id == search->id ||
            space_nearest(space, &line, snap.place, INFINITY).distance <= tolerance)
            snap.roads = lappend(snap.roads, road);
    }
    return snap;
}

static void check_distance(const Search *search, const char *name, Space space, double max_snap) {
    if (search->distance > max_snap + search->tolerance || isinf(search->distance))
        ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
                errmsg("%s is %.6g %s from the nearest open edge, beyond max_snap (%g)", name,
                       search->distance, space_unit(space), max_snap),
                errhint("Check the point's SRID and the order of its coordinates, or raise "
                        "max_snap."));
}

static bool is_open(double cost) {
    return cost >= 0 && !isinf(cost);
}

/* Reads the line of a road that can be snapped to, into a context that is first emptied. */
static bool read_open_line(const Network *network, const Road *road, MemoryContext scratch,
                           Line *line) {
    if (!is_open(road->edge.cost) && !is_open(road->edge.reverse_cost))
        return false;

    MemoryContextReset(scratch);
    MemoryContext caller = MemoryContextSwitchTo(scratch);
    bool is_sound = network_line(network, road, line) == NULL;
    MemoryContextSwitchTo(caller);
    return is_sound;
}

bool snap_points(const Network *network, const Datum points[TRIP_ENDS], double max_snap,
                 Snap snaps[TRIP_ENDS], Space *space) {
    MemoryContext scratch =
        AllocSetContextCreate(CurrentMemoryContext, "kdsp snap", ALLOCSET_DEFAULT_SIZES);
    Search searches[TRIP_ENDS];
    int32 srid = -1;

    for (int32 number = 0; number < network->count; number++) {
        Road road = network_road(network, number);
        Line line;

        if (!read_open_line(network, &road, scratch, &line))
            continue;
        if (srid < 0) {
            srid = line.srid;
            *space = postgis_space(network->postgis, srid);
            for (int end = 0; end < TRIP_ENDS; end++)
                searches[end] =
                    begin_search(network->postgis, points[end], point_names[end], srid, *space);
        }
        network_check_srid(network, &road, &line, srid);
        for (int end = 0; end < TRIP_ENDS; end++)
            consider(&searches[end], *space, &road, &line);
    }
    MemoryContextDelete(scratch);
    if (srid < 0) {
        ereport(NOTICE, errmsg("no open edge has a line to snap to"),
                errhint("A geometry must be a LINESTRING, or a MULTILINESTRING of one part."));
        return false;
    }

    for (int end = 0; end < TRIP_ENDS; end++) {
        check_distance(&searches[end], point_names[end], *space, max_snap);
        snaps[end] = end_search(network, &searches[end], *space);
    }
    return true;
}
