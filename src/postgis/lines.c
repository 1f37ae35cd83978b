/* The SQL functions of kdsp_postgis. */
#include "postgres.h"

#include "lib/stringinfo.h"

#include "../pg/cache.h"
#include "../pg/call_site.h"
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
                       const KdspQuery *query, const KdspAnswer *answer) {
    KdspDrawing drawing = {0};

    for (int32 number = 0; number < answer->count; number++) {
        host_check(cache_unpin(kdsp_core_draw(cache_pin(graph), number, &drawing)));
        reject_bad_line(&drawing.bad);

        const Datum line = make_geometry(postgis, &drawing.line);
        emit_route(output, query, answer, number, line);
        pfree(DatumGetPointer(line));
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
    emit_lines(&output, open_postgis(&output), graph, &options.query, &answer);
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

/* With `extras` it does all that kdsp_alternative_lines adds to kdsp_lines_between. */
static Datum route_points(FunctionCallInfo fcinfo, bool extras) {
    Options options = site_options(fcinfo);
    Output output = begin_output(fcinfo);

    if (options.lacks_end)
        return (Datum)0;
    options.network.lines = LINES_SNAPPED_TO;
    options.network.reads_extras = options.query.wants_path_size = extras;

    PostGIS *postgis = open_postgis(&output);
    const GivenPoints given = read_given_points(postgis, &options);
    KdspGraph *graph = site_graph(fcinfo, &options.network);
    const KdspLinesInfo lines = kdsp_core_lines_info(graph);
    KdspAnswer answer;

    if (options.network.edges_sql == NULL)
        check_stored_lines(&lines);
    if (site_recall(fcinfo, &options, output.rows))
        return (Datum)0;

    KdspPointTrip trip = {.points = locate_points(postgis, &given, &lines, extras),
                          .count = given.count,
                          .max_snap = options.max_snap,
                          .may_move = extras};
    host_check(
        cache_unpin(kdsp_core_solve_points(cache_pin(graph), &options.query, &trip, &answer)));
    report_far_points(postgis, graph, &given, &trip);
    memo_keep(output.memo, &options.query, &answer);
    notice_unknown_edges(graph, &options);
    report_snapping(fcinfo, graph, &options, &trip, &answer);
    emit_lines(&output, postgis, graph, &options.query, &answer);
    return (Datum)0;
}

PG_FUNCTION_INFO_V1(kdsp_lines_between);
Datum kdsp_lines_between(PG_FUNCTION_ARGS) {
    return route_points(fcinfo, false);
}

PG_FUNCTION_INFO_V1(kdsp_alternative_lines);
Datum kdsp_alternative_lines(PG_FUNCTION_ARGS) {
    return route_points(fcinfo, true);
}
