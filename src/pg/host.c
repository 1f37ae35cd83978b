/*
 * An ERROR is a longjmp and must not cross the core's C++ frames. So each callback catches its own
 * error and tells the core to stop. The error stays on PostgreSQL's error stack while the core
 * unwinds, and host_check() throws it on.
 */
#include "postgres.h"

#include <math.h>

#include "miscadmin.h"
#include "utils/guc.h"
#include "utils/timestamp.h"

#include "cache.h"
#include "host.h"
#include "settings.h"

typedef struct Progress {
    int routes;
    double total;
    double lower_bound;
} Progress;

static bool error_caught = false;
static double expected_bytes = 0;
static TimestampTz last_notice = 0; /* or when the call began */

bool host_attempt(void (*work)(void *), void *argument) {
    if (error_caught)
        return false;

    MemoryContext context = CurrentMemoryContext;
    PG_TRY();
    { work(argument); }
    PG_CATCH();
    {
        MemoryContextSwitchTo(context);
        error_caught = true;
    }
    PG_END_TRY();
    return !error_caught;
}

/* Serves pending interrupts, and logs the Progress if there is one. */
static void call_server(void *argument) {
    const Progress *progress = argument;

    if (progress != NULL)
        ereport(DEBUG1, errmsg_internal("kdsp: best set has %d routes and costs %.10g, "
                                        "lower bound %.10g",
                                        progress->routes, progress->total, progress->lower_bound));
    CHECK_FOR_INTERRUPTS();
}

static bool should_stop(void) {
    return error_caught || (INTERRUPTS_PENDING_CONDITION() && !host_attempt(call_server, NULL));
}

static bool report_progress(int routes, double total, double lower_bound) {
    Progress progress = {routes, total, lower_bound};
    return !host_attempt(call_server, &progress);
}

bool progress_is_due(TimestampTz *last_report) {
    if (settings.progress_interval_ms == 0)
        return false;

    TimestampTz now = GetCurrentTimestamp();
    if (!TimestampDifferenceExceeds(*last_report, now, settings.progress_interval_ms))
        return false;
    *last_report = now;
    return true;
}

static void notice_preparing(void *share) {
    ereport(NOTICE,
            errmsg("kdsp_prepare: building the hierarchy (%d%%)", (int)(100 * *(double *)share)));
}

static bool report_preparing(double share) {
    return progress_is_due(&last_notice) && !host_attempt(notice_preparing, &share);
}

void host_count_keys(void) {
    size_t limit = (size_t)settings.memory_limit_kb * 1024;
    kdsp_core_host()->memory_limit = limit - Min(limit, cache_key_bytes());
}

static bool reclaim_memory(void) {
    bool freed = cache_evict_one();
    host_count_keys();
    return freed;
}

void host_install(void) {
    KdspHost *host = kdsp_core_host();
    host->should_stop = should_stop;
    host->report_progress = report_progress;
    host->report_preparing = report_preparing;
    host->reclaim_memory = reclaim_memory;
}

void host_begin_call(void) {
    last_notice = GetCurrentTimestamp();
    expected_bytes = 0;
    host_count_keys();
    kdsp_core_host()->fail_allocation = settings.fail_allocation;
}

void host_expect(double bytes) {
    expected_bytes = bytes;
}

/* In two digits, and well above the limit that has just proved too low. */
static int hint_at_memory(void) {
    if (expected_bytes == 0)
        return errhint("Select fewer edges, or have a superuser raise kdsp.memory_limit.");

    const double megabytes = Max(expected_bytes / 1024, 1.5 * settings.memory_limit_kb) / 1024;
    const double step = Max(1, pow(10, floor(log10(megabytes)) - 1));
    return errhint("Preparing these edges takes about %.0fMB. Have a superuser raise "
                   "kdsp.memory_limit to that. Serving the graph does not need it.",
                   ceil(megabytes / step) * step);
}

void host_check(KdspCode code) {
    if (error_caught) {
        error_caught = false;
        PG_RE_THROW();
    }

    switch (code) {
    case KDSP_OK:
        return;
    case KDSP_OVER_LIMIT:
        ereport(ERROR, errcode(ERRCODE_OUT_OF_MEMORY),
                errmsg("routing needs more memory than kdsp.memory_limit (%s)",
                       GetConfigOptionByName("kdsp.memory_limit", NULL, false)),
                hint_at_memory());
        break;
    case KDSP_OUT_OF_MEMORY:
        ereport(ERROR, errcode(ERRCODE_OUT_OF_MEMORY), errmsg("out of memory"),
                errdetail("The system refused an allocation within kdsp.memory_limit."),
                errhint("Select fewer edges, or give the server more memory."));
        break;
    case KDSP_COST_OVERFLOW:
        ereport(ERROR, errcode(ERRCODE_NUMERIC_VALUE_OUT_OF_RANGE),
                errmsg("%s", kdsp_core_message()),
                errhint("Scale the costs down. To close an edge, give it a negative cost."));
        break;
    case KDSP_TOO_LARGE:
        ereport(ERROR, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED), errmsg("%s", kdsp_core_message()),
                errhint("Select fewer edges."));
        break;
    case KDSP_DAMAGED:
        ereport(ERROR, errcode(ERRCODE_DATA_CORRUPTED),
                errmsg("damaged kdsp_graph value: %s", kdsp_core_message()),
                errhint("Build it again with kdsp_prepare() or kdsp_build_graph()."));
        break;
    case KDSP_NEWER_FORMAT:
        ereport(ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
                errmsg("cannot read kdsp_graph value: %s", kdsp_core_message()),
                errhint("Upgrade kdsp, or build the graph again with kdsp_prepare() or "
                        "kdsp_build_graph()."));
        break;
    case KDSP_UNSUPPORTED:
        ereport(ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED), errmsg("%s", kdsp_core_message()),
                errhint("The methods ssvp_greedy and ssvp_dml can."));
        break;
    case KDSP_INTERRUPTED:
    case KDSP_INTERNAL:
        elog(ERROR, "kdsp failed: %s", kdsp_core_message());
    }
}
