/* Values that are set aside and read back in any order. Beyond work_mem they go to a BufFile. */
#ifndef KDSP_POSTGIS_SPOOL_H
#define KDSP_POSTGIS_SPOOL_H

typedef struct Spool Spool;

/* An empty spool, which ends with the current memory context. */
Spool *spool_create(void);

/* Adds a value as it is, compressed or a TOAST pointer too, and returns its offset. */
uint64 spool_append(Spool *spool, struct varlena *value);

/* Ends the adding. */
void spool_seal(Spool *spool);

/* A copy of the value at an offset. */
struct varlena *spool_read(Spool *spool, uint64 offset);

#endif
