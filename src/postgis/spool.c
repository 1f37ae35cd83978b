#include "postgres.h"

#include "fmgr.h"
#include "lib/stringinfo.h"
#include "miscadmin.h"
#include "storage/buffile.h"
#include "utils/memutils.h"
#include "utils/resowner.h"
#if PG_VERSION_NUM >= 160000
#include "varatt.h"
#endif

#include "spool.h"

/* Each value comes after its size. */
struct Spool {
    StringInfoData head; /* the first values */
    BufFile *file;       /* the others; NULL if there are none, or its owner has closed it */
    ResourceOwner owner; /* of the file */
    uint64 size;
    bool is_sealed;
    MemoryContextCallback on_reset;
};

/* An abort may release the file's owner before it ends the spool's context, or after. */
static void forget_file(ResourceReleasePhase phase, bool is_commit, bool is_top, void *argument) {
    Spool *spool = argument;

    (void)is_commit;
    (void)is_top;
    if (phase == RESOURCE_RELEASE_AFTER_LOCKS && CurrentResourceOwner == spool->owner)
        spool->file = NULL;
}

/* Only an error ends a spool unsealed. Closing would write and could fail, so the owner does it. */
static void close_file(void *argument) {
    Spool *spool = argument;

    UnregisterResourceReleaseCallback(forget_file, spool);
    if (spool->file != NULL && spool->is_sealed)
        BufFileClose(spool->file);
}

Spool *spool_create(void) {
    Spool *spool = palloc0(sizeof(Spool));

    initStringInfo(&spool->head);
    return spool;
}

static void open_file(Spool *spool) {
    MemoryContext caller = MemoryContextSwitchTo(GetMemoryChunkContext(spool));

    spool->on_reset = (MemoryContextCallback){.func = close_file, .arg = spool};
    MemoryContextRegisterResetCallback(CurrentMemoryContext, &spool->on_reset);
    RegisterResourceReleaseCallback(forget_file, spool);
    spool->owner = CurrentResourceOwner;
    spool->file = BufFileCreateTemp(false);
    MemoryContextSwitchTo(caller);
}

static void write_bytes(Spool *spool, void *bytes, uint32 size) {
    if (spool->file != NULL)
        BufFileWrite(spool->file, bytes, size);
    else
        appendBinaryStringInfo(&spool->head, bytes, (int)size);
    spool->size += size;
}

uint64 spool_append(Spool *spool, struct varlena *value) {
    const uint64 offset = spool->size;
    uint32 size = VARSIZE_ANY(value);

    if (spool->file == NULL && offset + size > Min((uint64)work_mem * 1024, MaxAllocSize / 2))
        open_file(spool);
    write_bytes(spool, &size, sizeof(size));
    write_bytes(spool, value, size);
    return offset;
}

static void read_bytes(Spool *spool, uint64 offset, void *bytes, uint32 size) {
    if (offset < (uint64)spool->head.len)
        memcpy(bytes, spool->head.data + offset, size);
    else if (spool->file == NULL ||
             BufFileSeek(spool->file, 0, (off_t)(offset - spool->head.len), SEEK_SET) != 0 ||
             BufFileRead(spool->file, bytes, size) != size)
        ereport(ERROR, errcode(ERRCODE_IO_ERROR),
                errmsg("could not read a line back from its temporary file"));
}

void spool_seal(Spool *spool) {
    char byte = 0;

    if (spool->file != NULL) /* a read writes out what is buffered */
        read_bytes(spool, spool->head.len, &byte, sizeof(byte));
    spool->is_sealed = true;
}

struct varlena *spool_read(Spool *spool, uint64 offset) {
    uint32 size = 0;

    read_bytes(spool, offset, &size, sizeof(size));
    struct varlena *value = palloc(size);
    read_bytes(spool, offset + sizeof(size), value, size);
    return value;
}
