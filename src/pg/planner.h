/* Telling the planner what a call costs, and where it may run. */
#ifndef KDSP_PG_PLANNER_H
#define KDSP_PG_PLANNER_H

/* Adds the planner hooks, once per process. */
void planner_install(void);

#endif
