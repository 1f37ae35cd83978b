/* Values that are set aside and read back in any order. Beyond work_mem they go to a file. */
#ifndef KDSP_PG_SPOOL_H
#define KDSP_PG_SPOOL_H

typedef struct Spool Spool;

/* An empty spool, which ends with the current memory context. */
Spool *spool_create(void);

/* Where the next value will lie. */
uint64 spool_size(const Spool *spool);

/* Adds a value, and returns its offset. */
uint64 spool_append(Spool *spool, const void *value, uint32 size);

/* A copy of the value at an offset, which moves on to the next. */
void *spool_read(Spool *spool, uint64 *offset, uint32 *size);

#endif
