/*
 * PostgreSQL repeats a function call wherever that looks cheap, and joins each repeat to other
 * rows. But two searches that end at a time limit end differently, and a route pieced together
 * from both is no route. A join can repeat a call in three ways, and each has a rule here.
 *
 * 1. Every worker makes the inner side of a parallel join in full. So once a join holds a call and
 *    all the relations that give its arguments, workers may only share it out.
 * 2. A nested loop makes its inner side again for each outer row. So that side is materialized,
 *    and takes no conditions from the outer row.
 * 3. A LATERAL call is made for each row of whatever its arguments have been joined to by then. So
 *    a relation that is joined to the call's result waits until the call is made.
 */
#include "postgres.h"

#include "optimizer/cost.h"
#include "optimizer/geqo.h"
#include "optimizer/joininfo.h"
#include "optimizer/pathnode.h"
#include "optimizer/paths.h"

#include "planner_calls.h"
#include "planner_once.h"

/* A path that breaks rule 3 counts as this many nodes that an enable_* setting has turned off. */
enum { LAST_RESORT = 100 };

typedef struct Call {
    const RelOptInfo *relation; /* its lateral_relids give the arguments */
    Relids waiting;             /* the relations of rule 3 */
} Call;

static join_search_hook_type next_search_hook = NULL;
static set_join_pathlist_hook_type next_join_hook = NULL;

/* The calls of the query level whose joins are being planned. */
static List *calls = NIL;

void forbid_copies_in_workers(RelOptInfo *relation) {
    for (int i = 0; i < list_length(relation->pathlist); i++)
        ((Path *)list_nth(relation->pathlist, i))->parallel_safe = false;
}

static RelOptInfo *base_relation(const PlannerInfo *root, int index) {
    RelOptInfo *relation = root->simple_rel_array[index];

    return relation != NULL && relation->reloptkind == RELOPT_BASEREL ? relation : NULL;
}

/* Adds the relations that FROM names before the given one. Returns whether it has come to that. */
/* NOLINTNEXTLINE(misc-no-recursion): as deep as the query */
static bool add_earlier(Node *from, int index, Relids *earlier) {
    if (IsA(from, JoinExpr))
        return add_earlier(((JoinExpr *)from)->larg, index, earlier) ||
               add_earlier(((JoinExpr *)from)->rarg, index, earlier);
    if (IsA(from, FromExpr)) {
        const List *items = ((FromExpr *)from)->fromlist;

        for (int i = 0; i < list_length(items); i++)
            if (add_earlier(list_nth(items, i), index, earlier))
                return true;
        return false;
    }
    if (castNode(RangeTblRef, from)->rtindex == index)
        return true;
    *earlier = bms_add_member(*earlier, castNode(RangeTblRef, from)->rtindex);
    return false;
}

/* The candidates, and the start, that join conditions or LATERAL references link to the start. */
static Relids linked_relations(PlannerInfo *root, Relids start, Relids candidates) {
    Relids linked = bms_copy(start);
    Relids pending = bms_copy(start);

    while (!bms_is_empty(pending)) {
        int index = bms_next_member(pending, -1);
        RelOptInfo *known = base_relation(root, index);

        pending = bms_del_member(pending, index);
        for (int i = -1; known != NULL && (i = bms_next_member(candidates, i)) >= 0;) {
            RelOptInfo *other = base_relation(root, i);

            if (other != NULL && !bms_is_member(i, linked) &&
                (have_relevant_joinclause(root, known, other) ||
                 bms_is_member(index, other->lateral_relids))) {
                linked = bms_add_member(linked, i);
                pending = bms_add_member(pending, i);
            }
        }
    }
    return linked;
}

/*
 * What the query itself joins to the arguments before it names the call is the call's input, and
 * need not wait: it may well cut the number of calls. Other calls are never mere input.
 */
static Relids find_waiting(PlannerInfo *root, const RelOptInfo *call, Relids all_calls) {
    Relids earlier = NULL;

    add_earlier((Node *)root->parse->jointree, (int)call->relid, &earlier);

    Relids input = linked_relations(root, call->lateral_relids, bms_difference(earlier, all_calls));
    Relids linked = linked_relations(root, call->relids, bms_difference(root->all_baserels, input));
    return bms_difference(linked, call->relids);
}

static List *find_calls(PlannerInfo *root) {
    Relids all_calls = NULL;
    List *found = NIL;

    for (int i = 1; i < root->simple_rel_array_size; i++)
        if (base_relation(root, i) != NULL && relation_has_call(root, base_relation(root, i)))
            all_calls = bms_add_member(all_calls, i);

    for (int i = -1; (i = bms_next_member(all_calls, i)) >= 0;) {
        Call *call = palloc0(sizeof(Call));

        call->relation = base_relation(root, i);
        if (!bms_is_empty(call->relation->lateral_relids))
            call->waiting = find_waiting(root, call->relation, all_calls);
        found = lappend(found, call);
    }
    return found;
}

/* Rule 2, for the loops that have just been added. A function scan keeps its rows by itself. */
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

/* Rule 2: keeps the paths that take no more from outside than LATERAL references make them. */
static void drop_parameterized_paths(RelOptInfo *join) {
    for (int i = list_length(join->pathlist) - 1; i >= 0; i--) {
        const Path *path = list_nth(join->pathlist, i);

        if (!bms_is_subset(PATH_REQ_OUTER(path), join->lateral_relids))
            join->pathlist = list_delete_nth_cell(join->pathlist, i);
    }
}

/* Rule 3. The paths cannot go, as an outer join may leave no other order. */
static void make_last_resort(RelOptInfo *join) {
    join->partial_pathlist = NIL;
    for (int i = 0; i < list_length(join->pathlist); i++) {
        Path *path = list_nth(join->pathlist, i);

#if PG_VERSION_NUM >= 180000
        if (path->disabled_nodes < LAST_RESORT)
            path->disabled_nodes += LAST_RESORT;
#else
        if (path->startup_cost < LAST_RESORT * disable_cost) {
            path->startup_cost += LAST_RESORT * disable_cost;
            path->total_cost += LAST_RESORT * disable_cost;
        }
#endif
    }
}

static void apply_rules(const Call *call, RelOptInfo *join, RelOptInfo *outer, RelOptInfo *inner) {
    Relids members = IS_OTHER_REL(join) ? join->top_parent_relids : join->relids;
    Relids arguments = call->relation->lateral_relids;

    if (!bms_overlap(members, call->relation->relids)) {
        if (bms_overlap(members, arguments) && bms_overlap(members, call->waiting))
            make_last_resort(join);
        return;
    }
    if (!bms_overlap(join->lateral_relids, arguments))
        forbid_copies_in_workers(join);
    drop_parameterized_paths(join);
    if (bms_overlap(inner->relids, call->relation->relids)) {
        materialize_inner_side(join->pathlist, outer, inner);
        materialize_inner_side(join->partial_pathlist, outer, inner);
    }
}

static void adjust_join(PlannerInfo *root, RelOptInfo *join, RelOptInfo *outer, RelOptInfo *inner,
                        JoinType type, JoinPathExtraData *extra) {
    if (next_join_hook != NULL)
        next_join_hook(root, join, outer, inner, type, extra);
    for (int i = 0; i < list_length(calls); i++)
        apply_rules(list_nth(calls, i), join, outer, inner);
}

static RelOptInfo *search_as_usual(PlannerInfo *root, int levels, List *relations) {
    if (next_search_hook != NULL)
        return next_search_hook(root, levels, relations);
    if (enable_geqo && levels >= geqo_threshold)
        return geqo(root, levels, relations);
    return standard_join_search(root, levels, relations);
}

/* Searches nest when an estimate calls a function that runs a query. */
static RelOptInfo *search_joins(PlannerInfo *root, int levels, List *relations) {
    List *const enclosing = calls;
    RelOptInfo *volatile result = NULL;

    calls = find_calls(root);
    PG_TRY();
    { result = search_as_usual(root, levels, relations); }
    PG_FINALLY();
    { calls = enclosing; }
    PG_END_TRY();
    return result;
}

void planner_once_install(void) {
    next_search_hook = join_search_hook;
    join_search_hook = search_joins;
    next_join_hook = set_join_pathlist_hook;
    set_join_pathlist_hook = adjust_join;
}
