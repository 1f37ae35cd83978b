/*
 * The files of shared graphs: their names, their locks, and how they go.
 *
 * Each holds the image of one stored value (see core_images.h), is written once under another name,
 * and never changes. They lie in a folder among the temporary files, which a restart empties and
 * backups skip. A file's time of modification is that of its last use.
 *
 * A process holds a shared flock on a file while a statement of its own reads it, and a builder
 * holds an exclusive one. To evict a file is to unlink it. Whoever then is the last to let go
 * truncates it, which takes it from idle processes too: they keep their mapping, but look again
 * before they read.
 */
#ifndef KDSP_SHARED_FILES_H
#define KDSP_SHARED_FILES_H

#include <sys/stat.h>

#include "datatype/timestamp.h"
#include "nodes/pg_list.h"

#include "../pg/keys.h"

typedef enum FileKind {
    FILE_IMAGE,
    FILE_UNFINISHED,
    FILE_REFUSAL /* is one hole, as long as the room that a build asked for in vain */
} FileKind;

typedef struct SharedFile {
    char *path;
    FileKind kind;
    ValuePlace place;
    bool is_current; /* made by this build of kdsp, since the server last started */
    int64 size;
    TimestampTz last_used;
} SharedFile;

/* Of this process's file for a value. */
char *shared_path(const ValuePlace *place, FileKind kind);

/* Makes the folder if need be. Returns its path. */
const char *shared_folder(void);

/* All SharedFiles, the least recently used first. */
List *list_shared_files(void);

TimestampTz last_use_of(const struct stat *status);

/*
 * These three raise no error. The first opens a file and takes a LOCK_SH or LOCK_EX on it. Failing
 * that it returns -1 and sets errno: to EWOULDBLOCK if it is worth trying again.
 */
int lock_file(const char *path, int flags, int lock, struct stat *status);
void unlock_file(int file);
/* Spares an unfinished file whose builder lives. Returns whether it is gone. */
bool evict_file(const char *path, FileKind kind);

#endif
