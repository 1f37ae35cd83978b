#include "postgres.h"

#include "common/hashfn.h"
#include "fmgr.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"

#include "columns.h"
#include "host.h"
#include "keys.h"
#include "risks.h"

#define LABEL "Risks SQL"

typedef struct RiskReader {
    DestReceiver receiver; /* first, so that the two pointers convert */
    KdspRisks *risks;
    MemoryContext scratch; /* reset with each row */
    Column risk, edge;
    FmgrInfo to_text;
    long long rows;
} RiskReader;

static void start_risks(DestReceiver *self, int operation, TupleDesc row) {
    RiskReader *reader = (RiskReader *)self;
    Oid output = InvalidOid;
    bool is_varlena = false;

    (void)operation;
    reader->risk = find_any_column(row, "risk");
    require_column(&reader->risk, LABEL, "risk and edge");
    reader->edge = find_nullable_column(row, "edge", LABEL);
    require_column(&reader->edge, LABEL, "risk and edge");
    getTypeOutputInfo(reader->risk.type, &output, &is_varlena);
    fmgr_info_cxt(output, &reader->to_text, MemoryContextGetParent(reader->scratch));
}

static bool receive_risk(TupleTableSlot *row, DestReceiver *self) {
    RiskReader *reader = (RiskReader *)self;
    int64 edge = 0;

    reader->rows++;
    slot_getsomeattrs(row, Max(reader->risk.index, reader->edge.index) + 1);
    if (row->tts_isnull[reader->risk.index] || row->tts_isnull[reader->edge.index])
        return true;
    if (reader->edge.type == TEXTOID)
        reject_type(&reader->edge, "edge", LABEL);

    MemoryContext caller = MemoryContextSwitchTo(reader->scratch);
    if (!read_id(&reader->edge, row, &edge))
        reject_id(&reader->edge, row, psprintf("row %lld of " LABEL, reader->rows));
    host_check(kdsp_core_add_risk(
        reader->risks, OutputFunctionCall(&reader->to_text, row->tts_values[reader->risk.index]),
        edge));
    MemoryContextSwitchTo(caller);
    MemoryContextReset(reader->scratch);
    return true;
}

static void drop_risks(void *argument) {
    HeldRisks *held = argument;

    kdsp_core_free_risks(held->risks);
    *held = (HeldRisks){.on_reset = held->on_reset};
}

HeldRisks *create_held_risks(void) {
    HeldRisks *held = palloc0(sizeof(HeldRisks));

    held->on_reset = (MemoryContextCallback){.func = drop_risks, .arg = held};
    MemoryContextRegisterResetCallback(CurrentMemoryContext, &held->on_reset);
    return held;
}

static Rerun read_risks(const char *sql, KdspRisks *risks) {
    RiskReader reader = {.receiver = row_receiver(start_risks, receive_risk), .risks = risks};

    reader.scratch =
        AllocSetContextCreate(CurrentMemoryContext, "kdsp risks", ALLOCSET_DEFAULT_SIZES);
    const Rerun rerun = run_user_query(sql, LABEL, &reader.receiver);
    MemoryContextDelete(reader.scratch);
    host_check(kdsp_core_finish_risks(risks));
    return rerun;
}

void hold_risks(HeldRisks *held, const char *sql) {
    const CacheKey key = sql != NULL ? edges_sql_key(sql, true) : (CacheKey){.kind = KEY_NONE};

    if (held->key.kind != KEY_NONE && is_same_key(held->key, key))
        return;
    if (held->key.bytes != NULL)
        pfree(unconstify(void *, held->key.bytes));
    drop_risks(held);
    if (sql == NULL)
        return;

    host_begin_call();
    host_check(kdsp_core_create_risks(&held->risks));

    const Rerun rerun = read_risks(sql, held->risks);
    held->identity = hash_bytes_extended(key.bytes, (int)key.size, rerun.row_hash);
    if (!rerun.may_differ)
        held->key = (CacheKey){
            key.kind,
            memcpy(MemoryContextAlloc(GetMemoryChunkContext(held), key.size), key.bytes, key.size),
            key.size};
}
