/* Running a query that the user passed as text. */
#ifndef KDSP_PG_USER_QUERY_H
#define KDSP_PG_USER_QUERY_H

#include "tcop/dest.h"

/* What is known of a second run under the same snapshot, role and settings. */
typedef struct Rerun {
    bool may_differ;
    uint64 row_hash; /* if so: of this run's rows, in any order */
} Rerun;

/*
 * Streams the rows of one read-only query, or of the prepared statement that it names, into a
 * receiver, with the caller's rights and snapshot. The label names the query in messages.
 */
Rerun run_user_query(const char *sql, const char *label, DestReceiver *receiver);

/* A receiver that needs nothing done at its end. */
DestReceiver row_receiver(void (*start)(DestReceiver *, int, TupleDesc),
                          bool (*receive)(TupleTableSlot *, DestReceiver *));

#endif
