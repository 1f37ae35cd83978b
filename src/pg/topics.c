#include "postgres.h"

#include "access/xact.h"
#include "miscadmin.h"
#include "storage/lock.h"
#include "storage/proc.h"
#include "utils/portal.h"

#include "topics.h"

/* SQL's own advisory locks have 1 or 2 here, so none of them conflicts. */
enum { LOCK_CLASS = 0x6b64 };

/* When the client's message came under which each was closed. */
static TimestampTz closed_in[TOPICS];

bool topic_is_open(Topic topic) {
    return closed_in[topic] != GetCurrentStatementStartTimestamp();
}

static void reopen(void *when) {
    *(TimestampTz *)when = 0;
}

/* One message can hold several statements, each of which runs in a new unnamed portal. */
static void reopen_after_statement(Topic topic) {
    Portal portal = GetPortalByName("");

    if (portal == NULL || portal->status != PORTAL_ACTIVE)
        return;

    MemoryContextCallback *callback = MemoryContextAlloc(portal->portalContext, sizeof(*callback));
    *callback = (MemoryContextCallback){.func = reopen, .arg = &closed_in[topic]};
    MemoryContextRegisterResetCallback(portal->portalContext, callback);
}

/* A lock is all that the processes of a parallel query can show each other. Nobody waits for it. */
static bool is_first_in_group(Topic topic) {
    LOCKTAG tag;
    int others = 0;

    if (!IsInParallelMode() || MyProc->lockGroupLeader == NULL)
        return true;
    SET_LOCKTAG_ADVISORY(tag, MyDatabaseId, MyProc->lockGroupLeader->pid, topic, LOCK_CLASS);
    LockAcquire(&tag, AccessShareLock, false, true);
    GetLockConflicts(&tag, AccessExclusiveLock, &others);
    return others == 0;
}

bool claim_topic(Topic topic) {
    if (!topic_is_open(topic))
        return false;
    closed_in[topic] = GetCurrentStatementStartTimestamp();
    reopen_after_statement(topic);
    return is_first_in_group(topic);
}
