#include "postgres.h"

#include "catalog/pg_operator.h"
#include "miscadmin.h"
#include "utils/memutils.h"
#include "utils/tuplesort.h"

#include "columns.h"
#include "pairs.h"
#include "user_query.h"

#define LABEL "Pairs SQL"

enum { ENDS = 2 };

struct Pairs {
    DestReceiver receiver; /* first, so that the two pointers convert */
    Column ends[ENDS];
    MemoryContext scratch; /* for conversions; reset with each row */
    Tuplesortstate *sort;
    TupleTableSlot *slot;
    int64 rows;
    int64 rows_passed;
    Pair last;
};

static void start_pairs(DestReceiver *self, int operation, TupleDesc row) {
    static const char *const names[ENDS] = {"source", "target"};
    Pairs *pairs = (Pairs *)self;

    (void)operation;
    for (int i = 0; i < ENDS; i++) {
        pairs->ends[i] = find_column(row, names[i], LABEL);
        require_column(&pairs->ends[i], LABEL, "source and target");
    }
}

static bool receive_pair(TupleTableSlot *row, DestReceiver *self) {
    Pairs *pairs = (Pairs *)self;
    TupleTableSlot *slot = ExecClearTuple(pairs->slot);

    pairs->rows++;
    slot_getsomeattrs(row, Max(pairs->ends[0].index, pairs->ends[1].index) + 1);
    MemoryContext caller = MemoryContextSwitchTo(pairs->scratch);
    for (int i = 0; i < ENDS; i++) {
        int64 id = 0;

        if (!read_id(&pairs->ends[i], row, &id))
            reject_id(&pairs->ends[i], row, psprintf("row %lld of " LABEL, (long long)pairs->rows));
        slot->tts_values[i] = Int64GetDatum(id);
        slot->tts_isnull[i] = false;
    }
    MemoryContextSwitchTo(caller);

    tuplesort_puttupleslot(pairs->sort, ExecStoreVirtualTuple(slot));
    MemoryContextReset(pairs->scratch);
    return true;
}

Pairs *read_pairs(const char *sql) {
    AttrNumber keys[ENDS] = {1, 2};
    Oid operators[ENDS] = {Int8LessOperator, Int8LessOperator};
    Oid collations[ENDS] = {InvalidOid, InvalidOid};
    bool nulls_first[ENDS] = {false, false};
    TupleDesc row = CreateTemplateTupleDesc(ENDS);
    Pairs *pairs = palloc0(sizeof(Pairs));

    for (int i = 0; i < ENDS; i++)
        TupleDescInitEntry(row, keys[i], NULL, INT8OID, -1, 0);
    pairs->receiver = row_receiver(start_pairs, receive_pair);
    pairs->scratch =
        AllocSetContextCreate(CurrentMemoryContext, "kdsp pairs", ALLOCSET_DEFAULT_SIZES);
    pairs->slot = MakeSingleTupleTableSlot(row, &TTSOpsMinimalTuple);
    pairs->sort = tuplesort_begin_heap(row, ENDS, keys, operators, collations, nulls_first,
                                       work_mem, NULL, 0);

    run_user_query(sql, LABEL, &pairs->receiver);
    tuplesort_performsort(pairs->sort);
    return pairs;
}

bool next_pair(Pairs *pairs, Pair *pair) {
    while (tuplesort_gettupleslot(pairs->sort, true, false, pairs->slot, NULL)) {
        CHECK_FOR_INTERRUPTS();
        slot_getallattrs(pairs->slot);
        pair->source = DatumGetInt64(pairs->slot->tts_values[0]);
        pair->target = DatumGetInt64(pairs->slot->tts_values[1]);

        if (pairs->rows_passed++ == 0 || pair->source != pairs->last.source ||
            pair->target != pairs->last.target) {
            pairs->last = *pair;
            return true;
        }
    }
    return false;
}

double pairs_progress(const Pairs *pairs) {
    return (double)pairs->rows_passed / (double)Max(pairs->rows, 1);
}

void free_pairs(Pairs *pairs) {
    ExecDropSingleTupleTableSlot(pairs->slot);
    tuplesort_end(pairs->sort);
    MemoryContextDelete(pairs->scratch);
    pfree(pairs);
}
