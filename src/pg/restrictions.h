/* The rows of Restrictions SQL. */
#ifndef KDSP_PG_RESTRICTIONS_H
#define KDSP_PG_RESTRICTIONS_H

#include "kdsp/core.h"

/* Adds them to a new graph. Returns what run_user_query() does. */
bool read_restrictions(const char *sql, KdspGraph *graph);

#endif
