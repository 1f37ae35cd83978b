/* Not a BufFile: closing one writes, and so could fail in the callback that ends a spool. */
#include "postgres.h"

#include "commands/tablespace.h"
#include "lib/stringinfo.h"
#include "miscadmin.h"
#include "pgstat.h"
#include "storage/fd.h"
#include "utils/memutils.h"
#include "utils/resowner.h"

#include "spool.h"

/* Each value comes after its size. */
struct Spool {
    File file; /* the first values; 0 if there are none, or its owner has closed it */
    uint64 file_size;
    ResourceOwner owner; /* of the file */
    StringInfoData tail; /* the others */
    MemoryContextCallback on_reset;
};

/* An abort may release the file's owner before it ends the spool's context, or after. */
static void forget_file(ResourceReleasePhase phase, bool is_commit, bool is_top, void *argument) {
    Spool *spool = argument;

    (void)is_commit;
    (void)is_top;
    if (phase == RESOURCE_RELEASE_AFTER_LOCKS && CurrentResourceOwner == spool->owner)
        spool->file = 0;
}

static void close_file(void *argument) {
    Spool *spool = argument;

    UnregisterResourceReleaseCallback(forget_file, spool);
    if (spool->file > 0)
        FileClose(spool->file);
}

Spool *spool_create(void) {
    Spool *spool = palloc0(sizeof(Spool));

    initStringInfo(&spool->tail);
    return spool;
}

uint64 spool_size(const Spool *spool) {
    return spool->file_size + spool->tail.len;
}

static void open_file(Spool *spool) {
    spool->on_reset = (MemoryContextCallback){.func = close_file, .arg = spool};
    MemoryContextRegisterResetCallback(GetMemoryChunkContext(spool), &spool->on_reset);
    RegisterResourceReleaseCallback(forget_file, spool);
    spool->owner = CurrentResourceOwner;
    PrepareTempTablespaces();
    spool->file = OpenTemporaryFile(false);
}

static void write_to_file(Spool *spool, const void *bytes, int size) {
    if (spool->owner == NULL)
        open_file(spool);
    if (spool->file == 0 || FileWrite(spool->file, (char *)bytes, size, (off_t)spool->file_size,
                                      WAIT_EVENT_BUFFILE_WRITE) != size)
        ereport(ERROR, errcode_for_file_access(), errmsg("could not write to temporary file: %m"));
    spool->file_size += size;
}

uint64 spool_append(Spool *spool, const void *value, uint32 size) {
    const uint64 offset = spool_size(spool);

    appendBinaryStringInfo(&spool->tail, (const char *)&size, sizeof(size));
    if ((uint64)spool->tail.len + size <= Min((uint64)work_mem * 1024, MaxAllocSize / 2)) {
        appendBinaryStringInfo(&spool->tail, value, (int)size);
    } else {
        write_to_file(spool, spool->tail.data, spool->tail.len);
        write_to_file(spool, value, (int)size);
        resetStringInfo(&spool->tail);
    }
    return offset;
}

static void read_bytes(Spool *spool, uint64 *offset, void *bytes, int size) {
    if (*offset >= spool->file_size)
        memcpy(bytes, spool->tail.data + (*offset - spool->file_size), size);
    else if (spool->file == 0 ||
             FileRead(spool->file, bytes, size, (off_t)*offset, WAIT_EVENT_BUFFILE_READ) != size)
        ereport(ERROR, errcode(ERRCODE_IO_ERROR), errmsg("could not read from temporary file"));
    *offset += size;
}

void *spool_read(Spool *spool, uint64 *offset, uint32 *size) {
    read_bytes(spool, offset, size, sizeof(*size));
    void *value = palloc(*size);
    read_bytes(spool, offset, value, (int)*size);
    return value;
}
