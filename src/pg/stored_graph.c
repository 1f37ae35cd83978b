#include "postgres.h"

#include "fmgr.h"
#include "utils/timestamp.h"
#if PG_VERSION_NUM >= 160000
#include "varatt.h"
#endif

#include "../shared/image.h"
#include "host.h"
#include "keys.h"
#include "settings.h"
#include "stored_graph.h"
#include "topics.h"

enum {
    LOADS_REMEMBERED = 32,
    TOO_MANY_LOADS = 3 /* Once more can be bad luck. */
};

#define RAISE_SHARED_LIMIT "have a superuser raise kdsp.shared_graph_limit"

typedef struct Obstacle {
    const char *cause;
    const char *remedy;
} Obstacle;

/* `failure` is an Attachment's. */
static Obstacle obstacle_to_sharing(KeyKind kind, int failure) {
    if (kind == KEY_BYTES)
        return (Obstacle){"the value is in memory, or too small to lie in a TOAST table",
                          "pass it as a sub-select or a column of a table"};
    if (kind == KEY_TEMPORARY)
        return (Obstacle){"the value is in a temporary table", "keep it in another table"};
    if (failure == EDQUOT)
        return (Obstacle){"it does not fit kdsp.shared_graph_limit", RAISE_SHARED_LIMIT};
    if (failure == EMLINK)
        return (Obstacle){"it is small, and many graphs are shared already", "use fewer graphs"};
    return (Obstacle){psprintf("its file under base/pgsql_tmp fails: %s", strerror(failure)),
                      failure == ENOSPC ? "make room on that disk" : "let the server write there"};
}

/* Notes a load of the holder's graph. */
static bool is_loaded_too_often(const Holder *holder) {
    static struct Load {
        uint64 graph;
        TimestampTz time;
    } loads[LOADS_REMEMBERED];
    static unsigned next = 0;
    const struct Load load = {cache_identity(holder), GetCurrentTimestamp()};
    int count = 0;

    loads[next++ % LOADS_REMEMBERED] = load;
    for (int i = 0; i < LOADS_REMEMBERED; i++)
        count += loads[i].graph == load.graph && load.time - loads[i].time < USECS_PER_HOUR;
    return count >= TOO_MANY_LOADS;
}

static void warn_of_reloading(const char *detail, const char *hint) {
    if (claim_topic(TOPIC_RELOADING))
        ereport(WARNING, errmsg("this stored graph is loaded again by every statement"),
                errdetail_internal("%s", detail), errhint("%s", hint));
}

static void explain_private_load(void *obstacle) {
    errcontext("loading a private copy of a stored graph, because %s",
               ((const Obstacle *)obstacle)->cause);
}

static void load_privately(Holder *holder, CacheKey key, struct varlena *value, Obstacle obstacle) {
    struct varlena *fetched = key.kind != KEY_BYTES ? pg_detoast_datum(value) : NULL;
    KdspGraph *graph = NULL;

    host_count_keys();
    const KdspCode code = fetched != NULL ? kdsp_core_load((const uint8_t *)VARDATA(fetched),
                                                           VARSIZE(fetched) - VARHDRSZ, &graph)
                                          : kdsp_core_load(key.bytes, key.size, &graph);
    ErrorContextCallback context = {error_context_stack, explain_private_load, &obstacle};
    if (code == KDSP_OVER_LIMIT)
        error_context_stack = &context;
    host_check(code);
    error_context_stack = context.previous;
    cache_add(holder, key, graph, NULL);
    if (fetched != NULL)
        pfree(fetched);

    const size_t size = kdsp_core_info(graph).memory_bytes + key.size;
    if (size > (size_t)settings.graph_cache_limit_kb * 1024 || is_loaded_too_often(holder))
        warn_of_reloading(
            psprintf(
                "It is not shared, because %s. A private copy takes %zuMB and its search state, "
                "which kdsp.graph_cache_limit has no room for.",
                obstacle.cause, (size >> 20) + 1),
            psprintf("Raise kdsp.graph_cache_limit, or %s.", obstacle.remedy));
}

/* A private copy is given up for a shared one if a later attempt succeeds. */
static TimestampTz next_attempt = 0;
static int failed_limit_kb = 0;

static void put_off_sharing(TimestampTz began) {
    const TimestampTz now = GetCurrentTimestamp();

    next_attempt = now + Max(10 * USECS_PER_SEC, 100 * (now - began));
    failed_limit_kb = settings.shared_graph_limit_kb;
}

static bool may_share_now(void) {
    return failed_limit_kb != settings.shared_graph_limit_kb ||
           GetCurrentTimestamp() > next_attempt;
}

static void load(Holder *holder, CacheKey key, struct varlena *value) {
    const TimestampTz began = GetCurrentTimestamp();
    const Attachment shared =
        key.kind == KEY_TOAST ? attach_image(key.bytes, value) : (Attachment){0};

    if (shared.image == NULL) {
        put_off_sharing(began);
        if (cache_find(holder, key) == NULL)
            load_privately(holder, key, value, obstacle_to_sharing(key.kind, shared.failure));
        return;
    }
    cache_discard(holder);
    cache_add(holder, key, shared.graph, shared.image);
    if (shared.has_built && is_loaded_too_often(holder))
        warn_of_reloading("Other shared graphs keep evicting it.",
                          "Make room on the disk of base/pgsql_tmp, or " RAISE_SHARED_LIMIT ".");
}

KdspGraph *hold_stored_graph(Holder *holder, struct varlena *value) {
    const CacheKey key = stored_graph_key(value);

    if (cache_find(holder, key) == NULL ||
        (key.kind == KEY_TOAST && !cache_is_shared(holder) && may_share_now())) {
        load(holder, key, value);
        host_count_keys();
    }
    tend_images();
    return cache_held(holder);
}
