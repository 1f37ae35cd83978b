#include "postgres.h"

#include <math.h>

#include "catalog/pg_type.h"
#include "miscadmin.h"
#include "nodes/execnodes.h"
#include "utils/array.h"
#include "utils/builtins.h"
#include "utils/guc.h"

#include "call_site.h"
#include "output.h"

const char *const status_names[] = {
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
    return (Output){result->setResult, row_type};
}

void emit_steps(const Output *output, const KdspAnswer *answer) {
    for (int32 i = 0; i < answer->count; i++) {
        const KdspRoute *route = &answer->routes[i];

        for (size_t step = 0; step < route->length; step++) {
            Datum values[] = {Int32GetDatum(i + 1), Int32GetDatum((int32)step + 1),
                              Int64GetDatum(route->edges[step]),
                              Float8GetDatum(route->costs[step])};
            bool nulls[lengthof(values)] = {false};

            CHECK_FOR_INTERRUPTS();
            tuplestore_putvalues(output->rows, output->row_type, values, nulls);
        }
    }
}

ArrayType *make_array(Oid type, const void *elements, size_t count) {
    size_t size = ARR_OVERHEAD_NONULLS(1) + count * sizeof(int64);
    ArrayType *array = palloc0(size);

    SET_VARSIZE(array, size);
    array->ndim = 1;
    array->elemtype = type;
    ARR_DIMS(array)[0] = (int)count;
    ARR_LBOUND(array)[0] = 1;
    memcpy(ARR_DATA_PTR(array), elements, count * sizeof(int64));
    return array;
}

void emit_routes(const Output *output, const KdspQuery *query, const KdspAnswer *answer) {
    for (int32 i = 0; i < answer->count; i++) {
        const KdspRoute *route = &answer->routes[i];
        Datum values[] = {
            Int64GetDatum(query->start_vid),
            Int64GetDatum(query->end_vid),
            Int32GetDatum(i + 1),
            Float8GetDatum(route->cost),
            Float8GetDatum(route->stretch),
            Float8GetDatum(route->max_similarity),
            PointerGetDatum(make_array(INT8OID, route->nodes, route->length + 1)),
            PointerGetDatum(make_array(INT8OID, route->edges, route->length)),
            PointerGetDatum(make_array(FLOAT8OID, route->costs, route->length)),
            CStringGetTextDatum(status_names[answer->status]),
            Float8GetDatum(answer->gap),
        };
        bool nulls[lengthof(values)] = {false};

        nulls[lengthof(values) - 1] = query->method != KDSP_EXACT;
        CHECK_FOR_INTERRUPTS();
        tuplestore_putvalues(output->rows, output->row_type, values, nulls);

        for (int column = 0; column < output->row_type->natts; column++)
            if (!TupleDescAttr(output->row_type, column)->attbyval)
                pfree(DatumGetPointer(values[column]));
    }
}

static void notice_if_unknown(const KdspGraph *graph, const char *argument, int64 id) {
    if (!kdsp_core_has_vertex(graph, id))
        ereport(NOTICE, errmsg("%s %lld is not a vertex of the graph", argument, (long long)id));
}

void notice_unknown_ends(const KdspGraph *graph, const KdspQuery *query) {
    notice_if_unknown(graph, "start_vid", query->start_vid);
    notice_if_unknown(graph, "end_vid", query->end_vid);
}

/* What is and is not known about the routes of an unfinished search. */
static char *describe_unfinished(const KdspQuery *query, const KdspAnswer *answer) {
    StringInfoData detail;

    initStringInfo(&detail);
    appendStringInfoString(&detail, "The routes returned are valid and the best found so far.");
    if (query->method == KDSP_EXACT && isfinite(answer->gap))
        appendStringInfo(&detail,
                         " Their total cost is at most %.3g%% above the least for that many "
                         "routes (gap %.3g).",
                         answer->gap * 100, answer->gap);
    else if (query->method == KDSP_EXACT)
        appendStringInfoString(&detail, " No bound on their gap was proven.");
    if (answer->count < query->k)
        appendStringInfo(&detail, " It found %d of %d routes, and more may exist.", answer->count,
                         query->k);
    return detail.data;
}

void warn_if_unfinished(const KdspQuery *query, const KdspAnswer *answer) {
    if (answer->status == KDSP_FINISHED)
        return;

    bool on_time = answer->status == KDSP_TIME_LIMIT;
    const char *limit = on_time ? psprintf("its time limit (%g s)", query->time_limit)
                                : psprintf("kdsp.memory_limit (%s)",
                                           GetConfigOptionByName("kdsp.memory_limit", NULL, false));
    ereport(WARNING,
            errmsg("search from %lld to %lld stopped unfinished at %s", (long long)query->start_vid,
                   (long long)query->end_vid, limit),
            errdetail("%s", describe_unfinished(query, answer)),
            errhint("%s, or narrow the search with a lower k or max_stretch.",
                    on_time ? "Raise time_limit ('0' means none)"
                            : "Have a superuser raise kdsp.memory_limit"));
}
