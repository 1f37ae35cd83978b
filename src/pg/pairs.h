/* The distinct pairs of Pairs SQL, by source and then target. They spill to disk beyond work_mem.
 */
#ifndef KDSP_PG_PAIRS_H
#define KDSP_PG_PAIRS_H

typedef struct Pair {
    int64 source;
    int64 target;
} Pair;

typedef struct Pairs Pairs;

Pairs *read_pairs(const char *sql);

/* Gives the next pair, or returns false after the last. */
bool next_pair(Pairs *pairs, Pair *pair);

/* The share of the query's rows that next_pair() has passed, from 0 to 1. */
double pairs_progress(const Pairs *pairs);

void free_pairs(Pairs *pairs);

#endif
