/* Cache keys. Two graphs with the same key are the same graph. */
#ifndef KDSP_PG_KEYS_H
#define KDSP_PG_KEYS_H

#include "cache.h"

/* Edges SQL with the role, snapshot and settings that it would run under now. */
CacheKey edges_sql_key(const char *sql, bool directed);

/* The place on disk of a kdsp_graph value that is kept out of line, or else all its bytes. */
CacheKey stored_graph_key(struct varlena *value);

#endif
