#include "postgres.h"

#include "lib/stringinfo.h"
#include "utils/builtins.h"
#include "utils/float.h"
#include "utils/timestamp.h"

#include "options.h"

static const char *const method_names[] = {
    [KDSP_EXACT] = "exact",
    [KDSP_SSVP_DML] = "ssvp_dml",
    [KDSP_SSVP_GREEDY] = "ssvp_greedy",
    [KDSP_FINDKSPD] = "findkspd",
};

static const char *method_name(int method) {
    return method < (int)lengthof(method_names) ? method_names[method] : NULL;
}

static void reject_option(const char *rule, const char *value, const char *hint) {
    ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE), errmsg("%s, not %s", rule, value),
            errhint("%s", hint));
}

static int32 check_k(int32 k) {
    if (k < 0)
        reject_option(psprintf("k must be between 0 and %d", KDSP_MAX_K), psprintf("%d", k),
                      "k is the number of routes to look for.");
    if (k > KDSP_MAX_K)
        ereport(ERROR, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
                errmsg("k must be at most %d, not %d", KDSP_MAX_K, k),
                errhint("Ask for fewer routes."));
    return k;
}

static double check_theta(double theta) {
    if (!(theta >= 0 && theta <= 1))
        reject_option("theta must be between 0 and 1", float8out_internal(theta),
                      "It is a fraction: 0.5 keeps routes less than 50% alike.");
    return theta;
}

static double check_stretch(double stretch) {
    if (!(stretch >= 1))
        reject_option("max_stretch must be at least 1", float8out_internal(stretch),
                      "It is a factor: 1.2 allows routes that cost 20% more than the shortest.");
    return stretch;
}

static double check_time_limit(const Interval *limit) {
    double days = (double)limit->month * DAYS_PER_MONTH + limit->day;
    double seconds = days * SECS_PER_DAY + (double)limit->time / USECS_PER_SEC;

    if (seconds < 0)
        reject_option("time_limit must be 0 or more",
                      DatumGetCString(DirectFunctionCall1(interval_out, PointerGetDatum(limit))),
                      "Use '0' for no limit.");
    return seconds;
}

/* The position of a name among the choices of an argument, which end with NULL. */
static int check_name(const char *argument, const text *value, const char *(*name_of)(int)) {
    const char *name = text_to_cstring(value);
    StringInfoData choices;

    for (int i = 0; name_of(i) != NULL; i++)
        if (pg_strcasecmp(name, name_of(i)) == 0)
            return i;

    initStringInfo(&choices);
    for (int i = 0; name_of(i) != NULL; i++)
        appendStringInfo(&choices, "%s%s", i == 0 ? "" : ", ", name_of(i));
    ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
            errmsg("unknown %s \"%s\"", argument, name), errhint("Use one of: %s.", choices.data));
}

Options read_options(FunctionCallInfo fcinfo, int first, bool stored) {
    Options options = {0};
    KdspQuery *query = &options.query;
    int next = first;

    query->k = check_k(PG_GETARG_INT32(next++));
    query->theta = check_theta(PG_GETARG_FLOAT8(next++));
    if (!stored)
        options.directed = PG_GETARG_BOOL(next++);
    query->measure = check_name("similarity", PG_GETARG_TEXT_PP(next++), kdsp_core_measure_name);
    query->max_stretch = check_stretch(PG_GETARG_FLOAT8(next++));
    query->time_limit = check_time_limit(PG_GETARG_INTERVAL_P(next++));
    if (next < PG_NARGS()) {
        query->method = check_name("method", PG_GETARG_TEXT_PP(next++), method_name);
        query->fill = PG_GETARG_BOOL(next);
    }
    return options;
}
