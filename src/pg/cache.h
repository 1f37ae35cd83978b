/*
 * The owner of every graph that queries run on. A graph is filed under a key, and a place in a
 * statement holds the entry that it used last. A graph from Edges SQL ends when its holder lets go.
 * A stored graph stays for later statements, within kdsp.graph_cache_limit. One that is shared is
 * in use while it is held, and takes memory only for its search state.
 *
 * Under kdsp.memory_limit any graph but the one being searched can be evicted, held or not. So a
 * graph pointer is good only until the core next allocates for another graph.
 */
#ifndef KDSP_PG_CACHE_H
#define KDSP_PG_CACHE_H

#include "kdsp/core.h"

typedef enum KeyKind {
    KEY_NONE,      /* never found again */
    KEY_EDGES_SQL, /* a query with all that its rows depend on; found by its holder only */
    KEY_TOAST,     /* where a stored graph lies on disk */
    KEY_TEMPORARY, /* the same in a temporary table */
    KEY_BYTES      /* all of a stored graph */
} KeyKind;

typedef struct CacheKey {
    KeyKind kind;
    const void *bytes;
    size_t size;
} CacheKey;

static inline bool is_same_key(CacheKey a, CacheKey b) {
    return a.kind == b.kind && a.size == b.size && memcmp(a.bytes, b.bytes, a.size) == 0;
}

typedef struct CacheEntry CacheEntry;
typedef struct SharedImage SharedImage;

typedef struct Holder {
    CacheEntry *entry;
    MemoryContextCallback on_reset;
} Holder;

/* Makes an empty holder, which must live in this context, let go when the context ends. */
void cache_init_holder(Holder *holder, MemoryContext context);

/* The holder's graph, or NULL if it has none or has lost it. */
KdspGraph *cache_held(const Holder *holder);

/* Of the holder's graph: a hash of its key, and whether it reads an image. */
uint64 cache_identity(const Holder *holder);
bool cache_is_shared(const Holder *holder);

/* Frees that graph, if there is one, and lets go. Raises no error. */
void cache_discard(Holder *holder);

/* Finds and holds the graph with this key. Failing that, lets go and returns NULL. */
KdspGraph *cache_find(Holder *holder, CacheKey key);

/*
 * Takes over a new graph for an empty holder, with the image that it reads if it is shared, even if
 * it raises an error. Copies the key.
 */
void cache_add(Holder *holder, CacheKey key, KdspGraph *graph, SharedImage *image);

/* Keep a graph from eviction for one call of the core: cache_unpin(call(cache_pin(graph))). */
KdspGraph *cache_pin(KdspGraph *graph);
KdspCode cache_unpin(KdspCode code);

/* kdsp_core_solve(), pinned. */
KdspCode cache_solve(KdspGraph *graph, const KdspQuery *query, KdspAnswer *answer);

/* Frees the least recently used graph, if there is one. Raises no error. */
bool cache_evict_one(void);

/* The memory in keys, which the core does not count. */
size_t cache_key_bytes(void);

#endif
