#include "postgres.h"

#include "access/detoast.h"
#include "access/genam.h"
#include "access/htup_details.h"
#include "access/parallel.h"
#include "access/relation.h"
#include "access/stratnum.h"
#include "access/table.h"
#include "access/tableam.h"
#include "access/toast_internals.h"
#include "access/xlog.h"
#include "fmgr.h"
#include "lib/stringinfo.h"
#include "miscadmin.h"
#include "storage/bufmgr.h"
#include "storage/lmgr.h"
#include "utils/fmgroids.h"
#include "utils/guc_tables.h"
#include "utils/rel.h"
#include "utils/snapmgr.h"

#include "keys.h"

static void append_number(StringInfo key, uint32 number) {
    appendBinaryStringInfo(key, (const char *)&number, sizeof(number));
}

static void append_string(StringInfo key, const char *string) {
    appendBinaryStringInfo(key, string, (int)strlen(string) + 1);
}

static void append_if_changed(StringInfo key, const struct config_generic *setting) {
    if (setting->source != PGC_S_SESSION)
        return;

    const char *value = GetConfigOption(setting->name, false, false);
    append_string(key, setting->name);
    append_string(key, value != NULL ? value : "");
}

#if PG_VERSION_NUM >= 160000
/*
 * Listing all settings sorts them, which takes ten times as long as a short trip. PostgreSQL links
 * those that are not at their default into a ring, but does not export its head. That is the one
 * node of the ring that lies in no setting.
 */
static const dlist_node *find_ring_head(void) {
    int count = 0;
    struct config_generic **all = get_guc_variables(&count);
    List *links = NIL;

    for (int i = 0; i < count; i++)
        if (all[i]->source != PGC_S_DEFAULT)
            links = lappend(links, &all[i]->nondef_link);

    const dlist_node *node = linitial(links); /* data_directory, if nothing else */
    while (list_member_ptr(links, node))
        node = node->next;
    return node;
}
#endif

/* Every setting that the session has changed: policies and views can read any of them. */
static void append_settings(StringInfo key) {
#if PG_VERSION_NUM >= 160000
    static const dlist_node *head = NULL;

    if (head == NULL)
        head = find_ring_head();
    for (dlist_node *node = head->next; node != head; node = node->next)
        append_if_changed(key, dlist_container(struct config_generic, nondef_link, node));
#else
    const int count = GetNumConfigOptions();
    struct config_generic **all = get_guc_variables();

    for (int i = 0; i < count; i++)
        append_if_changed(key, all[i]);
#endif
}

CacheKey edges_sql_key(const char *sql, bool directed) {
    Snapshot snapshot = GetActiveSnapshot();
    StringInfoData key;

    initStringInfo(&key);
    append_string(&key, sql);
    append_number(&key, directed);
    append_number(&key, GetUserId());
    /* Below one xmax, transactions can only leave the running set, so its size tells it apart. */
    append_number(&key, snapshot->xmax);
    append_number(&key, snapshot->xcnt);
    append_number(&key, snapshot->subxcnt);
    append_number(&key, snapshot->curcid);
    append_settings(&key);
    return (CacheKey){KEY_EDGES_SQL, key.data, key.len};
}

/* Returns KEY_NONE if the value is gone. */
static KeyKind find_place(const struct varatt_external *pointer, ValuePlace *place) {
    Relation table = table_open(pointer->va_toastrelid, AccessShareLock);
    const bool is_temporary = RelationUsesLocalBuffers(table);

    if (IsParallelWorker() && is_temporary)
        ereport(ERROR, errcode(ERRCODE_INVALID_TRANSACTION_STATE),
                errmsg("a parallel worker cannot read a graph in a temporary table"),
                errhint("Store the graph in an unlogged table, or set "
                        "max_parallel_workers_per_gather to 0."));

    Relation *indexes = NULL;
    int index_count = 0;
    int valid = toast_open_indexes(table, AccessShareLock, &indexes, &index_count);
    ScanKeyData value_id;
#if PG_VERSION_NUM >= 180000
    Snapshot snapshot = get_toast_snapshot();
#else
    SnapshotData toast_snapshot;
    Snapshot snapshot = &toast_snapshot;
    init_toast_snapshot(snapshot);
#endif

    ScanKeyInit(&value_id, 1, BTEqualStrategyNumber, F_OIDEQ,
                ObjectIdGetDatum(pointer->va_valueid));
    SysScanDesc scan = systable_beginscan_ordered(table, indexes[valid], snapshot, 1, &value_id);
    HeapTuple chunk = systable_getnext_ordered(scan, ForwardScanDirection);
    if (chunk != NULL)
        *place = (ValuePlace){.database = MyDatabaseId,
                              .toast_table = pointer->va_toastrelid,
                              .value_id = pointer->va_valueid,
                              .bytes = (uint32)pointer->va_rawsize,
                              .relfilenode = table->rd_rel->relfilenode,
                              .xmin = HeapTupleHeaderGetRawXmin(chunk->t_data),
                              .block = ItemPointerGetBlockNumber(&chunk->t_self),
                              .offset = ItemPointerGetOffsetNumber(&chunk->t_self)};
    systable_endscan_ordered(scan);
    toast_close_indexes(indexes, index_count, AccessShareLock);
    table_close(table, AccessShareLock);
    return chunk == NULL ? KEY_NONE : is_temporary ? KEY_TEMPORARY : KEY_TOAST;
}

/*
 * A TOAST value never changes, but its pointer alone does not name it for ever: once the value is
 * vacuumed or truncated away, its OID can come round again, and a standby gets no word of that. A
 * later value would also need the same file, transaction id and tuple position to share this key.
 */
CacheKey stored_graph_key(struct varlena *value) {
    if (VARATT_IS_EXTERNAL_ONDISK(value)) {
        struct varatt_external pointer;
        ValuePlace *place = palloc(sizeof(ValuePlace));

        VARATT_EXTERNAL_GET_POINTER(pointer, value);

        const KeyKind kind = find_place(&pointer, place);
        if (kind != KEY_NONE)
            return (CacheKey){kind, place, sizeof(ValuePlace)};
    }

    const struct varlena *whole = pg_detoast_datum_packed(value);
    return (CacheKey){KEY_BYTES, VARDATA_ANY(whole), VARSIZE_ANY_EXHDR(whole)};
}

static bool has_first_chunk(Relation table, const ValuePlace *place) {
    if (table->rd_rel->relkind != RELKIND_TOASTVALUE || RelationUsesLocalBuffers(table) ||
        table->rd_rel->relfilenode != place->relfilenode ||
        (RecoveryInProgress() && !RelationIsPermanent(table)) ||
        place->block >= RelationGetNumberOfBlocks(table))
        return false;

    TupleTableSlot *slot = table_slot_create(table, NULL);
    ItemPointerData position;

    ItemPointerSet(&position, place->block, place->offset);
    const bool is_there =
        table_tuple_fetch_row_version(table, &position, SnapshotSelf, slot) &&
        HeapTupleHeaderGetRawXmin(ExecFetchSlotHeapTuple(slot, false, NULL)->t_data) == place->xmin;
    ExecDropSingleTupleTableSlot(slot);
    return is_there;
}

bool value_is_gone(const ValuePlace *place) {
    if (!ConditionalLockRelationOid(place->toast_table, AccessShareLock))
        return false;

    Relation table = try_relation_open(place->toast_table, NoLock);
    const bool is_gone = table == NULL || !has_first_chunk(table, place);

    if (table != NULL)
        relation_close(table, NoLock);
    UnlockRelationOid(place->toast_table, AccessShareLock);
    return is_gone;
}
