#include "postgres.h"

#include "funcapi.h"
#include "utils/builtins.h"

#include "cache.h"
#include "call_site.h"
#include "host.h"
#include "keys.h"
#include "stored_graph.h"

typedef struct CallSite {
    Signature *signature;
    TupleDesc row_type; /* NULL until it is asked for */
    Holder holder;
    SqlTraits traits; /* of the graph that it holds */
    Memo *memo;
    HeldRisks *risks;
} CallSite;

static CallSite *get_site(FunctionCallInfo fcinfo) {
    FmgrInfo *function = fcinfo->flinfo;

    if (function->fn_extra == NULL) {
        MemoryContext caller = MemoryContextSwitchTo(function->fn_mcxt);
        CallSite *site = palloc0(sizeof(CallSite));

        site->signature = find_signature(function->fn_oid);
        site->memo = memo_create();
        site->risks = create_held_risks();
        cache_init_holder(&site->holder, function->fn_mcxt);
        function->fn_extra = site;
        MemoryContextSwitchTo(caller);
    }
    return function->fn_extra;
}

Options site_options(FunctionCallInfo fcinfo) {
    return read_options(get_site(fcinfo)->signature, fcinfo);
}

TupleDesc site_row_type(FunctionCallInfo fcinfo) {
    CallSite *site = get_site(fcinfo);

    if (site->row_type == NULL) {
        MemoryContext caller = MemoryContextSwitchTo(fcinfo->flinfo->fn_mcxt);
        TupleDesc row_type = NULL;

        if (get_call_result_type(fcinfo, NULL, &row_type) != TYPEFUNC_COMPOSITE)
            elog(ERROR, "return type must be a row type");
        site->row_type = BlessTupleDesc(row_type);
        MemoryContextSwitchTo(caller);
    }
    return site->row_type;
}

/* One text for both queries and the use of their lines. No two sources give the same. */
static const char *join_queries(const NetworkSource *source) {
    if (source->restrictions_sql == NULL)
        return psprintf("%d  %s", source->lines, source->edges_sql);
    return psprintf("%d %zu %s%s", source->lines, strlen(source->edges_sql), source->edges_sql,
                    source->restrictions_sql);
}

static KdspGraph *graph_from_sql(CallSite *site, const NetworkSource *source) {
    Holder *holder = &site->holder;
    CacheKey key = edges_sql_key(join_queries(source), source->directed);
    KdspGraph *graph = cache_find(holder, key);

    if (graph == NULL) {
        graph = read_network(source, &site->traits);
        if (site->traits.edges.may_differ || site->traits.restrictions.may_differ)
            key.kind = KEY_NONE;
        cache_add(holder, key, graph, NULL);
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

KdspGraph *site_graph(FunctionCallInfo fcinfo, const NetworkSource *source) {
    Holder *holder = &get_site(fcinfo)->holder;

    host_begin_call();
    if (source->edges_sql != NULL)
        return graph_from_sql(get_site(fcinfo), source);
    if (cache_held(holder) != NULL && value_is_fixed(fcinfo))
        return cache_held(holder);
    return hold_stored_graph(holder, (struct varlena *)DatumGetPointer(source->stored));
}

bool site_lacks_reverse_cost(FunctionCallInfo fcinfo) {
    return get_site(fcinfo)->traits.lacks_reverse_cost;
}

HeldRisks *site_risks(FunctionCallInfo fcinfo) {
    return get_site(fcinfo)->risks;
}

Memo *site_memo(FunctionCallInfo fcinfo) {
    return get_site(fcinfo)->memo;
}

/* Volatile SQL mostly gives the same rows again, as when it calls a function of the user's own. */
bool site_recall(FunctionCallInfo fcinfo, const Options *options, Tuplestorestate *result) {
    CallSite *site = get_site(fcinfo);
    StringInfo question = memo_ask(site->memo);
    const uint64 network[] = {cache_identity(&site->holder), site->traits.edges.row_hash,
                              site->traits.restrictions.row_hash, site->risks->identity};

    appendBinaryStringInfo(question, (const char *)network, sizeof(network));
    write_trip(options, question);
    return memo_recall(site->memo, result);
}
