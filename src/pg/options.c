/* A new option is a line in the table below, a field to put it in, and an argument in SQL. */
#include "postgres.h"

#include <float.h>
#include <math.h>

#include "access/htup_details.h"
#include "catalog/pg_proc.h"
#include "catalog/pg_type.h"
#include "funcapi.h"
#include "lib/stringinfo.h"
#include "optimizer/optimizer.h"
#include "utils/builtins.h"
#include "utils/float.h"
#include "utils/memutils.h"
#include "utils/syscache.h"
#include "utils/timestamp.h"

#include "options.h"

/* The type in SQL, and that of the field. */
typedef enum OptionType {
    OPTION_BOOLEAN,  /* bool */
    OPTION_INTEGER,  /* int32; above its range is a limit passed, not a mistake */
    OPTION_ID,       /* int64 */
    OPTION_FLOAT,    /* double */
    OPTION_INTERVAL, /* double, in seconds */
    OPTION_CHOICE,   /* text; an enum */
    OPTION_TEXT,     /* const char *, and NULL by default */
    OPTION_GRAPH,    /* Datum */
    OPTION_POINT,    /* geometry; Datum */
    OPTION_IDS,      /* bigint[]; KdspIds */
    OPTION_ARRAY     /* any other array; ArrayType * */
} OptionType;

typedef enum IfNull { NULL_IS_DEFAULT, NULL_IS_ERROR, NULL_GIVES_NO_ROWS, NULL_IS_NAN } IfNull;

typedef struct Option {
    const char *name;
    OptionType type;
    size_t field;
    double least, most; /* of a number, or of an array's length */
    const char *hint;
    const char *(*choice)(int); /* the name of each, and NULL after the last */
    IfNull if_null;
    const char *beside; /* the argument that a function must have too, for this line to count */
} Option;

static const char *method_name(int method) {
    static const char *const names[] = {
        [KDSP_EXACT] = "exact",
        [KDSP_SSVP_DML] = "ssvp_dml",
        [KDSP_SSVP_GREEDY] = "ssvp_greedy",
        [KDSP_FINDKSPD] = "findkspd",
    };

    return method < (int)lengthof(names) ? names[method] : NULL;
}

static const char *disjoint_name(int in) {
    return in == KDSP_IN_VERTICES ? "vertices" : in == KDSP_IN_EDGES ? "edges" : NULL;
}

#define FIELD(name) offsetof(Options, name)
#define DISTANCE_HINT "It is in metres for longitude and latitude, and else in map units."
#define K_HINT "k is the number of routes to look for."
#define HUBS_HINT "Choose the nearer ones."
#define SPLIT_HINT "Split the trip into several calls."

static const Option all_options[] = {
    {"edges_sql", OPTION_TEXT, FIELD(network.edges_sql), .if_null = NULL_IS_ERROR,
     .hint = "Pass a query with the columns id, source, target and cost."},
    {"graph", OPTION_GRAPH, FIELD(network.stored), .if_null = NULL_IS_ERROR,
     .hint = "A sub-select that finds no row gives NULL."},
    {"restrictions_sql", OPTION_TEXT, .field = FIELD(network.restrictions_sql)},
    {"directed", OPTION_BOOLEAN, .field = FIELD(network.directed)},
    {"pairs_sql", OPTION_TEXT, FIELD(pairs_sql), .if_null = NULL_GIVES_NO_ROWS},
    {"start_vid", OPTION_ID, FIELD(query.start_vid), .if_null = NULL_GIVES_NO_ROWS},
    {"end_vid", OPTION_ID, FIELD(query.end_vid), .if_null = NULL_GIVES_NO_ROWS},
    {"start_point", OPTION_POINT, FIELD(start_point), .if_null = NULL_GIVES_NO_ROWS},
    {"end_point", OPTION_POINT, FIELD(end_point), .if_null = NULL_GIVES_NO_ROWS},
    {"k", OPTION_INTEGER, FIELD(query.k), 0, KDSP_MAX_DISJOINT, .hint = K_HINT,
     .beside = "disjoint"},
    {"k", OPTION_INTEGER, FIELD(query.k), 0, KDSP_MAX_K, .hint = K_HINT},
    {"theta", OPTION_FLOAT, FIELD(query.theta), 0, 1,
     .hint = "It is a fraction: 0.5 keeps routes less than 50% alike."},
    {"similarity", OPTION_CHOICE, FIELD(query.measure), .choice = kdsp_core_measure_name},
    {"max_stretch", OPTION_FLOAT, FIELD(query.max_stretch), 1, INFINITY,
     .hint = "It is a factor: 1.2 allows routes that cost 20% more than the shortest."},
    {"local_optimality", OPTION_FLOAT, FIELD(query.local_optimality), 0, 1,
     .hint = "It is a fraction: at 0.2, no fifth of a route can be cut short.",
     .if_null = NULL_IS_NAN},
    {"method", OPTION_CHOICE, FIELD(query.method), .choice = method_name},
    {"via", OPTION_IDS, FIELD(query.via), 0, KDSP_MAX_STOPS, .hint = SPLIT_HINT},
    {"via", OPTION_ARRAY, FIELD(via_points), 0, KDSP_MAX_STOPS, .hint = SPLIT_HINT},
    {"avoid", OPTION_IDS, FIELD(query.avoid), 0, .most = INFINITY},
    {"fill", OPTION_BOOLEAN, .field = FIELD(query.fill)},
    {"time_limit", OPTION_INTERVAL, FIELD(query.time_limit), 0, INFINITY,
     .hint = "Use '0' for no limit."},
    {"max_snap", OPTION_FLOAT, FIELD(max_snap), 0, INFINITY, .hint = DISTANCE_HINT},
    {"disjoint", OPTION_CHOICE, FIELD(disjoint.in), .choice = disjoint_name},
    {"risks_sql", OPTION_TEXT, .field = FIELD(risks_sql)},
    {"apart", OPTION_FLOAT, FIELD(disjoint.apart), 0, DBL_MAX, .hint = DISTANCE_HINT},
    {"end_zone", OPTION_FLOAT, FIELD(disjoint.end_zone), 0, INFINITY, .hint = DISTANCE_HINT,
     .if_null = NULL_IS_NAN},
    {"existing", OPTION_IDS, FIELD(disjoint.existing), 0, .most = INFINITY},
    {"other_ends", OPTION_IDS, FIELD(query.via), 0, KDSP_MAX_OTHER_ENDS, .hint = HUBS_HINT},
    {"other_ends", OPTION_ARRAY, FIELD(via_points), 0, KDSP_MAX_OTHER_ENDS, .hint = HUBS_HINT},
    {"strict", OPTION_BOOLEAN, .field = FIELD(disjoint.strict)},
    {"lines_sql", OPTION_TEXT, FIELD(lines_sql), .if_null = NULL_IS_ERROR,
     .hint = "Pass a query with an id and a geometry."},
    {"tolerance", OPTION_FLOAT, FIELD(tolerance), 0, DBL_MAX, .hint = DISTANCE_HINT},
    {"join_crossings", OPTION_BOOLEAN, .field = FIELD(joins_crossings)},
};

struct Signature {
    Oid function;
    List *defaults; /* of the last arguments, as Const nodes; NIL until one is needed */
    int count;
    const Option *options[FLEXIBLE_ARRAY_MEMBER];
};

static HeapTuple find_function(Oid function) {
    HeapTuple row = SearchSysCache1(PROCOID, ObjectIdGetDatum(function));

    if (!HeapTupleIsValid(row))
        elog(ERROR, "cache lookup failed for function %u", function);
    return row;
}

static bool is_among(const char *name, char *const *names, int count) {
    while (count > 0 && strcmp(names[count - 1], name) != 0)
        count--;
    return count > 0;
}

static const Option *find_option(const char *name, Oid type, char *const *names, int count) {
    for (const Option *option = all_options; option < all_options + lengthof(all_options); option++)
        if (strcmp(option->name, name) == 0 &&
            (option->type != OPTION_IDS || type == INT8ARRAYOID) &&
            (option->beside == NULL || is_among(option->beside, names, count)))
            return option;
    elog(ERROR, "this kdsp library knows no argument \"%s\"", name);
}

Signature *find_signature(Oid function) {
    HeapTuple row = find_function(function);
    const int count = ((Form_pg_proc)GETSTRUCT(row))->pronargs;
    Signature *signature = palloc0(offsetof(Signature, options) + count * sizeof(void *));
    Oid *types = NULL;
    char **names = NULL;
    char *modes = NULL;

    get_func_arg_info(row, &types, &names, &modes);
    ReleaseSysCache(row);
    signature->function = function;
    signature->count = count;
    for (int i = 0; i < count; i++)
        signature->options[i] = find_option(names != NULL ? names[i] : "", types[i], names, count);
    return signature;
}

/* The defaults stand in the SQL alone. */
static const Const *find_default(Signature *signature, int argument) {
    if (signature->defaults == NIL) {
        MemoryContext caller = MemoryContextSwitchTo(GetMemoryChunkContext(signature));
        HeapTuple row = find_function(signature->function);
        bool is_null = false;
        Datum stored = SysCacheGetAttr(PROCOID, row, Anum_pg_proc_proargdefaults, &is_null);
        Node *defaults = is_null ? NULL : stringToNode(TextDatumGetCString(stored));

        ReleaseSysCache(row);
        signature->defaults = (List *)eval_const_expressions(NULL, defaults);
        MemoryContextSwitchTo(caller);
    }

    const int position = argument - signature->count + list_length(signature->defaults);
    if (position < 0 || !IsA(list_nth(signature->defaults, position), Const))
        elog(ERROR, "argument \"%s\" has no constant default", signature->options[argument]->name);
    return list_nth(signature->defaults, position);
}

static void reject_number(const Option *option, const char *value) {
    const char *range = option->most == DBL_MAX ? "finite, and 0 or more"
                        : !isinf(option->most)
                            ? psprintf("between %g and %g", option->least, option->most)
                        : option->least == 0 ? "0 or more"
                                             : psprintf("at least %g", option->least);

    ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
            errmsg("%s must be %s, not %s", option->name, range, value),
            errhint("%s", option->hint));
}

static int32 read_integer(const Option *option, int32 value) {
    if (value < option->least)
        reject_number(option, psprintf("%d", value));
    if (value > option->most)
        ereport(ERROR, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
                errmsg("%s must be at most %g, not %d", option->name, option->most, value),
                errhint("%s", option->hint));
    return value;
}

static double read_float(const Option *option, double value) {
    if (!(value >= option->least && value <= option->most))
        reject_number(option, float8out_internal(value));
    return value;
}

static double read_interval(const Option *option, Datum value) {
    const Interval *interval = DatumGetIntervalP(value);
    double days = (double)interval->month * DAYS_PER_MONTH + interval->day;
    double seconds = days * SECS_PER_DAY + (double)interval->time / USECS_PER_SEC;

    if (seconds < option->least)
        reject_number(option, DatumGetCString(DirectFunctionCall1(interval_out, value)));
    return seconds;
}

static int read_choice(const Option *option, const char *name) {
    StringInfoData choices;

    for (int i = 0; option->choice(i) != NULL; i++)
        if (pg_strcasecmp(name, option->choice(i)) == 0)
            return i;

    initStringInfo(&choices);
    for (int i = 0; option->choice(i) != NULL; i++)
        appendStringInfo(&choices, "%s%s", i == 0 ? "" : ", ", option->choice(i));
    ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
            errmsg("unknown %s \"%s\"", option->name, name),
            errhint("Use one of: %s.", choices.data));
}

static ArrayType *read_array(const Option *option, Datum value, size_t *count) {
    ArrayType *array = DatumGetArrayTypeP(value);

    *count = ArrayGetNItems(ARR_NDIM(array), ARR_DIMS(array));
    if (array_contains_nulls(array))
        ereport(ERROR, errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED),
                errmsg("%s must not contain NULL", option->name),
                errhint("array_remove(%s, NULL) leaves those out.", option->name));
    if ((double)*count > option->most)
        ereport(
            ERROR, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
            errmsg("%s must have at most %g elements, not %zu", option->name, option->most, *count),
            errhint("%s", option->hint));
    return array;
}

static void read_option(const Option *option, Datum value, void *field) {
    const ArrayType *array = NULL;
    size_t count = 0;

    switch (option->type) {
    case OPTION_BOOLEAN:
        *(bool *)field = DatumGetBool(value);
        break;
    case OPTION_INTEGER:
        *(int32 *)field = read_integer(option, DatumGetInt32(value));
        break;
    case OPTION_ID:
        *(int64 *)field = DatumGetInt64(value);
        break;
    case OPTION_FLOAT:
        *(double *)field = read_float(option, DatumGetFloat8(value));
        break;
    case OPTION_INTERVAL:
        *(double *)field = read_interval(option, value);
        break;
    case OPTION_CHOICE:
        *(int *)field = read_choice(option, TextDatumGetCString(value));
        break;
    case OPTION_TEXT:
        *(const char **)field = TextDatumGetCString(value);
        break;
    case OPTION_GRAPH:
    case OPTION_POINT:
        *(Datum *)field = value;
        break;
    case OPTION_IDS:
        array = read_array(option, value, &count);
        *(KdspIds *)field = (KdspIds){(const int64_t *)ARR_DATA_PTR(array), count};
        break;
    case OPTION_ARRAY:
        *(ArrayType **)field = read_array(option, value, &count);
        break;
    }
}

Options read_options(Signature *signature, FunctionCallInfo fcinfo) {
    Options options = {0};

    for (int i = 0; i < signature->count; i++) {
        const Option *option = signature->options[i];
        void *field = (char *)&options + option->field;

        if (!PG_ARGISNULL(i))
            read_option(option, PG_GETARG_DATUM(i), field);
        else if (option->if_null == NULL_IS_ERROR)
            ereport(ERROR, errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED),
                    errmsg("%s must not be NULL", option->name), errhint("%s", option->hint));
        else if (option->if_null == NULL_GIVES_NO_ROWS)
            options.lacks_end = true;
        else if (option->if_null == NULL_IS_NAN)
            *(double *)field = NAN;
        else if (option->type != OPTION_TEXT)
            read_option(option, find_default(signature, i)->constvalue, field);
    }
    if (isnan(options.query.local_optimality))
        options.query.local_optimality = kdsp_core_default_local_optimality(options.query.method);
    return options;
}

static void write_bytes(StringInfo text, const void *bytes, size_t size) {
    appendBinaryStringInfo(text, (const char *)&size, sizeof(size));
    if (size > 0)
        appendBinaryStringInfo(text, bytes, (int)size);
}

static void write_value(StringInfo text, struct varlena *value) {
    const struct varlena *whole = value != NULL ? pg_detoast_datum_packed(value) : NULL;

    write_bytes(text, whole != NULL ? VARDATA_ANY(whole) : NULL,
                whole != NULL ? VARSIZE_ANY_EXHDR(whole) : 0);
}

static void write_option(StringInfo text, const Option *option, const void *field) {
    switch (option->type) {
    case OPTION_BOOLEAN:
        appendBinaryStringInfo(text, field, sizeof(bool));
        break;
    case OPTION_INTEGER:
    case OPTION_CHOICE:
        appendBinaryStringInfo(text, field, sizeof(int32));
        break;
    case OPTION_ID:
    case OPTION_FLOAT:
    case OPTION_INTERVAL:
        appendBinaryStringInfo(text, field, sizeof(int64));
        break;
    case OPTION_POINT:
        write_value(text, (struct varlena *)DatumGetPointer(*(const Datum *)field));
        break;
    case OPTION_IDS:
        write_bytes(text, ((const KdspIds *)field)->ids,
                    ((const KdspIds *)field)->count * sizeof(int64));
        break;
    case OPTION_ARRAY:
        write_value(text, (struct varlena *)*(ArrayType *const *)field);
        break;
    case OPTION_TEXT:
    case OPTION_GRAPH:
        break;
    }
}

void write_trip(const Options *options, StringInfo text) {
    for (const Option *option = all_options; option < all_options + lengthof(all_options); option++)
        write_option(text, option, (const char *)options + option->field);
}
