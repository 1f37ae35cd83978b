/*
 * What a function's declaration cannot tell the planner: that every LATERAL call costs a search,
 * and that a call must not be repeated where its site cannot answer from memory (see memo.h). The
 * hooks leave the order of joins alone, and add to no cost.
 */
#include "postgres.h"

#include "catalog/namespace.h"
#include "catalog/pg_type.h"
#include "fmgr.h"
#include "nodes/makefuncs.h"
#include "nodes/nodeFuncs.h"
#include "nodes/supportnodes.h"
#include "optimizer/joininfo.h"
#include "optimizer/pathnode.h"
#include "optimizer/paths.h"
#include "optimizer/planner.h"
#include "parser/parse_relation.h"

#include "planner.h"
#include "planner_calls.h"

static set_rel_pathlist_hook_type next_scan_hook = NULL;
static set_join_pathlist_hook_type next_join_hook = NULL;
static create_upper_paths_hook_type next_upper_hook = NULL;

/*
 * Workers get a large graph as a pointer into its table, which they cannot read if it is temporary.
 * And scripts before 0.3.0 call kdsp_batch parallel safe, whatever its Pairs SQL does.
 */
static bool needs_serial_plan(const FuncExpr *call) {
    Node *graph = linitial(call->args);
    Oid schema = InvalidOid;
    Oid toast_schema = InvalidOid;

    if (list_length(call->args) > 1 && exprType(lsecond(call->args)) == TEXTOID)
        return true;
    GetTempNamespaceState(&schema, &toast_schema);
    if (!OidIsValid(schema))
        return false;
    if (IsA(graph, SubLink))
        return isQueryUsingTempRelation(castNode(Query, ((SubLink *)graph)->subselect));
    return !IsA(graph, Var) && !IsA(graph, Const);
}

/*
 * The planner calls this before it makes paths, which also loads the library, and so the hooks, in
 * time for a session's first query. It may be attached to any function, and ignores all but ours.
 */
PG_FUNCTION_INFO_V1(kdsp_planner_support);
Datum kdsp_planner_support(PG_FUNCTION_ARGS) {
    const SupportRequestSimplify *request = (SupportRequestSimplify *)PG_GETARG_POINTER(0);

    if (IsA(request, SupportRequestSimplify) && request->root != NULL &&
        request->root->glob != NULL && request->fcall->args != NIL &&
        is_routing_function(request->fcall) && needs_serial_plan(request->fcall))
        request->root->glob->parallelModeOK = false;
    PG_RETURN_POINTER(NULL);
}

/*
 * Every worker makes the inner side of a parallel join in full. This keeps a relation off that
 * side. Its partial paths, which share the rows out among the workers, stay.
 */
static void forbid_copies_in_workers(RelOptInfo *relation) {
    for (int i = 0; i < list_length(relation->pathlist); i++)
        ((Path *)list_nth(relation->pathlist, i))->parallel_safe = false;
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
    if (!note_scan(root, relation, entry))
        return;

    if (bms_is_empty(relation->lateral_relids)) {
        forbid_copies_in_workers(relation);
        return;
    }
    forbid_memoize(relation);
    if (entry->rtekind == RTE_FUNCTION)
        charge_every_call(relation);
}

static void adjust_result(PlannerInfo *root, UpperRelationKind stage, RelOptInfo *input,
                          RelOptInfo *output, void *extra) {
    if (next_upper_hook != NULL)
        next_upper_hook(root, stage, input, output, extra);
    if (stage == UPPERREL_FINAL && note_result(root))
        forbid_copies_in_workers(output);
}

/* Those of the query, for a partition too. */
static Relids members_of(const RelOptInfo *relation) {
    return IS_OTHER_REL(relation) ? relation->top_parent_relids : relation->relids;
}

/*
 * Whether a path shares out a relation that meets the call's rows: one that FROM names after the
 * call, or that is joined to those rows or to what LATERAL makes of them.
 */
static bool shares_out_a_reader(PlannerInfo *root, const Path *path, const RelOptInfo *call) {
    const List *from = root->initial_rels;
    RelOptInfo *shared = NULL;
    bool follows_call = false;

    while (IsA(path, NestPath) || IsA(path, HashPath) || IsA(path, MergePath))
        path = ((const JoinPath *)path)->outerjoinpath;
    for (int i = 0; i < list_length(from); i++) {
        RelOptInfo *item = list_nth(from, i);

        if (bms_overlap(item->relids, call->relids))
            follows_call = true;
        else if (shared == NULL && bms_overlap(item->relids, members_of(path->parent)))
            shared = item;
        if (item == shared && (follows_call || bms_overlap(item->relids, call->lateral_relids)))
            return follows_call;
        if (shared != NULL &&
            (bms_overlap(item->relids, call->relids) ||
             bms_overlap(item->relids, call->lateral_referencers)) &&
            have_relevant_joinclause(root, shared, item))
            return true;
    }
    return false;
}

/*
 * For a join of a call's arguments that lacks the call. If such a relation is shared out, each pair
 * reaches several workers, and each of those would take other edges from a search of its own.
 */
static void keep_each_pair_in_one_worker(PlannerInfo *root, RelOptInfo *join,
                                         const RelOptInfo *call) {
    for (int i = list_length(join->partial_pathlist) - 1; i >= 0; i--)
        if (shares_out_a_reader(root, list_nth(join->partial_pathlist, i), call))
            join->partial_pathlist = list_delete_nth_cell(join->partial_pathlist, i);
}

/*
 * A nested loop makes its inner side again for each outer row: with volatile Edges SQL, from other
 * costs. So that side is materialized. A function scan keeps its rows by itself.
 */
static void materialize_inner_side(const List *paths, RelOptInfo *outer, RelOptInfo *inner) {
    for (int i = 0; i < list_length(paths); i++) {
        JoinPath *join = list_nth(paths, i);

        if (!IsA(join, NestPath) || join->innerjoinpath->parent != inner)
            continue;

        Path *side = join->innerjoinpath;
        if (side->pathtype != T_Material && side->pathtype != T_FunctionScan &&
            !bms_overlap(PATH_REQ_OUTER(side), outer->relids))
            join->innerjoinpath = (Path *)create_material_path(inner, side);
    }
}

/* For that it must take no more from outside than LATERAL references make it. */
static void drop_parameterized_paths(RelOptInfo *join) {
    for (int i = list_length(join->pathlist) - 1; i >= 0; i--)
        if (!bms_is_subset(PATH_REQ_OUTER((Path *)list_nth(join->pathlist, i)),
                           join->lateral_relids))
            join->pathlist = list_delete_nth_cell(join->pathlist, i);
}

static void adjust_join(PlannerInfo *root, RelOptInfo *join, RelOptInfo *outer, RelOptInfo *inner,
                        JoinType type, JoinPathExtraData *extra) {
    if (next_join_hook != NULL)
        next_join_hook(root, join, outer, inner, type, extra);

    const List *calls = noted_relations(root);
    for (int i = 0; i < list_length(calls); i++) {
        const RelOptInfo *call = list_nth(calls, i);

        if (!bms_overlap(members_of(join), call->relids)) {
            if (bms_overlap(members_of(join), call->lateral_relids))
                keep_each_pair_in_one_worker(root, join, call);
            continue;
        }
        if (!bms_overlap(join->lateral_relids, call->lateral_relids))
            forbid_copies_in_workers(join);
        drop_parameterized_paths(join);
        if (bms_overlap(inner->relids, call->relids)) {
            materialize_inner_side(join->pathlist, outer, inner);
            materialize_inner_side(join->partial_pathlist, outer, inner);
        }
    }
}

void planner_install(void) {
    next_scan_hook = set_rel_pathlist_hook;
    set_rel_pathlist_hook = adjust_scan;
    next_join_hook = set_join_pathlist_hook;
    set_join_pathlist_hook = adjust_join;
    next_upper_hook = create_upper_paths_hook;
    create_upper_paths_hook = adjust_result;
}
