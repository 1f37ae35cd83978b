/*
 * The rows that one place in a statement has returned, by the question that they answer.
 *
 * A join may repeat a call, and take other rows from each repeat. Two searches that are stopped end
 * differently, and a route pieced together from both is no route. So the rows of a search that
 * was stopped, or might be next time, are kept for the whole statement. Those of the others only
 * save time, so only the latest are kept, within work_mem.
 */
#ifndef KDSP_PG_MEMO_H
#define KDSP_PG_MEMO_H

#include "access/htup.h"
#include "lib/stringinfo.h"
#include "utils/tuplestore.h"

#include "kdsp/core.h"

typedef struct Memo Memo;

/* An empty one, which ends with the current memory context. */
Memo *memo_create(void);

/* The empty text of a new question, for the caller to write. */
StringInfo memo_ask(Memo *memo);

/* Adds the rows that answer it to a result. Returns false if they are not known. */
bool memo_recall(Memo *memo, Tuplestorestate *result);

/* The rows that are added from now until the next question are its answer. */
void memo_keep(Memo *memo, const KdspQuery *query, const KdspAnswer *answer);
void memo_add_row(Memo *memo, HeapTuple row);

#endif
