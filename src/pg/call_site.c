#include "postgres.h"

#include "funcapi.h"
#include "utils/builtins.h"

#include "cache.h"
#include "call_site.h"
#include "edges.h"
#include "host.h"
#include "keys.h"

typedef struct CallSite {
    TupleDesc row_type;
    Holder holder;
} CallSite;

static CallSite *get_site(FunctionCallInfo fcinfo) {
    FmgrInfo *function = fcinfo->flinfo;

    if (function->fn_extra == NULL) {
        MemoryContext caller = MemoryContextSwitchTo(function->fn_mcxt);
        CallSite *site = palloc(sizeof(CallSite));

        if (get_call_result_type(fcinfo, NULL, &site->row_type) != TYPEFUNC_COMPOSITE)
            elog(ERROR, "return type must be a row type");
        BlessTupleDesc(site->row_type);
        cache_init_holder(&site->holder, function->fn_mcxt);
        function->fn_extra = site;
        MemoryContextSwitchTo(caller);
    }
    return function->fn_extra;
}

TupleDesc site_row_type(FunctionCallInfo fcinfo) {
    return get_site(fcinfo)->row_type;
}

KdspGraph *site_graph_from_sql(FunctionCallInfo fcinfo, bool directed) {
    Holder *holder = &get_site(fcinfo)->holder;
    const char *sql = text_to_cstring(PG_GETARG_TEXT_PP(0));
    CacheKey key = edges_sql_key(sql, directed);
    KdspGraph *graph = cache_find(holder, key);

    host_begin_call();
    if (graph == NULL) {
        bool repeatable = false;

        graph = read_edges(sql, directed, &repeatable);
        if (!repeatable)
            key.kind = KEY_NONE;
        cache_add(holder, key, graph);
        host_count_keys();
    }
    return graph;
}

/*
 * Whether the first argument is the same in every call. A set-returning function's site lasts for
 * one run of one plan, whose parameters are fixed; PL/pgSQL keeps other sites across assignments.
 */
static bool value_is_fixed(FunctionCallInfo fcinfo) {
    return fcinfo->flinfo->fn_retset && get_fn_expr_arg_stable(fcinfo->flinfo, 0);
}

KdspGraph *site_graph_from_value(FunctionCallInfo fcinfo) {
    Holder *holder = &get_site(fcinfo)->holder;

    host_begin_call();
    if (cache_held(holder) != NULL && value_is_fixed(fcinfo))
        return cache_held(holder);

    struct varlena *value = PG_GETARG_RAW_VARLENA_P(0);
    CacheKey key = stored_graph_key(value);
    KdspGraph *graph = cache_find(holder, key);

    if (graph == NULL) {
        struct varlena *fetched = key.kind == KEY_TOAST ? pg_detoast_datum(value) : NULL;

        host_count_keys();
        host_check(fetched != NULL ? kdsp_core_load((const uint8_t *)VARDATA(fetched),
                                                    VARSIZE(fetched) - VARHDRSZ, &graph)
                                   : kdsp_core_load(key.bytes, key.size, &graph));
        cache_add(holder, key, graph);
        host_count_keys();
        if (fetched != NULL)
            pfree(fetched);
    }
    return graph;
}
