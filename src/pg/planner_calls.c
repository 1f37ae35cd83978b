/*
 * Calls are noted as the planner comes to them, from the innermost query level outwards. No query
 * tree is searched for them, so a query without one is planned as fast as without kdsp.
 */
#include "postgres.h"

#include "access/transam.h"
#include "catalog/pg_proc.h"
#include "lib/ilist.h"
#include "nodes/nodeFuncs.h"
#include "utils/builtins.h"
#include "utils/syscache.h"

#include "planner_calls.h"

/* It lasts as long as the planner's own memory. */
typedef struct Note {
    dlist_node node;
    MemoryContextCallback on_reset;
    const PlannerInfo *root;
    RelOptInfo *relation; /* NULL for the select list */
} Note;

static dlist_head notes = DLIST_STATIC_INIT(notes);

/* Nothing else marks a routing function, so this holds for every version of the scripts. */
bool is_routing_function(const FuncExpr *call) {
    if (!call->funcretset || call->funcid < FirstNormalObjectId)
        return false;

    HeapTuple tuple = SearchSysCache1(PROCOID, ObjectIdGetDatum(call->funcid));
    bool is_null = true;

    if (!HeapTupleIsValid(tuple))
        elog(ERROR, "cache lookup failed for function %u", call->funcid);

    Datum file = SysCacheGetAttr(PROCOID, tuple, Anum_pg_proc_probin, &is_null);
    const char *path = is_null ? "" : TextDatumGetCString(file);
    const char *separator = last_dir_separator(path);
    ReleaseSysCache(tuple);
    return strcmp(separator != NULL ? separator + 1 : path, "kdsp") == 0;
}

static bool contains_call(Node *node, void *context) {
    return node != NULL && ((IsA(node, FuncExpr) && is_routing_function((FuncExpr *)node)) ||
                            expression_tree_walker(node, contains_call, context));
}

static void forget(void *note) {
    dlist_delete(&((Note *)note)->node);
}

static bool note_if(bool has_call, const PlannerInfo *root, RelOptInfo *relation) {
    if (has_call) {
        Note *note = MemoryContextAlloc(root->planner_cxt, sizeof(Note));

        *note = (Note){.on_reset = {.func = forget, .arg = note}, root, relation};
        MemoryContextRegisterResetCallback(root->planner_cxt, &note->on_reset);
        dlist_push_head(&notes, &note->node);
    }
    return has_call;
}

/* Whether a call was noted in this relation's sub-select, or in a branch of its UNION ALL. */
static bool has_noted_part(const PlannerInfo *root, const RelOptInfo *relation) {
    dlist_iter iterator;

    dlist_foreach(iterator, &notes) {
        const Note *note = dlist_container(Note, node, iterator.cur);

        if (note->root == root && note->relation != NULL &&
            bms_equal(note->relation->top_parent_relids, relation->relids))
            return true;
        for (const PlannerInfo *level = note->root; level != NULL; level = level->parent_root)
            if (level == relation->subroot)
                return true;
    }
    return false;
}

bool note_result(PlannerInfo *root) {
    return note_if(root->parse->hasTargetSRFs &&
                       contains_call((Node *)root->parse->targetList, NULL),
                   root, NULL);
}

bool note_scan(PlannerInfo *root, RelOptInfo *relation, const RangeTblEntry *entry) {
    return note_if(entry->rtekind == RTE_FUNCTION
                       ? contains_call((Node *)entry->functions, NULL)
                       : entry->rtekind == RTE_SUBQUERY && has_noted_part(root, relation),
                   root, relation);
}

List *noted_relations(const PlannerInfo *root) {
    List *relations = NIL;
    dlist_iter iterator;

    dlist_foreach(iterator, &notes) {
        const Note *note = dlist_container(Note, node, iterator.cur);

        if (note->root == root && note->relation != NULL &&
            note->relation->reloptkind == RELOPT_BASEREL)
            relations = lappend(relations, note->relation);
    }
    return relations;
}
