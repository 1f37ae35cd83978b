/* Telling the planner what a LATERAL call costs. */
#ifndef KDSP_PG_PLANNER_H
#define KDSP_PG_PLANNER_H

/* Adds the planner hook, once per process. */
void planner_install(void);

#endif
