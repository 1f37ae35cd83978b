/* Loading the library: its settings and its version. */
#include "postgres.h"

#include <limits.h>

#include "fmgr.h"
#include "utils/builtins.h"
#include "utils/guc.h"

#include "host.h"
#include "planner.h"
#include "settings.h"

#if PG_VERSION_NUM < 150000
#define MarkGUCPrefixReserved EmitWarningsOnPlaceholders
#endif

/* Tools that parse this file outside the Makefile do not define it. */
#ifndef KDSP_VERSION
#define KDSP_VERSION "unknown"
#endif

PG_MODULE_MAGIC;

Settings settings;

/* Only a check hook learns where a value comes from. */
static bool note_source(int *value, void **extra, GucSource source) { /* NOLINT: the hook's type */
    (void)value;
#if PG_VERSION_NUM >= 160000
    *extra = guc_malloc(LOG, sizeof(source));
#else
    *extra = malloc(sizeof(source));
#endif
    if (*extra != NULL)
        *(GucSource *)*extra = source;
    return *extra != NULL;
}

static void assign_shared_limit(int value, void *source) {
    (void)value;
    settings.shared_graph_limit_is_for_all = *(GucSource *)source <= PGC_S_ARGV;
}

PGDLLEXPORT void _PG_init(void); /* NOLINT(bugprone-reserved-identifier): PostgreSQL's name */

void _PG_init(void) {
    DefineCustomIntVariable("kdsp.memory_limit",
                            "Sets the most memory that kdsp may use in one process.",
                            "Covers loaded edges, searches and cached graphs.",
                            &settings.memory_limit_kb, Min(2 * 1024 * 1024, MAX_KILOBYTES), 64,
                            MAX_KILOBYTES, PGC_SUSET, GUC_UNIT_KB, NULL, NULL, NULL);
    DefineCustomIntVariable("kdsp.graph_cache_limit",
                            "Sets the most memory for stored graphs kept ready between statements.",
                            "Counts towards kdsp.memory_limit. 0 keeps none.",
                            &settings.graph_cache_limit_kb, 512 * 1024, 0, MAX_KILOBYTES,
                            PGC_USERSET, GUC_UNIT_KB, NULL, NULL, NULL);
    DefineCustomIntVariable("kdsp.shared_graph_limit",
                            "Sets the most space for stored graphs that all connections share.",
                            "They are files among the temporary ones. 0 shares none.",
                            &settings.shared_graph_limit_kb, 16 * 1024 * 1024, 0, INT_MAX,
                            PGC_SUSET, GUC_UNIT_KB, note_source, assign_shared_limit, NULL);
    DefineCustomIntVariable(
        "kdsp.progress_interval",
        "Sets the time between progress notices of kdsp_batch and kdsp_prepare.",
        "0 turns them off.", &settings.progress_interval_ms, 5000, 0, INT_MAX, PGC_USERSET,
        GUC_UNIT_MS, NULL, NULL, NULL);
    DefineCustomIntVariable("kdsp.debug_fail_allocation",
                            "Makes the n-th allocation of each kdsp call fail, for testing.",
                            "0 fails none.", &settings.fail_allocation, 0, 0, INT_MAX, PGC_SUSET,
                            GUC_NO_SHOW_ALL | GUC_NOT_IN_SAMPLE, NULL, NULL, NULL);
    MarkGUCPrefixReserved("kdsp");
    host_install();
    planner_install();
}

PG_FUNCTION_INFO_V1(kdsp_version);
Datum kdsp_version(PG_FUNCTION_ARGS) {
    (void)fcinfo;
    PG_RETURN_TEXT_P(cstring_to_text(KDSP_VERSION));
}
