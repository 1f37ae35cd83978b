#include "postgres.h"

#include <math.h>

#include "access/htup_details.h"
#include "catalog/pg_type.h"
#include "miscadmin.h"
#include "nodes/execnodes.h"
#include "utils/array.h"
#include "utils/builtins.h"

#include "call_site.h"
#include "output.h"

static const char *const field_names[ROUTE_FIELDS] = {
    [FIELD_START_VID] = "start_vid",
    [FIELD_END_VID] = "end_vid",
    [FIELD_PATH_ID] = "path_id",
    [FIELD_COST] = "cost",
    [FIELD_STRETCH] = "stretch",
    [FIELD_MAX_SIMILARITY] = "max_similarity",
    [FIELD_PATH_SIZE] = "path_size",
    [FIELD_NODES] = "nodes",
    [FIELD_EDGES] = "edges",
    [FIELD_COSTS] = "costs",
    [FIELD_STATUS] = "status",
    [FIELD_GAP] = "gap",
    [FIELD_GEOM] = "geom",
    [FIELD_SHARED_GEOM] = "shared_geom",
    [FIELD_EXPOSURE] = "exposure",
    [FIELD_CLOSE_LENGTH] = "close_length",
    [FIELD_SHARED_EDGES] = "shared_edges",
    [FIELD_SHARED_NODES] = "shared_nodes",
    [FIELD_SHARED_RISKS] = "shared_risks",
};

static const char *const status_names[] = {
    [KDSP_FINISHED] = "finished",
    [KDSP_TIME_LIMIT] = "time_limit",
    [KDSP_MEMORY_LIMIT] = "memory_limit",
};

/* As InitMaterializedSRF(), but without a catalog lookup in each call of a LATERAL join. */
Output begin_output(FunctionCallInfo fcinfo) {
    ReturnSetInfo *result = (ReturnSetInfo *)fcinfo->resultinfo;

    if (result == NULL || !IsA(result, ReturnSetInfo) || !(result->allowedModes & SFRM_Materialize))
        ereport(ERROR, errcode(ERRCODE_FEATURE_NOT_SUPPORTED),
                errmsg("set-valued function called in context that cannot accept a set"));

    TupleDesc row_type = site_row_type(fcinfo);
    bool random_access = (result->allowedModes & SFRM_Materialize_Random) != 0;
    MemoryContext caller = MemoryContextSwitchTo(result->econtext->ecxt_per_query_memory);

    result->returnMode = SFRM_Materialize;
    result->setResult = tuplestore_begin_heap(random_access, false, work_mem);
    result->setDesc = CreateTupleDescCopy(row_type); /* the executor frees it */
    MemoryContextSwitchTo(caller);

    Output output = {.rows = result->setResult, .row_type = row_type, .memo = site_memo(fcinfo)};
    for (int field = 0; field < ROUTE_FIELDS; field++) {
        output.columns[field] = -1;
        for (int column = 0; column < row_type->natts; column++)
            if (strcmp(NameStr(TupleDescAttr(row_type, column)->attname), field_names[field]) == 0)
                output.columns[field] = column;
    }
    return output;
}

static void put_row(const Output *output, Datum *values, bool *nulls) {
    HeapTuple row = heap_form_tuple(output->row_type, values, nulls);

    CHECK_FOR_INTERRUPTS();
    tuplestore_puttuple(output->rows, row);
    memo_add_row(output->memo, row);
    heap_freetuple(row);
}

void emit_steps(const Output *output, const KdspAnswer *answer) {
    for (int32 i = 0; i < answer->count; i++) {
        const KdspRoute *route = &answer->routes[i];

        for (size_t step = 0; step < route->length; step++) {
            Datum values[] = {Int32GetDatum(i + 1), Int32GetDatum((int32)step + 1),
                              Int64GetDatum(route->edges[step]),
                              Float8GetDatum(route->costs[step])};
            bool nulls[lengthof(values)] = {false};

            put_row(output, values, nulls);
        }
    }
}

/* Of bigint or float8. */
static Datum make_array(Oid type, const void *elements, size_t count) {
    Datum *values = palloc(count * sizeof(Datum));

    for (size_t i = 0; i < count; i++)
        values[i] = type == INT8OID ? Int64GetDatum(((const int64 *)elements)[i])
                                    : Float8GetDatum(((const double *)elements)[i]);

    ArrayType *array =
        construct_array(values, (int)count, type, sizeof(int64), FLOAT8PASSBYVAL, TYPALIGN_DOUBLE);
    pfree(values);
    return PointerGetDatum(array);
}

static Datum make_texts(const char *const *texts, size_t count) {
    ArrayBuildState *array = initArrayResult(TEXTOID, CurrentMemoryContext, true);

    for (size_t i = 0; i < count; i++) {
        text *element = cstring_to_text(texts[i]);

        CHECK_FOR_INTERRUPTS();
        accumArrayResult(array, PointerGetDatum(element), false, TEXTOID, CurrentMemoryContext);
        pfree(element);
    }
    return makeArrayResult(array, CurrentMemoryContext);
}

/* The geometries are the caller's. */
static Datum field_value(RouteField field, const Found *found, int32 number) {
    const KdspQuery *query = found->query;
    const KdspAnswer *answer = &found->answer;
    const KdspShared *shared =
        found->sharing.routes != NULL ? &found->sharing.routes[number] : NULL;
    const KdspRoute *route = &answer->routes[number];

    switch (field) {
    case FIELD_START_VID:
        return Int64GetDatum(query->start_vid);
    case FIELD_END_VID:
        return Int64GetDatum(query->end_vid);
    case FIELD_PATH_ID:
        return Int32GetDatum(number + 1);
    case FIELD_COST:
        return Float8GetDatum(route->cost);
    case FIELD_STRETCH:
        return Float8GetDatum(route->stretch);
    case FIELD_MAX_SIMILARITY:
        return Float8GetDatum(route->max_similarity);
    case FIELD_PATH_SIZE:
        return Float8GetDatum(route->path_size);
    case FIELD_EXPOSURE:
        return Int64GetDatum(found->sharing.exposure);
    case FIELD_CLOSE_LENGTH:
        return Float8GetDatum(shared->close_length);
    case FIELD_SHARED_EDGES:
        return make_array(INT8OID, shared->edges.ids, shared->edges.count);
    case FIELD_SHARED_NODES:
        return make_array(INT8OID, shared->nodes.ids, shared->nodes.count);
    case FIELD_SHARED_RISKS:
        return make_texts(shared->risks, shared->risk_count);
    case FIELD_NODES:
        return make_array(INT8OID, route->nodes, route->length + 1);
    case FIELD_EDGES:
        return make_array(INT8OID, route->edges, route->length);
    case FIELD_COSTS:
        return make_array(FLOAT8OID, route->costs, route->length);
    case FIELD_STATUS:
        return CStringGetTextDatum(status_names[answer->status]);
    case FIELD_GAP:
        return Float8GetDatum(shared != NULL || query->method == KDSP_EXACT ? answer->gap : NAN);
    case FIELD_GEOM:
    case FIELD_SHARED_GEOM:
    case ROUTE_FIELDS:
        break;
    }
    return (Datum)0;
}

void emit_route(const Output *output, const Found *found, int32 number, Datum geom,
                Datum shared_geom) {
    Datum values[ROUTE_FIELDS] = {0};
    bool nulls[ROUTE_FIELDS] = {false};

    for (int field = 0; field < ROUTE_FIELDS; field++) {
        const int column = output->columns[field];

        if (column < 0)
            continue;
        values[column] = field == FIELD_GEOM          ? geom
                         : field == FIELD_SHARED_GEOM ? shared_geom
                                                      : field_value(field, found, number);
        nulls[column] = (field == FIELD_GAP || field == FIELD_CLOSE_LENGTH) &&
                        isnan(DatumGetFloat8(values[column]));
    }
    put_row(output, values, nulls);

    for (int column = 0; column < output->row_type->natts; column++)
        if (!TupleDescAttr(output->row_type, column)->attbyval)
            pfree(DatumGetPointer(values[column]));
}

void emit_routes(const Output *output, const Found *found) {
    for (int32 number = 0; number < found->answer.count; number++)
        emit_route(output, found, number, (Datum)0, (Datum)0);
}
