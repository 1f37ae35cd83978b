#include "postgres.h"

#include <math.h>

#include "../postgis/line_reader.h"
#include "../postgis/points.h"
#include "cache.h"
#include "call_site.h"
#include "disjoint.h"
#include "host.h"
#include "notices.h"

/* The end zone, unless one is given. */
static const double zone_per_apart = 3;

void begin_disjoint(FunctionCallInfo fcinfo, Options *options) {
    HeldRisks *held = site_risks(fcinfo);

    options->is_disjoint = true;
    options->network.reads_extras = true;
    if (isnan(options->disjoint.end_zone))
        options->disjoint.end_zone = zone_per_apart * options->disjoint.apart;
    hold_risks(held, options->risks_sql);
    options->disjoint.risks = held->risks;
}

static void notice_sharing(const KdspGraph *graph, const Found *found) {
    const KdspLinesInfo lines = kdsp_core_lines_info(graph);
    double close_length = 0;

    for (int32 i = 0; i < found->answer.count; i++)
        close_length += found->sharing.routes[i].close_length;

    const long long exposure = found->sharing.exposure;
    const bool is_close = close_length > 0;
    if ((exposure > 0 || is_close) && claim_topic(TOPIC_SHARING))
        ereport(NOTICE,
                errmsg("the routes can fail together: their exposure is %lld%s", exposure,
                       is_close ? psprintf(", and %.6g %s of them are close to another",
                                           close_length, distance_unit(&lines))
                                : ""),
                errhint("The shared_ columns say where. With strict => true you get fewer routes "
                        "instead."));
}

/* Without a row, nothing else shows the status. */
static void report_none_left(const KdspAnswer *answer) {
    if (answer->status != KDSP_FINISHED)
        ereport(WARNING,
                errmsg("the search stopped before it found a route that shares nothing with the "
                       "existing one"),
                errhint("Raise %s, or leave out strict.",
                        answer->status == KDSP_TIME_LIMIT ? "time_limit" : "kdsp.memory_limit"));
    else if (claim_topic(TOPIC_SHARING))
        ereport(NOTICE, errmsg("no route was found that keeps clear of the existing one"),
                errhint("Leave out strict to get the one that shares the least."));
}

Found solve_disjoint(FunctionCallInfo fcinfo, KdspGraph *graph, const Options *options,
                     KdspPointTrip *trip) {
    HeldRisks *held = site_risks(fcinfo);
    Found found = {.query = &options->query};

    if (options->disjoint.apart > 0 && !kdsp_core_lines_info(graph).has_lines)
        ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
                errmsg("apart needs the edges' lines"),
                errhint("Select a geometry column in Edges SQL, also for kdsp_prepare()."));
    notice_unknown_edges(graph, options, TOPIC_UNKNOWN_AVOIDED, options->query.avoid);
    notice_unknown_edges(graph, options, TOPIC_UNKNOWN_EXISTING, options->disjoint.existing);
    if (held->risks != NULL && held->checked_on != graph)
        notice_unknown_edges(graph, options, TOPIC_UNKNOWN_AT_RISK,
                             kdsp_core_edges_at_risk(held->risks));
    held->checked_on = graph;

    host_check(
        cache_unpin(kdsp_core_solve_disjoint(cache_pin(graph), &options->query, &options->disjoint,
                                             trip, &found.answer, &found.sharing)));
    reject_bad_line(&found.sharing.bad);
    memo_keep(site_memo(fcinfo), &options->query, &found.answer);
    if (found.answer.count > 0)
        notice_sharing(graph, &found);
    else if (found.sharing.has_only_exposed)
        report_none_left(&found.answer);
    return found;
}

PG_FUNCTION_INFO_V1(kdsp_disjoint);
Datum kdsp_disjoint(PG_FUNCTION_ARGS) {
    Options options = site_options(fcinfo);
    const Output output = begin_output(fcinfo);

    if (options.lacks_end)
        return (Datum)0;
    begin_disjoint(fcinfo, &options);
    options.network.lines = options.disjoint.apart > 0 ? LINES_MEASURED : LINES_IGNORED;

    KdspGraph *graph = site_graph(fcinfo, &options.network);
    notice_unknown_vertices(graph, &options);
    if (site_recall(fcinfo, &options, output.rows))
        return (Datum)0;

    const Found found = solve_disjoint(fcinfo, graph, &options, NULL);
    emit_routes(&output, &found);
    /* No end has a route, so end_vid can stand for all. */
    options.query.via.count = 0;
    notice_no_route(fcinfo, graph, &options, &found.answer);
    return (Datum)0;
}
