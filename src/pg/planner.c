/*
 * What a function's declaration cannot tell the planner: that every LATERAL call costs a search,
 * that workers may share calls out but not repeat them, and that a call may need a temporary table.
 */
#include "postgres.h"

#include "catalog/namespace.h"
#include "catalog/pg_type.h"
#include "fmgr.h"
#include "nodes/makefuncs.h"
#include "nodes/nodeFuncs.h"
#include "nodes/supportnodes.h"
#include "optimizer/paths.h"
#include "optimizer/planner.h"
#include "parser/parse_relation.h"

#include "planner.h"
#include "planner_calls.h"
#include "planner_once.h"

static set_rel_pathlist_hook_type next_scan_hook = NULL;
static create_upper_paths_hook_type next_upper_hook = NULL;

/*
 * Workers cannot read temporary tables. PostgreSQL keeps scans of them in the leader, but it hands
 * workers a large graph as a pointer into its table, and it cannot see into Pairs SQL.
 */
static bool may_read_temporary_table(const FuncExpr *call) {
    Node *graph = linitial(call->args);
    Oid schema = InvalidOid;
    Oid toast_schema = InvalidOid;

    GetTempNamespaceState(&schema, &toast_schema);
    if (!OidIsValid(schema))
        return false;
    if (exprType(lsecond(call->args)) == TEXTOID)
        return true;
    if (IsA(graph, SubLink))
        return isQueryUsingTempRelation(castNode(Query, ((SubLink *)graph)->subselect));
    return !IsA(graph, Var) && !IsA(graph, Const);
}

/*
 * The planner calls this before it makes paths, which also loads the library, and so the hooks, in
 * time for a session's first query.
 */
PG_FUNCTION_INFO_V1(kdsp_planner_support);
Datum kdsp_planner_support(PG_FUNCTION_ARGS) {
    const SupportRequestSimplify *request = (SupportRequestSimplify *)PG_GETARG_POINTER(0);

    if (IsA(request, SupportRequestSimplify) && request->root != NULL &&
        request->root->glob != NULL && request->fcall->funcretset &&
        may_read_temporary_table(request->fcall))
        request->root->glob->parallelModeOK = false;
    PG_RETURN_POINTER(NULL);
}

/*
 * PostgreSQL books a function scan's COST as start-up cost and never charges it again on a rescan,
 * not even in a LATERAL join, where each outer row means a new call. A table of pairs then looks
 * too cheap for parallel workers, whatever the COST. This books it as run cost instead.
 */
static void charge_every_call(RelOptInfo *relation) {
    for (int i = 0; i < list_length(relation->pathlist); i++)
        ((Path *)list_nth(relation->pathlist, i))->startup_cost = 0;
}

/*
 * A Memoize node would answer a repeated pair without reading volatile Edges SQL again. The planner
 * also takes nine in ten rows of an origin-destination matrix for repeats, and would choose one
 * that never hits over workers. A key that it cannot hash rules the node out.
 */
static void forbid_memoize(RelOptInfo *relation) {
    relation->lateral_vars =
        lappend(list_copy(relation->lateral_vars), makeNullConst(POINTOID, -1, InvalidOid));
}

static void adjust_scan(PlannerInfo *root, RelOptInfo *relation, Index index,
                        RangeTblEntry *entry) {
    if (next_scan_hook != NULL)
        next_scan_hook(root, relation, index, entry);
    if (!relation_has_call(root, relation))
        return;

    if (bms_is_empty(relation->lateral_relids)) {
        forbid_copies_in_workers(relation);
        return;
    }
    forbid_memoize(relation);
    if (entry->rtekind == RTE_FUNCTION)
        charge_every_call(relation);
}

/* A sub-select that has a call in its select list. */
static void adjust_result(PlannerInfo *root, UpperRelationKind stage, RelOptInfo *input,
                          RelOptInfo *output, void *extra) {
    if (next_upper_hook != NULL)
        next_upper_hook(root, stage, input, output, extra);
    if (stage == UPPERREL_FINAL && root->parse->hasTargetSRFs &&
        contains_call((Node *)root->parse->targetList))
        forbid_copies_in_workers(output);
}

void planner_install(void) {
    next_scan_hook = set_rel_pathlist_hook;
    set_rel_pathlist_hook = adjust_scan;
    next_upper_hook = create_upper_paths_hook;
    create_upper_paths_hook = adjust_result;
    planner_once_install();
}
