/* It writes and never stores through a mapping, which a full disk would answer with SIGBUS. */
#include "postgres.h"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/mman.h>
#include <unistd.h>

#include "fmgr.h"
#include "miscadmin.h"
#include "storage/ipc.h"
#if PG_VERSION_NUM >= 160000
#include "varatt.h"
#endif

#include "../pg/host.h"
#include "builder.h"
#include "files.h"
#include "kdsp/core_images.h"
#include "space.h"

enum {
    CHUNK_BYTES = 2 << 20,   /* Writes that fill whole huge pages let the kernel use those. */
    LEAST_GRANT = 64 << 10,  /* Asking for room lists the folder. */
    SMALL_VALUE = 256 << 10, /* Loading one privately takes a few milliseconds. */
    MAX_MAPPINGS = 64        /* More than an image has arrays. */
};

typedef struct Mapping {
    void *address;
    size_t size;
} Mapping;

typedef struct Build {
    const char *path; /* of the unfinished file; NULL once that is renamed */
    int file;
    int64 size;
    int64 granted;
    int failure; /* an errno */
    int mapping_count;
    Mapping mappings[MAX_MAPPINGS];
    const char *next; /* what is being appended */
    int64 end;
} Build;

static void write_bytes(void *argument) {
    Build *build = argument;

    if (build->end > build->granted) {
        build->granted = Max(build->end, Min(build->size + LEAST_GRANT, shared_limit()));
        build->failure = make_shared_room(build->granted - build->size);
    }
    while (build->failure == 0 && build->size < build->end) {
        CHECK_FOR_INTERRUPTS();

        const ssize_t written =
            write(build->file, build->next,
                  Min(build->end - build->size, CHUNK_BYTES - build->size % CHUNK_BYTES));
        if (written > 0) {
            build->next += written;
            build->size += written;
        } else if (written == 0 || errno != EINTR) {
            build->failure = written == 0 || errno == EDQUOT ? ENOSPC : errno;
        }
    }
}

static bool append(void *context, const void *bytes, size_t size) {
    Build *build = context;

    build->next = bytes;
    build->end = build->size + (int64)size;
    return host_attempt(write_bytes, build) && build->failure == 0;
}

static bool map(void *context, size_t offset, size_t size, const void **address) {
    Build *build = context;
    const size_t before = offset % CHUNK_BYTES;
    void *start = build->mapping_count < MAX_MAPPINGS
                      ? mmap(NULL, before + size, PROT_READ, MAP_SHARED, build->file,
                             (off_t)(offset - before))
                      : MAP_FAILED;

    if (start == MAP_FAILED) {
        build->failure = ENOMEM;
        return false;
    }
    build->mappings[build->mapping_count++] = (Mapping){start, before + size};
    *address = (const char *)start + before;
    return true;
}

/* Also runs if the process is terminated. */
static void end_build(int code, Datum argument) {
    Build *build = (Build *)DatumGetPointer(argument);

    (void)code;
    for (int i = 0; i < build->mapping_count; i++)
        munmap(build->mappings[i].address, build->mappings[i].size);
    if (build->path != NULL)
        unlink(build->path);
    unlock_file(build->file);
}

static void write_image(Build *build, struct varlena *value) {
    struct varlena *whole = pg_detoast_datum(value);
    KdspHost *host = kdsp_core_host();

    /*
     * Every value has once been in memory under a kdsp.memory_limit, but for the points of its
     * lines. This takes less, and does not keep those.
     */
    host->memory_limit = Max(host->memory_limit, (size_t)Min((uint64)shared_limit(), SIZE_MAX));
    host->reclaim_memory = NULL;

    const KdspCode code =
        kdsp_core_write_image((const uint8_t *)VARDATA(whole), VARSIZE(whole) - VARHDRSZ,
                              (KdspImageFile){build, append, map});
    host_install();
    host_count_keys(); /* which sets the limit again */
    pfree(whole);
    if (code == KDSP_OVER_LIMIT)
        build->failure = EDQUOT;
    host_check(build->failure != 0 ? KDSP_OK : code);
}

static void note_refusal(const char *path, int64 bytes) {
    struct stat status;
    const int file = lock_file(path, O_CREAT, LOCK_SH, &status);

    if (file >= 0) {
        const int ignored pg_attribute_unused() = ftruncate(file, bytes);
        unlock_file(file);
    }
}

static void build_locked(Build *build, const ValuePlace *place, struct varlena *value) {
    const char *finished = shared_path(place, FILE_IMAGE);
    const char *refusal = shared_path(place, FILE_REFUSAL);
    struct stat status;

    if (access(finished, F_OK) == 0) {
        build->failure = EWOULDBLOCK;
        return;
    }
    sweep_shared_files();
    /* Finding out again that it is too large would evict all other graphs again. */
    if (stat(refusal, &status) == 0)
        build->failure = make_shared_room(status.st_size);
    else if (place->bytes > shared_limit())
        build->failure = EDQUOT;
    if (build->failure == 0 && ftruncate(build->file, 0) != 0)
        build->failure = errno;
    if (build->failure != 0)
        return;
    write_image(build, value);
    if (build->failure == EDQUOT || build->failure == ENOSPC)
        note_refusal(refusal, build->granted);
    if (build->failure != 0)
        return;
    /* Other builders may have been granted the same room. */
    (void)make_shared_room(0);
    (void)unlink(refusal);
    if (rename(build->path, finished) == 0)
        build->path = NULL;
    else
        build->failure = errno;
}

static void explain_building(void *argument) {
    (void)argument;
    if (geterrcode() == ERRCODE_QUERY_CANCELED)
        errcontext("building a shared graph, which one call of kdsp_graph_info() with no timeout "
                   "does for all");
}

int build_shared_file(const ValuePlace *place, struct varlena *value) {
    if (place->bytes < SMALL_VALUE && is_crowded())
        return EMLINK;

    Build *build = palloc0(sizeof(Build));
    struct stat status;

    (void)shared_folder();
    build->path = shared_path(place, FILE_UNFINISHED);
    build->file = lock_file(build->path, O_CREAT, LOCK_EX, &status);

    const int refused = build->file < 0 ? errno : 0;
    if (refused != 0) {
        pfree(unconstify(char *, build->path));
        pfree(build);
        return refused;
    }

    ErrorContextCallback context = {error_context_stack, explain_building, NULL};
    error_context_stack = &context;
    PG_ENSURE_ERROR_CLEANUP(end_build, PointerGetDatum(build));
    { build_locked(build, place, value); }
    PG_END_ENSURE_ERROR_CLEANUP(end_build, PointerGetDatum(build));
    error_context_stack = context.previous;
    end_build(0, PointerGetDatum(build));
    return build->failure;
}
