/* Finding the calls of kdsp's routing functions in a query that is being planned. */
#ifndef KDSP_PG_PLANNER_CALLS_H
#define KDSP_PG_PLANNER_CALLS_H

#include "nodes/pathnodes.h"

/* Whether an expression or query calls one, at any depth. */
bool contains_call(Node *node);

/* Whether scanning this base relation calls one: it is the call, or a sub-select that has it. */
bool relation_has_call(PlannerInfo *root, const RelOptInfo *relation);

#endif
