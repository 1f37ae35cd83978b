#include "postgres.h"

#include "common/hashfn.h"
#include "lib/ilist.h"
#include "utils/memutils.h"

#include "../shared/image.h"
#include "cache.h"
#include "kdsp/core_images.h"
#include "settings.h"

/* Lookups walk the list, so many tiny graphs must not make it long. */
enum { MAX_IDLE_ENTRIES = 256 };

/* What an idle process keeps of the search state for all its shared graphs. */
static const size_t idle_search_bytes = (size_t)36 << 20;

struct CacheEntry {
    dlist_node node;
    KdspGraph *graph;   /* NULL once evicted: then only holders know the entry */
    SharedImage *image; /* or NULL */
    KeyKind kind;
    void *key;
    size_t key_size;
    uint64 identity;
    int holders;
};

static dlist_head entries = DLIST_STATIC_INIT(entries); /* most recently used first */
static size_t key_bytes = 0;
static const KdspGraph *being_searched = NULL;

static bool is_stored(KeyKind kind) {
    return kind == KEY_TOAST || kind == KEY_TEMPORARY || kind == KEY_BYTES;
}

static void evict(CacheEntry *entry) {
    if (entry->graph != NULL) {
        dlist_delete(&entry->node);
        kdsp_core_free(entry->graph);
        entry->graph = NULL;
        if (entry->image != NULL)
            detach_image(entry->image);
        pfree(entry->key);
        key_bytes -= entry->key_size;
    }
    if (entry->holders == 0)
        pfree(entry);
}

/* Keeps the most recent idle graphs that fit kdsp.graph_cache_limit. */
static void trim(void) {
    size_t room = (size_t)settings.graph_cache_limit_kb * 1024;
    size_t search_room = idle_search_bytes;
    int kept = 0;
    dlist_mutable_iter iterator;

    dlist_foreach_modify(iterator, &entries) {
        CacheEntry *entry = dlist_container(CacheEntry, node, iterator.cur);
        if (entry->holders > 0)
            continue;
        if (entry->image != NULL) {
            kdsp_core_rest(entry->graph, Min(search_room, room));
            search_room -= Min(search_room, kdsp_core_info(entry->graph).memory_bytes);
        }

        size_t size = kdsp_core_info(entry->graph).memory_bytes + entry->key_size;
        if (size <= room && kept < MAX_IDLE_ENTRIES) {
            room -= size;
            kept++;
        } else {
            evict(entry);
        }
    }
}

/* Also runs while a transaction aborts, so it must not fail. */
static void let_go(void *argument) {
    Holder *holder = argument;
    CacheEntry *entry = holder->entry;

    holder->entry = NULL;
    if (entry == NULL || --entry->holders > 0)
        return;
    if (entry->graph == NULL || !is_stored(entry->kind))
        evict(entry);
    else if (entry->image != NULL)
        pause_image(entry->image);
    trim();
}

void cache_init_holder(Holder *holder, MemoryContext context) {
    *holder = (Holder){.on_reset = {.func = let_go, .arg = holder}};
    MemoryContextRegisterResetCallback(context, &holder->on_reset);
}

KdspGraph *cache_held(const Holder *holder) {
    return holder->entry != NULL ? holder->entry->graph : NULL;
}

uint64 cache_identity(const Holder *holder) {
    return holder->entry->identity;
}

bool cache_is_shared(const Holder *holder) {
    return holder->entry->image != NULL;
}

void cache_discard(Holder *holder) {
    if (holder->entry != NULL)
        evict(holder->entry);
    let_go(holder);
}

static bool has_key(const CacheEntry *entry, CacheKey key) {
    return is_same_key((CacheKey){entry->kind, entry->key, entry->key_size}, key);
}

static CacheEntry *look_up(const Holder *holder, CacheKey key) {
    dlist_iter iterator;

    if (!is_stored(key.kind))
        return cache_held(holder) != NULL && has_key(holder->entry, key) ? holder->entry : NULL;

    dlist_foreach(iterator, &entries) {
        CacheEntry *entry = dlist_container(CacheEntry, node, iterator.cur);
        if (has_key(entry, key))
            return entry;
    }
    return NULL;
}

KdspGraph *cache_find(Holder *holder, CacheKey key) {
    CacheEntry *entry = look_up(holder, key);

    if (entry != NULL && entry->image != NULL && entry->holders == 0 &&
        !resume_image(entry->image)) {
        evict(entry);
        entry = NULL;
    }
    if (entry != NULL) {
        entry->holders++;
        dlist_move_head(&entries, &entry->node);
    }
    let_go(holder);
    holder->entry = entry;
    return cache_held(holder);
}

void cache_add(Holder *holder, CacheKey key, KdspGraph *graph, SharedImage *image) {
    CacheEntry *entry =
        MemoryContextAllocExtended(TopMemoryContext, sizeof(CacheEntry), MCXT_ALLOC_NO_OOM);
    void *copy =
        MemoryContextAllocExtended(TopMemoryContext, key.size, MCXT_ALLOC_NO_OOM | MCXT_ALLOC_HUGE);

    if (entry == NULL || copy == NULL) {
        kdsp_core_free(graph);
        if (image != NULL)
            detach_image(image);
        if (entry != NULL)
            pfree(entry);
        if (copy != NULL)
            pfree(copy);
        ereport(ERROR, errcode(ERRCODE_OUT_OF_MEMORY), errmsg("out of memory"),
                errdetail("Failed while adding a graph to the cache."));
    }

    memcpy(copy, key.bytes, key.size);
    *entry = (CacheEntry){.graph = graph,
                          .image = image,
                          .kind = key.kind,
                          .key = copy,
                          .key_size = key.size,
                          .identity = hash_bytes_extended(copy, (int)key.size, 0),
                          .holders = 1};
    dlist_push_head(&entries, &entry->node);
    key_bytes += key.size;
    holder->entry = entry;
}

KdspGraph *cache_pin(KdspGraph *graph) {
    being_searched = graph;
    return graph;
}

KdspCode cache_unpin(KdspCode code) {
    being_searched = NULL;
    return code;
}

KdspCode cache_solve(KdspGraph *graph, const KdspQuery *query, KdspAnswer *answer) {
    return cache_unpin(kdsp_core_solve(cache_pin(graph), query, answer));
}

bool cache_evict_one(void) {
    dlist_iter iterator;

    dlist_reverse_foreach(iterator, &entries) {
        CacheEntry *entry = dlist_container(CacheEntry, node, iterator.cur);
        if (entry->graph != being_searched) {
            evict(entry);
            return true;
        }
    }
    return false;
}

size_t cache_key_bytes(void) {
    return key_bytes;
}
