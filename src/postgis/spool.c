/* A tuplestore cannot seek, and a BufFile makes a system call for every 8 kB. */
#include "postgres.h"

#include "commands/tablespace.h"
#include "miscadmin.h"
#include "storage/fd.h"
#include "utils/memutils.h"
#include "utils/wait_event.h"

#include "spool.h"

enum { WINDOW_BYTES = 32 * 1024 };

struct Spool {
    File file; /* holds the first records, if there are too many */
    int64 file_size;
    char *tail; /* the records after those */
    int tail_size;
    int tail_capacity;
    int64 window_offset; /* the part of the file that was read last */
    int window_size;
    char window[WINDOW_BYTES];
};

Spool *spool_create(void) {
    Spool *spool = palloc0(sizeof(Spool));

    spool->file = -1;
    spool->tail_capacity = WINDOW_BYTES;
    spool->tail = palloc(spool->tail_capacity);
    return spool;
}

/* A short transfer sets no error number. */
static void check_transfer(const Spool *spool, int64 done, int size, const char *verb) {
    if (done == size)
        return;
    if (errno == 0)
        errno = EIO;
    ereport(ERROR, errcode_for_file_access(),
            errmsg("could not %s temporary file \"%s\": %m", verb, FilePathName(spool->file)));
}

static void write_tail(Spool *spool) {
    if (spool->file < 0) {
        PrepareTempTablespaces();
        spool->file = OpenTemporaryFile(false);
    }
    errno = 0;
    check_transfer(spool,
                   FileWrite(spool->file, spool->tail, spool->tail_size, spool->file_size,
                             WAIT_EVENT_BUFFILE_WRITE),
                   spool->tail_size, "write");
    spool->file_size += spool->tail_size;
    spool->tail_size = 0;
}

static void make_room(Spool *spool, int size) {
    const int64 limit = Min((int64)work_mem * 1024, (int64)MaxAllocSize);

    if (spool->tail_size > 0 && (int64)spool->tail_size + size > limit)
        write_tail(spool);

    const int64 needed = (int64)spool->tail_size + size;
    if (needed > spool->tail_capacity) {
        spool->tail_capacity = (int)Max(needed, Min(2 * needed, limit));
        spool->tail = repalloc(spool->tail, spool->tail_capacity);
    }
}

int64 spool_append(Spool *spool, const void *record, int size) {
    if (size > spool->tail_capacity - spool->tail_size)
        make_room(spool, size);

    int64 offset = spool->file_size + spool->tail_size;
    memcpy(spool->tail + spool->tail_size, record, size);
    spool->tail_size += size;
    return offset;
}

static void read_file(Spool *spool, int64 offset, char *bytes, int size) {
    errno = 0;
    check_transfer(spool, FileRead(spool->file, bytes, size, offset, WAIT_EVENT_BUFFILE_READ), size,
                   "read");
}

void spool_read(Spool *spool, int64 offset, void *record, int size) {
    if (offset >= spool->file_size) {
        memcpy(record, spool->tail + (offset - spool->file_size), size);
    } else if (size > WINDOW_BYTES) {
        read_file(spool, offset, record, size);
    } else {
        if (offset < spool->window_offset ||
            offset + size > spool->window_offset + spool->window_size) {
            spool->window_offset = offset;
            spool->window_size = (int)Min(WINDOW_BYTES, spool->file_size - offset);
            read_file(spool, offset, spool->window, spool->window_size);
        }
        memcpy(record, spool->window + (offset - spool->window_offset), size);
    }
}

void spool_free(Spool *spool) {
    if (spool->file >= 0)
        FileClose(spool->file);
    pfree(spool->tail);
    pfree(spool);
}
