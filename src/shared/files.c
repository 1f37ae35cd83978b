#include "postgres.h"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include "common/hashfn.h"
#include "storage/fd.h"
#include "storage/pg_shmem.h"
#include "utils/timestamp.h"

#if PG_VERSION_NUM >= 170000
#include "common/file_utils.h"
#endif

#include "build_id.h"
#include "files.h"

#define TEMPORARY_FILES "base/" PG_TEMP_FILES_DIR
#define FOLDER TEMPORARY_FILES "/" PG_TEMP_FILE_PREFIX ".kdsp"
#define UNFINISHED ".part"

/*
 * Tells apart builds, whose images differ, and runs of the server. A crash need not remove
 * temporary files, and after one the place of a value that was lost can name another. The start
 * time outlives a crash, but the handle of the dynamic shared memory is drawn anew.
 */
static const char *era(void) {
    static char text[17];

    if (text[0] == '\0') {
        const int64 run[] = {PgStartTime, ((const PGShmemHeader *)UsedShmemSegAddr)->dsm_control};
        const uint64 build = hash_bytes_extended((const uint8 *)build_id, (int)strlen(build_id), 0);

        snprintf(text, sizeof(text), "%016llx",
                 (unsigned long long)hash_bytes_extended((const uint8 *)run, sizeof(run), build));
    }
    return text;
}

char *shared_path(const ValuePlace *place, FileKind kind) {
    return psprintf(FOLDER "/%u-%u-%u-%u-%u-%u-%u-%u-%s%s", place->database, place->toast_table,
                    place->value_id, place->bytes, place->relfilenode, place->xmin, place->block,
                    place->offset, era(),
                    kind == FILE_IMAGE        ? ""
                    : kind == FILE_UNFINISHED ? UNFINISHED
                                              : ".needs");
}

const char *shared_folder(void) {
    /* If either fails, so does making a file there. */
    (void)MakePGDirectory(TEMPORARY_FILES);
    (void)MakePGDirectory(FOLDER);
    return FOLDER;
}

TimestampTz last_use_of(const struct stat *status) {
#ifdef __APPLE__
    const struct timespec time = status->st_mtimespec;
#else
    const struct timespec time = status->st_mtim;
#endif
    return time_t_to_timestamptz(time.tv_sec) + time.tv_nsec / 1000;
}

/* NULL if it is none of ours, or gone. */
static SharedFile *describe(const char *name) {
    SharedFile *file = palloc0(sizeof(SharedFile));
    ValuePlace *place = &file->place;
    struct stat status;
    int length = 0;

    file->path = psprintf(FOLDER "/%s", name);
    (void)sscanf(name, "%u-%u-%u-%u-%u-%u-%u-%u-%n", &place->database, &place->toast_table,
                 &place->value_id, &place->bytes, &place->relfilenode, &place->xmin, &place->block,
                 &place->offset, &length);
    if (length == 0 || stat(file->path, &status) != 0)
        return NULL;

    const char *suffix = strchr(name, '.');
    file->kind = suffix == NULL                    ? FILE_IMAGE
                 : strcmp(suffix, UNFINISHED) == 0 ? FILE_UNFINISHED
                                                   : FILE_REFUSAL;
    file->is_current = strncmp(name + length, era(), strlen(era())) == 0;
    file->size = file->kind == FILE_REFUSAL ? 0 : status.st_size;
    file->last_used = last_use_of(&status);
    return file;
}

static int compare_last_use(const ListCell *a, const ListCell *b) {
    return timestamp_cmp_internal(((const SharedFile *)lfirst(a))->last_used,
                                  ((const SharedFile *)lfirst(b))->last_used);
}

List *list_shared_files(void) {
    DIR *folder = AllocateDir(FOLDER);
    List *files = NIL;

    if (folder == NULL)
        return NIL;
    for (const struct dirent *entry; (entry = ReadDirExtended(folder, FOLDER, LOG)) != NULL;) {
        SharedFile *file = describe(entry->d_name);

        if (file != NULL)
            files = lappend(files, file);
    }
    FreeDir(folder);
    list_sort(files, compare_last_use);
    return files;
}

static void close_file(int file) {
    const int saved = errno;

    close(file);
    ReleaseExternalFD();
    errno = saved;
}

static int open_file(const char *path, int flags) {
    if (!AcquireExternalFD())
        return -1;

    const int file = BasicOpenFile(path, flags | O_RDWR | O_CLOEXEC);
    if (file < 0)
        ReleaseExternalFD();
    return file;
}

int lock_file(const char *path, int flags, int lock, struct stat *status) {
    const int file = open_file(path, flags);
    struct stat named;

    if (file < 0)
        return -1;
    if (flock(file, lock | LOCK_NB) != 0) {
        close_file(file);
        return -1;
    }
    /* It may have been evicted or renamed since it was opened. */
    if (fstat(file, status) == 0 && stat(path, &named) == 0 && named.st_ino == status->st_ino)
        return file;
    unlock_file(file);
    errno = EWOULDBLOCK;
    return -1;
}

/* A mapping would keep the lock beyond close(). Letting go before looking leaves no gap in which
 * neither this process nor an evicting one truncates the file. */
void unlock_file(int file) {
    struct stat status;

    (void)flock(file, LOCK_UN);
    if (fstat(file, &status) == 0 && status.st_nlink == 0 && flock(file, LOCK_EX | LOCK_NB) == 0) {
        const int ignored pg_attribute_unused() = ftruncate(file, 0);
        (void)flock(file, LOCK_UN);
    }
    close_file(file);
}

bool evict_file(const char *path, FileKind kind) {
    struct stat status;
    const int file =
        kind == FILE_UNFINISHED ? lock_file(path, 0, LOCK_EX, &status) : open_file(path, 0);

    if (file < 0)
        return errno == ENOENT;

    const bool is_gone = unlink(path) == 0 || errno == ENOENT;
    unlock_file(file);
    return is_gone;
}
