/* A set of ids that may also claim others. It spares most rows of a network a closer look. */
#ifndef KDSP_POSTGIS_SIEVE_H
#define KDSP_POSTGIS_SIEVE_H

enum { SIEVE_BITS = 16 };

/* Empty when zeroed. */
typedef struct Sieve {
    bool slots[1 << SIEVE_BITS];
} Sieve;

static inline size_t sieve_slot(int64 id) {
    return ((uint64)id * UINT64CONST(0x9E3779B97F4A7C15)) >> (64 - SIEVE_BITS);
}

static inline void sieve_add(Sieve *sieve, int64 id) {
    sieve->slots[sieve_slot(id)] = true;
}

static inline bool sieve_may_have(const Sieve *sieve, int64 id) {
    return sieve->slots[sieve_slot(id)];
}

#endif
