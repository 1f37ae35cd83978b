/* The SQL functions of kdsp_postgis. */
#include "postgres.h"

#include "lib/stringinfo.h"

#include "../pg/cache.h"
#include "../pg/call_site.h"
#include "../pg/disjoint.h"
#include "../pg/host.h"
#include "../pg/notices.h"
#include "../pg/routing.h"
#include "far_points.h"
#include "line_reader.h"
#include "points.h"

enum { MAX_GAPS_LISTED = 10 };

static PostGIS *open_postgis(const Output *output) {
    return postgis_open(TupleDescAttr(output->row_type, output->columns[FIELD_GEOM])->atttypid);
}

static void warn_of_gaps(const KdspDrawing *drawing, const KdspLinesInfo *lines) {
    const KdspGap *gaps = drawing->gaps;
    StringInfoData others;

    initStringInfo(&others);
    for (size_t i = 1; i < Min(drawing->gap_count, MAX_GAPS_LISTED); i++)
        appendStringInfo(&others, "%s edge %lld and edge %lld", i == 1 ? " Also bridged:" : ";",
                         (long long)gaps[i].edges[0], (long long)gaps[i].edges[1]);
    if (drawing->gap_count > MAX_GAPS_LISTED)
        appendStringInfo(&others, "; and %zu more pairs", drawing->gap_count - MAX_GAPS_LISTED);
    ereport(WARNING,
            errmsg("the geometries of edge %lld and edge %lld do not meet",
                   (long long)gaps->edges[0], (long long)gaps->edges[1]),
            errdetail("The edges share a vertex, but their lines end %.6g %s apart, and get a "
                      "straight bridge.%s%s",
                      gaps->width, distance_unit(lines), others.data, others.len > 0 ? "." : ""),
            errhint("Mend the geometry, or the source and target."));
}

static void emit_lines(const Output *output, PostGIS *postgis, KdspGraph *graph,
                       const Found *found) {
    KdspDrawing drawing = {0};

    for (int32 number = 0; number < found->answer.count; number++) {
        const KdspShared *shared =
            found->sharing.routes != NULL ? &found->sharing.routes[number] : NULL;

        host_check(cache_unpin(kdsp_core_draw(cache_pin(graph), number, &drawing)));
        reject_bad_line(&drawing.bad);
        emit_route(output, found, number, make_geometry(postgis, &drawing.line),
                   shared != NULL ? make_collection(postgis, drawing.line.srid, shared->parts,
                                                    shared->part_count)
                                  : (Datum)0);
    }
    if (drawing.gap_count > 0) {
        const KdspLinesInfo lines = kdsp_core_lines_info(graph);

        warn_of_gaps(&drawing, &lines);
    }
}

PG_FUNCTION_INFO_V1(kdsp_lines);
Datum kdsp_lines(PG_FUNCTION_ARGS) {
    Options options = site_options(fcinfo);
    Output output = begin_output(fcinfo);

    options.network.lines = LINES_DRAWN;
    KdspGraph *graph = site_graph(fcinfo, &options.network);
    const KdspAnswer answer = solve_trip(fcinfo, graph, &options, &output);
    emit_lines(&output, open_postgis(&output), graph,
               &(Found){.query = &options.query, .answer = answer});
    return (Datum)0;
}

/* kdsp_prepare has warned of broken lines. Those who use its graph hear once in a statement. */
static void check_stored_lines(const KdspLinesInfo *lines) {
    if (!lines->has_lines)
        ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE), errmsg("the graph has no lines"),
                errhint("Build it with kdsp_prepare(), from Edges SQL with a geometry column."));
    if (lines->broken > 0 && claim_topic(TOPIC_BROKEN_LINES))
        report_broken_lines(NOTICE, lines);
}

static Found solve_points(FunctionCallInfo fcinfo, KdspGraph *graph, const Options *options,
                          KdspPointTrip *trip) {
    Found found = {.query = &options->query};

    host_check(cache_unpin(
        kdsp_core_solve_points(cache_pin(graph), &options->query, trip, &found.answer)));
    memo_keep(site_memo(fcinfo), &options->query, &found.answer);
    notice_unknown_edges(graph, options, TOPIC_UNKNOWN_AVOIDED, options->query.avoid);
    return found;
}

/* If the network reads extras, so do the points: they keep their Z, and may move. */
static Datum route_points(FunctionCallInfo fcinfo, Options *options) {
    const Output output = begin_output(fcinfo);
    const bool extras = options->network.reads_extras;

    if (options->lacks_end)
        return (Datum)0;
    options->network.lines = LINES_SNAPPED_TO;

    PostGIS *postgis = open_postgis(&output);
    const GivenPoints given = read_given_points(postgis, options);
    KdspGraph *graph = site_graph(fcinfo, &options->network);
    const KdspLinesInfo lines = kdsp_core_lines_info(graph);

    if (options->network.edges_sql == NULL)
        check_stored_lines(&lines);
    if (site_recall(fcinfo, options, output.rows))
        return (Datum)0;

    KdspPointTrip trip = {.points = locate_points(postgis, &given, &lines, extras),
                          .count = given.count,
                          .is_disjoint = given.is_disjoint,
                          .max_snap = options->max_snap,
                          .may_move = extras};
    const Found found =
        (given.is_disjoint ? solve_disjoint : solve_points)(fcinfo, graph, options, &trip);
    report_far_points(postgis, graph, &given, &trip);
    report_snapping(fcinfo, graph, options, &given, &trip, &found.answer);
    emit_lines(&output, postgis, graph, &found);
    return (Datum)0;
}

PG_FUNCTION_INFO_V1(kdsp_lines_between);
Datum kdsp_lines_between(PG_FUNCTION_ARGS) {
    Options options = site_options(fcinfo);

    return route_points(fcinfo, &options);
}

PG_FUNCTION_INFO_V1(kdsp_alternative_lines);
Datum kdsp_alternative_lines(PG_FUNCTION_ARGS) {
    Options options = site_options(fcinfo);

    options.network.reads_extras = options.query.wants_path_size = true;
    return route_points(fcinfo, &options);
}

PG_FUNCTION_INFO_V1(kdsp_disjoint_lines);
Datum kdsp_disjoint_lines(PG_FUNCTION_ARGS) {
    Options options = site_options(fcinfo);

    if (!options.lacks_end)
        begin_disjoint(fcinfo, &options);
    return route_points(fcinfo, &options);
}
