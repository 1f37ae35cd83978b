/* The SQL functions that find routes. Each takes Edges SQL, and has a twin for a stored graph. */
#include "postgres.h"

#include "utils/timestamp.h"

#include "cache.h"
#include "call_site.h"
#include "host.h"
#include "notices.h"
#include "pairs.h"
#include "routing.h"

/* The pairs of a batch that name a vertex outside the graph. */
typedef struct Strays {
    int64 pairs;
    int64 first_vertex;
} Strays;

/* No routes if it is a repeat, whose rows are then in the output. */
static KdspAnswer solve(FunctionCallInfo fcinfo, KdspGraph *graph, const Options *options,
                        const Output *output) {
    KdspAnswer answer = {.failed_leg = -1};

    if (site_recall(fcinfo, options, output->rows))
        return answer;
    host_check(cache_solve(graph, &options->query, &answer));
    memo_keep(output->memo, &options->query, &answer);
    notice_unknown_edges(graph, options, TOPIC_UNKNOWN_AVOIDED, options->query.avoid);
    notice_no_route(fcinfo, graph, options, &answer);
    return answer;
}

KdspAnswer solve_trip(FunctionCallInfo fcinfo, KdspGraph *graph, const Options *options,
                      const Output *output) {
    notice_unknown_vertices(graph, options);
    return solve(fcinfo, graph, options, output);
}

static Datum run_method(FunctionCallInfo fcinfo, KdspMethod method) {
    Options options = site_options(fcinfo);
    Output output = begin_output(fcinfo);

    options.query.method = method;
    KdspAnswer answer = solve_trip(fcinfo, site_graph(fcinfo, &options.network), &options, &output);
    emit_steps(&output, &answer);
    warn_if_unfinished(&options.query, &answer);
    return (Datum)0;
}

/* With `extras` it does all that kdsp_alternatives adds to kdsp_routes. */
static Datum run_routes(FunctionCallInfo fcinfo, bool extras) {
    Options options = site_options(fcinfo);
    Output output = begin_output(fcinfo);

    if (options.lacks_end)
        return (Datum)0;
    options.network.reads_extras = options.query.wants_path_size = extras;
    KdspAnswer answer = solve_trip(fcinfo, site_graph(fcinfo, &options.network), &options, &output);
    emit_routes(&output, &(Found){.query = &options.query, .answer = answer});
    return (Datum)0;
}

static void count_stray(Strays *strays, const KdspGraph *graph, Pair pair) {
    int64 suspect = kdsp_core_has_vertex(graph, pair.source) ? pair.target : pair.source;

    if (!kdsp_core_has_vertex(graph, suspect) && strays->pairs++ == 0)
        strays->first_vertex = suspect;
}

static void report_batch_progress(const Pairs *pairs, int64 done, TimestampTz *last_report) {
    if (progress_is_due(last_report))
        ereport(NOTICE, errmsg("kdsp_batch: %lld pairs done (%d%%)", (long long)done,
                               (int)(100 * pairs_progress(pairs))));
}

static Datum run_batch(FunctionCallInfo fcinfo) {
    Options options = site_options(fcinfo);
    Output output = begin_output(fcinfo);
    /* Pairs first: their query may call kdsp, which could evict the graph. */
    Pairs *pairs = read_pairs(options.pairs_sql);
    KdspGraph *graph = site_graph(fcinfo, &options.network);
    TimestampTz last_report = GetCurrentTimestamp();
    Strays strays = {0};
    Pair pair;

    for (int64 done = 1; next_pair(pairs, &pair); done++) {
        options.query.start_vid = pair.source;
        options.query.end_vid = pair.target;

        KdspAnswer answer = solve(fcinfo, graph, &options, &output);
        emit_routes(&output, &(Found){.query = &options.query, .answer = answer});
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

/* Each has a second name, which the SQL of its twin on a stored graph calls. */
#define ROUTING_FUNCTION(name, call)                                                               \
    PG_FUNCTION_INFO_V1(name);                                                                     \
    Datum name(PG_FUNCTION_ARGS) {                                                                 \
        return call;                                                                               \
    }                                                                                              \
    PG_FUNCTION_INFO_V1(name##_stored);                                                            \
    Datum name##_stored(PG_FUNCTION_ARGS) {                                                        \
        return call;                                                                               \
    }

ROUTING_FUNCTION(kdsp_exact, run_method(fcinfo, KDSP_EXACT))
ROUTING_FUNCTION(kdsp_ssvp_dml, run_method(fcinfo, KDSP_SSVP_DML))
ROUTING_FUNCTION(kdsp_ssvp_greedy, run_method(fcinfo, KDSP_SSVP_GREEDY))
ROUTING_FUNCTION(kdsp_findkspd, run_method(fcinfo, KDSP_FINDKSPD))
ROUTING_FUNCTION(kdsp_routes, run_routes(fcinfo, false))
ROUTING_FUNCTION(kdsp_batch, run_batch(fcinfo))
ROUTING_FUNCTION(kdsp_alternatives, run_routes(fcinfo, true))
