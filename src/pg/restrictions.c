#include "postgres.h"

#include "utils/array.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"

#include "columns.h"
#include "host.h"
#include "restrictions.h"
#include "user_query.h"

#define LABEL "Restrictions SQL"

typedef struct RestrictionReader {
    DestReceiver receiver; /* first, so that the two pointers convert */
    KdspGraph *graph;
    MemoryContext scratch; /* reset with each row */
    Column path, cost;
    Oid element_type; /* of path, without domains */
    ArrayMetaState element;
    long long rows;
} RestrictionReader;

static void reject_path_type(const Column *path) {
    ereport(ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
            errmsg("column \"path\" of " LABEL " has type %s, not an array of edge ids",
                   format_type_be(path->type)),
            errhint("Select ARRAY[from_edge, to_edge] AS path, or cast it: path::bigint[]."));
}

/* A bare NULL is text to PostgreSQL. So a text column is refused only once it has a value. */
static void start_restrictions(DestReceiver *self, int operation, TupleDesc row) {
    RestrictionReader *reader = (RestrictionReader *)self;
    ArrayMetaState *element = &reader->element;

    (void)operation;
    reader->path = find_any_column(row, "path");
    require_column(&reader->path, LABEL, "path and, for penalties, cost");
    reader->cost = find_nullable_column(row, "cost", LABEL);
    if (reader->path.type == TEXTOID)
        return;

    element->element_type = get_element_type(reader->path.type);
    if (OidIsValid(element->element_type))
        reader->element_type = getBaseType(element->element_type);
    if (!is_number_type(reader->element_type))
        reject_path_type(&reader->path);
    get_typlenbyvalalign(element->element_type, &element->typlen, &element->typbyval,
                         &element->typalign);
}

static void reject_path(const RestrictionReader *reader, int sqlstate, const char *fault,
                        const char *hint) {
    ereport(ERROR, errcode(sqlstate),
            errmsg("column \"path\" %s in row %lld of " LABEL, fault, reader->rows),
            errhint("%s", hint));
}

/* Returns how many ids it has; 0 if the row is to be skipped. */
static int read_path(RestrictionReader *reader, const TupleTableSlot *row, int64_t *ids) {
    const char *form = "A path lists two or more edge ids in travel order.";

    if (row->tts_isnull[reader->path.index])
        return 0;
    if (reader->path.type == TEXTOID)
        reject_path_type(&reader->path);

    ArrayType *array = DatumGetArrayTypeP(row->tts_values[reader->path.index]);
    const int length = ArrayGetNItems(ARR_NDIM(array), ARR_DIMS(array));
    if (array_contains_nulls(array))
        reject_path(reader, ERRCODE_NULL_VALUE_NOT_ALLOWED, "contains NULL", form);
    if (ARR_NDIM(array) > 1)
        reject_path(reader, ERRCODE_INVALID_PARAMETER_VALUE, "has more than one dimension", form);
    if (length == 1)
        reject_path(reader, ERRCODE_INVALID_PARAMETER_VALUE, "has only one edge",
                    "To close an edge, give it a negative cost or name it in avoid.");
    if (length > KDSP_MAX_RESTRICTION)
        reject_path(reader, ERRCODE_PROGRAM_LIMIT_EXCEEDED, psprintf("has %d edges", length),
                    psprintf("A path may have at most %d.", KDSP_MAX_RESTRICTION));

    ArrayIterator elements = array_create_iterator(array, 0, &reader->element);
    Datum value = 0;
    bool is_null = false;
    for (int64 id = 0; array_iterate(elements, &value, &is_null); *ids++ = id)
        if (!convert_id(reader->element_type, value, &id))
            reject_path(reader, ERRCODE_INVALID_PARAMETER_VALUE, "has an invalid id",
                        "An id must be a whole number that fits bigint.");
    return length;
}

static double read_penalty(const RestrictionReader *reader, const TupleTableSlot *row) {
    double cost = INFINITY;

    if (reader->cost.index < 0 || row->tts_isnull[reader->cost.index])
        return cost;
    if (reader->cost.type == TEXTOID)
        reject_type(&reader->cost, "cost", LABEL);
    if (!read_cost(&reader->cost, row, &cost))
        ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
                errmsg("column \"cost\" is NaN in row %lld of " LABEL, reader->rows),
                errhint("A cost must be a number. A NULL, negative or infinite one is a ban."));
    return cost;
}

static bool receive_restriction(TupleTableSlot *row, DestReceiver *self) {
    RestrictionReader *reader = (RestrictionReader *)self;
    int64_t ids[KDSP_MAX_RESTRICTION];

    reader->rows++;
    slot_getsomeattrs(row, Max(reader->path.index, reader->cost.index) + 1);
    MemoryContext caller = MemoryContextSwitchTo(reader->scratch);
    const int length = read_path(reader, row, ids);
    const double cost = length > 0 ? read_penalty(reader, row) : 0;
    MemoryContextSwitchTo(caller);
    MemoryContextReset(reader->scratch);

    if (length > 0)
        host_check(kdsp_core_add_restriction(reader->graph, ids, length, cost));
    return true;
}

Rerun read_restrictions(const char *sql, KdspGraph *graph) {
    RestrictionReader reader = {.receiver = row_receiver(start_restrictions, receive_restriction),
                                .graph = graph};

    reader.scratch =
        AllocSetContextCreate(CurrentMemoryContext, "kdsp restrictions", ALLOCSET_DEFAULT_SIZES);
    const Rerun rerun = run_user_query(sql, LABEL, &reader.receiver);
    MemoryContextDelete(reader.scratch);
    return rerun;
}
