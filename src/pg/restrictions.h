/* The rows of Restrictions SQL. */
#ifndef KDSP_PG_RESTRICTIONS_H
#define KDSP_PG_RESTRICTIONS_H

#include "kdsp/core.h"
#include "user_query.h"

/* Adds them to a new graph. */
Rerun read_restrictions(const char *sql, KdspGraph *graph);

#endif
