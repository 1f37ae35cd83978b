#include "postgres.h"

#include "common/hashfn.h"
#include "miscadmin.h"
#include "utils/guc.h"
#include "utils/hsearch.h"
#include "utils/memutils.h"
#include "utils/timestamp.h"

#include "memo.h"
#include "spool.h"

/* A search that took this share of its time limit might not finish when it is repeated. */
static const double close_to_limit = 0.5;

/* So many quick answers are kept until the first question comes again, as in a nested loop. */
enum { FEW_ANSWERS = 256 };

typedef struct MemoEntry {
    uint64 hash;   /* of the question */
    uint64 offset; /* of the question in the spool, where the rows follow it */
    uint64 rows;
} MemoEntry;

typedef struct Answers {
    MemoryContext context; /* NULL while there are none */
    HTAB *entries;
    Spool *spool;
} Answers;

struct Memo {
    Answers lasting, recent;
    StringInfoData question;
    uint64 hash;
    TimestampTz asked_at;
    uint64 first_hash;
    bool has_repeats;
    Answers *answers; /* that rows are being added to, or NULL */
    MemoEntry *entry;
};

Memo *memo_create(void) {
    Memo *memo = palloc0(sizeof(Memo));

    initStringInfo(&memo->question);
    return memo;
}

StringInfo memo_ask(Memo *memo) {
    memo->answers = NULL;
    memo->asked_at = GetCurrentTimestamp();
    resetStringInfo(&memo->question);
    return &memo->question;
}

static bool recall_from(const Answers *answers, const Memo *memo, Tuplestorestate *result) {
    const MemoEntry *entry = answers->context != NULL
                                 ? hash_search(answers->entries, &memo->hash, HASH_FIND, NULL)
                                 : NULL;
    if (entry == NULL)
        return false;

    uint64 offset = entry->offset;
    uint32 size = 0;
    const char *question = spool_read(answers->spool, &offset, &size);
    if (size != (uint32)memo->question.len || memcmp(question, memo->question.data, size) != 0)
        return false;

    for (uint64 i = 0; i < entry->rows; i++) {
        HeapTupleData row = {0};

        CHECK_FOR_INTERRUPTS();
        row.t_data = spool_read(answers->spool, &offset, &row.t_len);
        tuplestore_puttuple(result, &row);
        pfree(row.t_data);
    }
    return true;
}

bool memo_recall(Memo *memo, Tuplestorestate *result) {
    memo->hash =
        hash_bytes_extended((const unsigned char *)memo->question.data, memo->question.len, 0);
    memo->has_repeats |= memo->hash == memo->first_hash;
    if (memo->first_hash == 0)
        memo->first_hash = memo->hash;
    return recall_from(&memo->lasting, memo, result) || recall_from(&memo->recent, memo, result);
}

static void begin_answers(Answers *answers, MemoryContext parent) {
    answers->context = AllocSetContextCreate(parent, "kdsp answers", ALLOCSET_DEFAULT_SIZES);

    MemoryContext caller = MemoryContextSwitchTo(answers->context);
    const HASHCTL layout = {
        .keysize = sizeof(uint64), .entrysize = sizeof(MemoEntry), .hcxt = answers->context};
    answers->entries =
        hash_create("kdsp answers", 8, &layout, HASH_ELEM | HASH_BLOBS | HASH_CONTEXT);
    answers->spool = spool_create();
    MemoryContextSwitchTo(caller);
}

/* The other half of work_mem is for the next answer. */
static bool is_full(const Memo *memo) {
    return memo->recent.context != NULL &&
           ((!memo->has_repeats && hash_get_num_entries(memo->recent.entries) >= FEW_ANSWERS) ||
            spool_size(memo->recent.spool) > (uint64)work_mem * 1024 / 2);
}

/* Recent answers never go to a file, and the others leave most of temp_file_limit to the query. */
static bool has_room(const Memo *memo, const Answers *answers, size_t bytes) {
    const uint64 kb = (spool_size(answers->spool) + bytes) / 1024;

    return kb + 1 < (uint64)work_mem ||
           (answers == &memo->lasting && (temp_file_limit < 0 || kb < (uint64)temp_file_limit / 4));
}

void memo_keep(Memo *memo, const KdspQuery *query, const KdspAnswer *answer) {
    const double seconds = (double)(GetCurrentTimestamp() - memo->asked_at) / USECS_PER_SEC;
    const bool would_repeat =
        answer->status == KDSP_FINISHED &&
        (query->time_limit == 0 || seconds < close_to_limit * query->time_limit);
    Answers *answers = would_repeat ? &memo->recent : &memo->lasting;

    if (would_repeat && is_full(memo)) {
        MemoryContextDelete(answers->context);
        answers->context = NULL;
    }
    if (answers->context == NULL)
        begin_answers(answers, GetMemoryChunkContext(memo));
    if (!has_room(memo, answers, memo->question.len))
        return;

    const uint64 offset = spool_append(answers->spool, memo->question.data, memo->question.len);
    memo->answers = answers;
    memo->entry = hash_search(answers->entries, &memo->hash, HASH_ENTER, NULL);
    *memo->entry = (MemoEntry){memo->hash, offset, 0};
}

void memo_add_row(Memo *memo, HeapTuple row) {
    if (memo->answers == NULL)
        return;
    if (!has_room(memo, memo->answers, row->t_len)) {
        hash_search(memo->answers->entries, &memo->hash, HASH_REMOVE, NULL);
        memo->answers = NULL;
        return;
    }
    spool_append(memo->answers->spool, row->t_data, row->t_len);
    memo->entry->rows++;
}
