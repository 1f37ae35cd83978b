/*
 * A routing function is one of this library that returns a set. Nothing else marks it, so this
 * holds for every version of the extensions' scripts.
 */
#include "postgres.h"

#include "catalog/pg_proc.h"
#include "nodes/nodeFuncs.h"
#include "utils/builtins.h"
#include "utils/syscache.h"

#include "planner_calls.h"

static bool is_in_this_library(Oid function) {
    HeapTuple tuple = SearchSysCache1(PROCOID, ObjectIdGetDatum(function));
    bool is_null = true;

    if (!HeapTupleIsValid(tuple))
        elog(ERROR, "cache lookup failed for function %u", function);

    Datum file = SysCacheGetAttr(PROCOID, tuple, Anum_pg_proc_probin, &is_null);
    const char *path = is_null ? "" : TextDatumGetCString(file);
    const char *separator = last_dir_separator(path);
    ReleaseSysCache(tuple);
    return strcmp(separator != NULL ? separator + 1 : path, "kdsp") == 0;
}

static bool find_call(Node *node, void *context) {
    if (node == NULL)
        return false;
    if (IsA(node, FuncExpr) && ((FuncExpr *)node)->funcretset &&
        is_in_this_library(((FuncExpr *)node)->funcid))
        return true;
    if (IsA(node, Query))
        return query_tree_walker((Query *)node, find_call, context, 0);
    return expression_tree_walker(node, find_call, context);
}

bool contains_call(Node *node) {
    return find_call(node, NULL);
}

/* Looks among a query level's relations: all, or only the branches of one UNION ALL. */
/* NOLINTNEXTLINE(misc-no-recursion): as deep as the query */
static bool member_has_call(PlannerInfo *root, Index parent) {
    for (int i = 1; i < root->simple_rel_array_size; i++) {
        const RelOptInfo *member = root->simple_rel_array[i];
        const AppendRelInfo *branch = root->append_rel_array ? root->append_rel_array[i] : NULL;

        if (member != NULL && (branch != NULL ? branch->parent_relid : 0) == parent &&
            relation_has_call(root, member))
            return true;
    }
    return false;
}

/* NOLINTNEXTLINE(misc-no-recursion): as deep as the query */
bool relation_has_call(PlannerInfo *root, const RelOptInfo *relation) {
    const RangeTblEntry *entry = root->simple_rte_array[relation->relid];

    if (entry->rtekind == RTE_FUNCTION)
        return contains_call((Node *)entry->functions);
    if (entry->rtekind != RTE_SUBQUERY)
        return false;
    /* A call in an inlined SQL function shows only in the sub-select as it was planned. */
    return contains_call((Node *)entry->subquery) ||
           (entry->inh && member_has_call(root, relation->relid)) ||
           (relation->subroot != NULL && member_has_call(relation->subroot, 0));
}
