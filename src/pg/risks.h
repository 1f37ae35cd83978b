/* Risks SQL, read once for the calls of one place in a statement. */
#ifndef KDSP_PG_RISKS_H
#define KDSP_PG_RISKS_H

#include "cache.h"
#include "kdsp/core_disjoint.h"
#include "user_query.h"

typedef struct HeldRisks {
    KdspRisks *risks;            /* or NULL */
    uint64 identity;             /* a hash of all that they depend on */
    const KdspGraph *checked_on; /* for unknown edges, by the caller; only to be compared */

    CacheKey key;
    MemoryContextCallback on_reset;
} HeldRisks;

/* None so far. They end with the current memory context. */
HeldRisks *create_held_risks(void);

/* Holds those of a query, or of NULL. It reads them unless it has them. That can evict any graph.
 */
void hold_risks(HeldRisks *held, const char *sql);

#endif
