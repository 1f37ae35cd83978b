/* The calls of kdsp's routing functions in the queries that are being planned. */
#ifndef KDSP_PG_PLANNER_CALLS_H
#define KDSP_PG_PLANNER_CALLS_H

#include "nodes/pathnodes.h"

/* Whether it is a function of this library that returns a set. */
bool is_routing_function(const FuncExpr *call);

/*
 * Each says whether a query level's select list, or the scan of one of its relations, makes a call,
 * and notes it if so. A sub-select's levels must have been asked about first.
 */
bool note_result(PlannerInfo *root);
bool note_scan(PlannerInfo *root, RelOptInfo *relation, const RangeTblEntry *entry);

/* The base relations of a query level that were noted. */
List *noted_relations(const PlannerInfo *root);

#endif
