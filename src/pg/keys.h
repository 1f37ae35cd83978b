/* Cache keys. Two graphs with the same key are the same graph. */
#ifndef KDSP_PG_KEYS_H
#define KDSP_PG_KEYS_H

#include "cache.h"

/* Edges SQL with the role, snapshot and settings that it would run under now. */
CacheKey edges_sql_key(const char *sql, bool directed);

/* Where a stored value lies, and which transaction put its first chunk there. It has no padding. */
typedef struct ValuePlace {
    Oid database;
    Oid toast_table;
    Oid value_id;
    uint32 bytes;
    Oid relfilenode;
    TransactionId xmin;
    uint32 block;
    uint32 offset;
} ValuePlace;

/* Whether a value of this database is known to have been deleted, or is not committed yet. */
bool value_is_gone(const ValuePlace *place);

/* The ValuePlace of a kdsp_graph value that is kept out of line, or else all its bytes. */
CacheKey stored_graph_key(struct varlena *value);

#endif
