/* Keeping the planner to plans in which the rows of one call come from one search. */
#ifndef KDSP_PG_PLANNER_ONCE_H
#define KDSP_PG_PLANNER_ONCE_H

#include "nodes/pathnodes.h"

/*
 * Keeps workers from each making the whole of a relation. Its partial paths, which share the rows
 * out among them, stay.
 */
void forbid_copies_in_workers(RelOptInfo *relation);

/* Adds the hooks on join planning, once per process. */
void planner_once_install(void);

#endif
