#include "postgres.h"

#include <sys/file.h>
#include <sys/mman.h>

#include "miscadmin.h"
#include "pgstat.h"
#include "storage/latch.h"
#include "utils/memutils.h"
#include "utils/timestamp.h"

#include "../pg/host.h"
#include "builder.h"
#include "files.h"
#include "image.h"
#include "kdsp/core_images.h"
#include "space.h"

enum {
    POLL_MS = 5,
    STAMP_INTERVAL_MS =
        5,          /* Stamping a file at every use would have busy processes queue for it. */
    MOST_BUILDS = 3 /* in one attempt, if others evict the file before it can be used */
};

struct SharedImage {
    void *address;
    size_t size;
    ino_t inode; /* which no other file gets while it is mapped */
    int file;    /* locked while it is in use, and else -1 */
    char path[FLEXIBLE_ARRAY_MEMBER];
};

static bool sweep_is_due = false;

/* A graph's first use in each minute brings on a sweep. */
static void note_use(int file, const struct stat *status) {
    const TimestampTz last = last_use_of(status);
    const TimestampTz now = GetCurrentTimestamp();
    struct timespec times[2];

    if (now >= last && now - last < (int64)STAMP_INTERVAL_MS * 1000)
        return;
    sweep_is_due |= now / USECS_PER_MINUTE != last / USECS_PER_MINUTE;
    clock_gettime(CLOCK_REALTIME, &times[0]);
    times[1] = times[0];
    (void)futimens(file, times);
}

void tend_images(void) {
    if (!sweep_is_due)
        return;
    sweep_is_due = false;
    sweep_shared_files();
}

/* Takes over a locked file. Returns an errno, which is EWOULDBLOCK if it has evicted a damaged one.
 */
static int open_image(const char *path, int file, const struct stat *status,
                      Attachment *attachment) {
    const size_t size = (size_t)status->st_size;
    SharedImage *image = MemoryContextAllocExtended(
        TopMemoryContext, offsetof(SharedImage, path) + strlen(path) + 1, MCXT_ALLOC_NO_OOM);
    void *address =
        image != NULL ? mmap(NULL, Max(size, 1), PROT_READ, MAP_SHARED, file, 0) : MAP_FAILED;

    if (address == MAP_FAILED) {
        if (image != NULL)
            pfree(image);
        unlock_file(file);
        return ENOMEM;
    }
    *image = (SharedImage){address, size, status->st_ino, file};
    memcpy(image->path, path, strlen(path) + 1);

    const KdspCode code = kdsp_core_open_image(address, size, &attachment->graph);
    if (code == KDSP_OK) {
        note_use(file, status);
        attachment->image = image;
        return 0;
    }
    detach_image(image);
    if (code != KDSP_DAMAGED)
        host_check(code);
    return evict_file(path, FILE_IMAGE) ? EWOULDBLOCK : errno;
}

Attachment attach_image(const ValuePlace *place, struct varlena *value) {
    const char *path = shared_path(place, FILE_IMAGE);
    Attachment attachment = {.failure = EDQUOT};

    sweep_is_due |= shared_limit() == 0;
    for (int builds = 0; shared_limit() > 0;) {
        struct stat status;
        const int file = lock_file(path, 0, LOCK_SH, &status);

        attachment.failure = file >= 0 ? open_image(path, file, &status, &attachment) : errno;
        if (attachment.failure == ENOENT) {
            attachment.failure = builds < MOST_BUILDS ? build_shared_file(place, value) : EDQUOT;
            if (attachment.failure == 0) {
                ereport(DEBUG1, errmsg_internal("kdsp: built shared graph %s", path));
                attachment.has_built = true;
                builds++;
                continue;
            }
        }
        if (attachment.failure != EWOULDBLOCK)
            break;
        /* PostgreSQL's own locks would not do: the workers of one query share those. */
        (void)WaitLatch(MyLatch, WL_LATCH_SET | WL_TIMEOUT | WL_EXIT_ON_PM_DEATH, POLL_MS,
                        PG_WAIT_EXTENSION);
        ResetLatch(MyLatch);
        CHECK_FOR_INTERRUPTS();
    }
    return attachment;
}

bool resume_image(SharedImage *image) {
    struct stat status;

    if (shared_limit() == 0)
        return false;
    image->file = lock_file(image->path, 0, LOCK_SH, &status);
    if (image->file < 0 || status.st_ino != image->inode || (size_t)status.st_size != image->size)
        return false;
    note_use(image->file, &status);
    return true;
}

void pause_image(SharedImage *image) {
    if (image->file >= 0)
        unlock_file(image->file);
    image->file = -1;
}

void detach_image(SharedImage *image) {
    munmap(image->address, Max(image->size, 1));
    pause_image(image);
    pfree(image);
}
