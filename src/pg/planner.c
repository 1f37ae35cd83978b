/*
 * PostgreSQL books a function scan's COST as start-up cost and never charges it again on a rescan,
 * not even in a LATERAL join, where each outer row means a new call. A table of pairs then looks
 * too cheap for parallel workers, whatever the COST. This books it as run cost instead.
 */
#include "postgres.h"

#include "catalog/pg_type.h"
#include "fmgr.h"
#include "nodes/makefuncs.h"
#include "optimizer/paths.h"
#include "utils/lsyscache.h"

#include "planner.h"

static set_rel_pathlist_hook_type next_hook = NULL;

/*
 * Marks the functions that the hook applies to. The planner calls it before it makes paths, which
 * also loads the library in time for a session's first query.
 */
PG_FUNCTION_INFO_V1(kdsp_planner_support);
Datum kdsp_planner_support(PG_FUNCTION_ARGS) {
    (void)fcinfo;
    PG_RETURN_POINTER(NULL);
}

static bool is_marked(const RangeTblEntry *entry) {
    const Node *call = linitial_node(RangeTblFunction, entry->functions)->funcexpr;
    Oid support = IsA(call, FuncExpr) ? get_func_support(((FuncExpr *)call)->funcid) : InvalidOid;
    FmgrInfo function;

    if (!OidIsValid(support))
        return false;
    fmgr_info(support, &function);
    return function.fn_addr == kdsp_planner_support;
}

static void charge_every_call(RelOptInfo *relation) {
    for (int i = 0; i < list_length(relation->pathlist); i++)
        ((Path *)list_nth(relation->pathlist, i))->startup_cost = 0;

    /*
     * The planner takes nine in ten rows of an origin-destination matrix for repeats, and would
     * choose a Memoize node that never hits over workers. A key it cannot hash rules that out.
     */
    relation->lateral_vars =
        lappend(relation->lateral_vars, makeNullConst(POINTOID, -1, InvalidOid));
}

static void adjust_paths(PlannerInfo *root, RelOptInfo *relation, Index index,
                         RangeTblEntry *entry) {
    if (entry->rtekind == RTE_FUNCTION && relation->lateral_vars != NIL && is_marked(entry))
        charge_every_call(relation);
    if (next_hook != NULL)
        next_hook(root, relation, index, entry);
}

void planner_install(void) {
    next_hook = set_rel_pathlist_hook;
    set_rel_pathlist_hook = adjust_paths;
}
