/* The SQL functions that find routes. Each takes Edges SQL, and has a twin for a stored graph. */
#include "postgres.h"

#include "utils/builtins.h"
#include "utils/timestamp.h"

#include "cache.h"
#include "call_site.h"
#include "host.h"
#include "options.h"
#include "output.h"
#include "pairs.h"
#include "settings.h"

/* Where k stands among the arguments. */
enum { BATCH_OPTIONS = 2, TRIP_OPTIONS = 3 };

/* The pairs of a batch that name a vertex outside the graph. */
typedef struct Strays {
    int64 pairs;
    int64 first_vertex;
} Strays;

static KdspGraph *get_graph(FunctionCallInfo fcinfo, const Options *options, bool stored) {
    return stored ? site_graph_from_value(fcinfo) : site_graph_from_sql(fcinfo, options->directed);
}

static KdspAnswer solve(KdspGraph *graph, const KdspQuery *query) {
    KdspAnswer answer;

    host_check(cache_solve(graph, query, &answer));
    return answer;
}

/* Solves the trip that the second and third arguments give. */
static KdspAnswer solve_trip(FunctionCallInfo fcinfo, Options *options, bool stored) {
    KdspGraph *graph = get_graph(fcinfo, options, stored);
    KdspQuery *query = &options->query;

    query->start_vid = PG_GETARG_INT64(1);
    query->end_vid = PG_GETARG_INT64(2);
    notice_unknown_ends(graph, query);
    return solve(graph, query);
}

static Datum run_method(FunctionCallInfo fcinfo, bool stored, KdspMethod method) {
    Options options = read_options(fcinfo, TRIP_OPTIONS, stored);
    Output output = begin_output(fcinfo);

    options.query.method = method;
    KdspAnswer answer = solve_trip(fcinfo, &options, stored);
    emit_steps(&output, &answer);
    warn_if_unfinished(&options.query, &answer);
    return (Datum)0;
}

static Datum run_routes(FunctionCallInfo fcinfo, bool stored) {
    Options options = read_options(fcinfo, TRIP_OPTIONS, stored);
    Output output = begin_output(fcinfo);
    KdspAnswer answer = solve_trip(fcinfo, &options, stored);

    emit_routes(&output, &options.query, &answer);
    return (Datum)0;
}

static void count_stray(Strays *strays, const KdspGraph *graph, Pair pair) {
    int64 suspect = kdsp_core_has_vertex(graph, pair.source) ? pair.target : pair.source;

    if (!kdsp_core_has_vertex(graph, suspect) && strays->pairs++ == 0)
        strays->first_vertex = suspect;
}

static void report_batch_progress(const Pairs *pairs, int64 done, TimestampTz *last_report) {
    if (settings.progress_interval_ms == 0)
        return;

    TimestampTz now = GetCurrentTimestamp();
    if (TimestampDifferenceExceeds(*last_report, now, settings.progress_interval_ms)) {
        ereport(NOTICE, errmsg("kdsp_batch: %lld pairs done (%d%%)", (long long)done,
                               (int)(100 * pairs_progress(pairs))));
        *last_report = now;
    }
}

static Datum run_batch(FunctionCallInfo fcinfo, bool stored) {
    Options options = read_options(fcinfo, BATCH_OPTIONS, stored);
    Output output = begin_output(fcinfo);
    /* Pairs first: their query may call kdsp, which could evict the graph. */
    Pairs *pairs = read_pairs(text_to_cstring(PG_GETARG_TEXT_PP(1)));
    KdspGraph *graph = get_graph(fcinfo, &options, stored);
    TimestampTz last_report = GetCurrentTimestamp();
    Strays strays = {0};
    Pair pair;

    for (int64 done = 1; next_pair(pairs, &pair); done++) {
        options.query.start_vid = pair.source;
        options.query.end_vid = pair.target;

        KdspAnswer answer = solve(graph, &options.query);
        emit_routes(&output, &options.query, &answer);
        if (answer.count == 0)
            count_stray(&strays, graph, pair);
        report_batch_progress(pairs, done, &last_report);
    }
    free_pairs(pairs);

    if (strays.pairs > 0)
        ereport(NOTICE, errmsg_plural(
                            "%lld pair names a vertex that is not in the graph: %lld",
                            "%lld pairs name a vertex that is not in the graph, such as %lld",
                            strays.pairs, (long long)strays.pairs, (long long)strays.first_vertex));
    return (Datum)0;
}

PG_FUNCTION_INFO_V1(kdsp_exact);
Datum kdsp_exact(PG_FUNCTION_ARGS) {
    return run_method(fcinfo, false, KDSP_EXACT);
}

PG_FUNCTION_INFO_V1(kdsp_exact_stored);
Datum kdsp_exact_stored(PG_FUNCTION_ARGS) {
    return run_method(fcinfo, true, KDSP_EXACT);
}

PG_FUNCTION_INFO_V1(kdsp_ssvp_dml);
Datum kdsp_ssvp_dml(PG_FUNCTION_ARGS) {
    return run_method(fcinfo, false, KDSP_SSVP_DML);
}

PG_FUNCTION_INFO_V1(kdsp_ssvp_dml_stored);
Datum kdsp_ssvp_dml_stored(PG_FUNCTION_ARGS) {
    return run_method(fcinfo, true, KDSP_SSVP_DML);
}

PG_FUNCTION_INFO_V1(kdsp_ssvp_greedy);
Datum kdsp_ssvp_greedy(PG_FUNCTION_ARGS) {
    return run_method(fcinfo, false, KDSP_SSVP_GREEDY);
}

PG_FUNCTION_INFO_V1(kdsp_ssvp_greedy_stored);
Datum kdsp_ssvp_greedy_stored(PG_FUNCTION_ARGS) {
    return run_method(fcinfo, true, KDSP_SSVP_GREEDY);
}

PG_FUNCTION_INFO_V1(kdsp_findkspd);
Datum kdsp_findkspd(PG_FUNCTION_ARGS) {
    return run_method(fcinfo, false, KDSP_FINDKSPD);
}

PG_FUNCTION_INFO_V1(kdsp_findkspd_stored);
Datum kdsp_findkspd_stored(PG_FUNCTION_ARGS) {
    return run_method(fcinfo, true, KDSP_FINDKSPD);
}

PG_FUNCTION_INFO_V1(kdsp_routes);
Datum kdsp_routes(PG_FUNCTION_ARGS) {
    return run_routes(fcinfo, false);
}

PG_FUNCTION_INFO_V1(kdsp_routes_stored);
Datum kdsp_routes_stored(PG_FUNCTION_ARGS) {
    return run_routes(fcinfo, true);
}

PG_FUNCTION_INFO_V1(kdsp_batch);
Datum kdsp_batch(PG_FUNCTION_ARGS) {
    return run_batch(fcinfo, false);
}

PG_FUNCTION_INFO_V1(kdsp_batch_stored);
Datum kdsp_batch_stored(PG_FUNCTION_ARGS) {
    return run_batch(fcinfo, true);
}
