/* The SQL functions of kdsp_postgis. */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "utils/builtins.h"
#include "utils/memutils.h"

#include "../pg/call_site.h"
#include "../pg/host.h"
#include "../pg/output.h"
#include "split.h"
#include "trace.h"

static PostGIS *open_postgis(const Output *output) {
    return postgis_open(TupleDescAttr(output->row_type, output->row_type->natts - 1)->atttypid);
}

/* Returns false, with nothing emitted, if the network lacks a road of the answer. */
static bool emit_lines(const Output *output, const Network *network, const KdspQuery *query,
                       const KdspAnswer *answer) {
    Tracer *tracer = trace_begin(network, answer);
    if (tracer == NULL)
        return false;

    MemoryContext scratch =
        AllocSetContextCreate(CurrentMemoryContext, "kdsp line", ALLOCSET_DEFAULT_SIZES);
    MemoryContext caller = MemoryContextSwitchTo(scratch);

    for (int32 i = 0; i < answer->count; i++) {
        const KdspRoute *route = &answer->routes[i];
        int64 *ids = palloc(route->length * sizeof(int64));
        Line line = trace_route(tracer, route, ids);
        KdspRoute *shown = palloc0((i + 1) * sizeof(KdspRoute));
        KdspAnswer renamed = *answer;

        shown[i] = *route;
        shown[i].edges = ids;
        renamed.routes = shown;
        emit_route(output, query, &renamed, i, postgis_write_line(network->postgis, &line));
        MemoryContextReset(scratch);
    }
    MemoryContextSwitchTo(caller);
    MemoryContextDelete(scratch);
    return true;
}

static bool solve_and_emit(const Output *output, const Network *network, KdspGraph *graph,
                           const KdspQuery *query) {
    KdspAnswer answer;

    if (network->is_partial && !network->repeats)
        return false;
    notice_unknown_vertices(graph, query);
    host_check(kdsp_core_solve(graph, query, &answer));
    if (answer.count == 0)
        return true;
    if (!network->is_partial)
        return emit_lines(output, network, query, &answer);

    Network *around = network_read_around(network, &answer);
    bool emitted = emit_lines(output, around, query, &answer);
    network_free(around);
    return emitted;
}

/*
 * Returns false if the network is partial and a second run cannot complete it: the query is
 * volatile, or it varies all the same, as a LIMIT with no ORDER BY may.
 */
static bool route_network(const Output *output, Network *network, const Options *options,
                          void (*build)(Network *, KdspGraph *)) {
    KdspGraph *graph = NULL;
    volatile bool emitted = false;

    host_begin_call();
    host_check(kdsp_core_create(options->network.directed, &graph));
    PG_TRY();
    {
        build(network, graph);
        emitted = solve_and_emit(output, network, graph, &options->query);
    }
    PG_FINALLY();
    { kdsp_core_free(graph); }
    PG_END_TRY();
    return emitted;
}

PG_FUNCTION_INFO_V1(kdsp_lines);
Datum kdsp_lines(PG_FUNCTION_ARGS) {
    Options options = site_options(fcinfo);
    Output output = begin_output(fcinfo);
    PostGIS *postgis = open_postgis(&output);
    const char *sql = text_to_cstring(PG_GETARG_TEXT_PP(0));
    Network *network = network_create(sql, postgis);

    options.query.start_vid = PG_GETARG_INT64(1);
    options.query.end_vid = PG_GETARG_INT64(2);
    if (!route_network(&output, network, &options, network_read_and_build)) {
        network_free(network);
        network = network_create(sql, postgis);
        network_read(network);
        route_network(&output, network, &options, network_build);
    }
    network_free(network);
    return (Datum)0;
}

/* Says where the points went, which is mostly why a trip between them has no route. */
static void notice_no_route(const Snap snaps[TRIP_ENDS], Space space, bool coincide) {
    long long edges[TRIP_ENDS];

    for (int end = 0; end < TRIP_ENDS; end++)
        edges[end] = ((const Road *)linitial(snaps[end].roads))->edge.id;
    ereport(NOTICE,
            errmsg(coincide ? "both points snap to one place" : "no route joins the points"),
            errdetail("start_point is %.6g %s from edge %lld, and end_point %.6g from edge %lld.",
                      snaps[0].distance, space_unit(space), edges[0], snaps[1].distance, edges[1]));
}

PG_FUNCTION_INFO_V1(kdsp_lines_between);
Datum kdsp_lines_between(PG_FUNCTION_ARGS) {
    Options options = site_options(fcinfo);
    Output output = begin_output(fcinfo);
    PostGIS *postgis = open_postgis(&output);
    const Datum points[TRIP_ENDS] = {PG_GETARG_DATUM(1), PG_GETARG_DATUM(2)};
    const double max_snap = options.max_snap;

    check_snap_arguments(postgis, points, max_snap);

    Network *network = network_create(text_to_cstring(PG_GETARG_TEXT_PP(0)), postgis);
    Snap snaps[TRIP_ENDS];
    Space space = SPACE_PLANE;

    network_read(network);
    const bool snapped = snap_points(network, points, max_snap, snaps, &space);
    const bool coincide = snapped && space_coincide(space, snaps[0].place, snaps[1].place);
    if (snapped && !coincide) {
        int64 vertices[TRIP_ENDS];

        split_roads(network, space, snaps, vertices);
        options.query.start_vid = vertices[0];
        options.query.end_vid = vertices[1];
        route_network(&output, network, &options, network_build);
    }
    if (snapped && options.query.k > 0 && tuplestore_tuple_count(output.rows) == 0)
        notice_no_route(snaps, space, coincide);
    network_free(network);
    return (Datum)0;
}
