#include "postgres.h"

#include <sys/statvfs.h>

#include "access/xlog.h"
#include "miscadmin.h"
#include "utils/syscache.h"
#include "utils/timestamp.h"

#include "../pg/settings.h"
#include "files.h"
#include "space.h"

/* Every build lists them all. */
enum { MAX_FILES = 1024, MANY_FILES = 128 };

/* Older snapshots, and connections with an older library, mostly stop asking within this time. */
static const int64 grace = USECS_PER_MINUTE;
/* Whether a value is gone can be seen only from its own database. */
static const int64 longest_idle = USECS_PER_DAY;

int64 shared_limit(void) {
    return (int64)settings.shared_graph_limit_kb * 1024;
}

/* A full disk can stop the server, so this leaves it max_wal_size, or a tenth of a small disk. */
static int64 spare_disk_bytes(void) {
    struct statvfs disk;

    if (statvfs(shared_folder(), &disk) != 0)
        return 0;
    return (int64)(disk.f_bavail * disk.f_frsize) -
           Min((int64)max_wal_size_mb << 20, (int64)(disk.f_blocks / 10 * disk.f_frsize));
}

static int make_room_among(List *files, int64 bytes) {
    int64 over_limit = bytes - shared_limit();
    int64 evictable = 0;
    int count = list_length(files);
    ListCell *cell = NULL;

    foreach (cell, files) {
        const SharedFile *file = lfirst(cell);

        over_limit += file->size;
        evictable += file->kind == FILE_IMAGE ? file->size : 0;
    }
    int64 excess = bytes > 0 ? Max(over_limit, bytes - spare_disk_bytes()) : over_limit;
    if (bytes > 0 && excess > evictable)
        return over_limit > evictable ? EDQUOT : ENOSPC;

    foreach (cell, files) {
        const SharedFile *file = lfirst(cell);

        if ((count > MAX_FILES || (excess > 0 && file->kind == FILE_IMAGE)) &&
            evict_file(file->path, file->kind)) {
            excess -= file->size;
            count--;
        }
    }
    return 0;
}

int make_shared_room(int64 bytes) {
    return make_room_among(list_shared_files(), bytes);
}

bool is_crowded(void) {
    static TimestampTz until = 0;
    const TimestampTz now = GetCurrentTimestamp();

    if (now >= until && list_length(list_shared_files()) >= MANY_FILES) {
        sweep_shared_files();
        until = now + USECS_PER_SEC;
    }
    return now < until;
}

static bool is_stale(const SharedFile *file, TimestampTz now) {
    const int64 idle = now - file->last_used;

    if (file->kind == FILE_UNFINISHED || idle > longest_idle ||
        !SearchSysCacheExists1(DATABASEOID, ObjectIdGetDatum(file->place.database)))
        return true;
    return idle > grace && (!file->is_current ||
                            (file->place.database == MyDatabaseId && value_is_gone(&file->place)));
}

void sweep_shared_files(void) {
    const TimestampTz now = GetCurrentTimestamp();
    List *files = list_shared_files();
    ListCell *cell = NULL;

    foreach (cell, files) {
        const SharedFile *file = lfirst(cell);

        CHECK_FOR_INTERRUPTS();
        if (is_stale(file, now) && evict_file(file->path, file->kind))
            files = foreach_delete_current(files, cell);
    }
    if (settings.shared_graph_limit_is_for_all)
        (void)make_room_among(files, 0);
}
