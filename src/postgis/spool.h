/* Bytes that are appended, and read back from anywhere. Beyond work_mem they go to disk. */
#ifndef KDSP_POSTGIS_SPOOL_H
#define KDSP_POSTGIS_SPOOL_H

typedef struct Spool Spool;

/* An empty spool in the current memory context. An error cleans it up. */
Spool *spool_create(void);

/* Adds a record and returns its offset. */
int64 spool_append(Spool *spool, const void *record, int size);

/* Copies out a record that was appended. */
void spool_read(Spool *spool, int64 offset, void *record, int size);

void spool_free(Spool *spool);

#endif
