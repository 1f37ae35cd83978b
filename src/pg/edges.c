/* Rows go from the executor straight into the core in small batches, and are never stored. */
#include "postgres.h"

#include "utils/memutils.h"

#include "edges.h"
#include "host.h"
#include "user_query.h"

enum { BATCH_ROWS = 256 };

typedef struct EdgeReader {
    DestReceiver receiver; /* first, so that the two pointers convert */
    KdspGraph *graph;
    MemoryContext scratch; /* for conversions; reset with each batch */
    EdgeColumns columns;
    int count; /* rows in the batch */
    int64 rows_flushed;
    KdspEdge batch[BATCH_ROWS];
} EdgeReader;

static Column needed_column(TupleDesc row, const char *name) {
    Column column = find_column(row, name, EDGES_SQL);

    if (column.index < 0 && strcmp(name, "id") == 0) {
        Column gid = find_column(row, "gid", EDGES_SQL);
        if (gid.index >= 0)
            return gid;
    }
    require_column(&column, EDGES_SQL, "id (or gid), source, target and cost");
    return column;
}

EdgeColumns find_edge_columns(TupleDesc row) {
    EdgeColumns found = {0};

    found.id = needed_column(row, "id");
    found.source = needed_column(row, "source");
    found.target = needed_column(row, "target");
    found.cost = needed_column(row, "cost");
    found.reverse_cost = find_column(row, "reverse_cost", EDGES_SQL);

    const Column *columns[] = {&found.id, &found.source, &found.target, &found.cost,
                               &found.reverse_cost};
    for (size_t i = 0; i < lengthof(columns); i++)
        found.width = Max(found.width, columns[i]->index + 1);
    return found;
}

static void start_edges(DestReceiver *self, int operation, TupleDesc row) {
    (void)operation;
    ((EdgeReader *)self)->columns = find_edge_columns(row);
}

static char *name_edge(const KdspEdge *edge) {
    return psprintf("edge %lld", (long long)edge->id);
}

static void reject_cost(const Column *column, const TupleTableSlot *row, const KdspEdge *edge) {
    if (row->tts_isnull[column->index])
        ereport(ERROR, errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED),
                errmsg("column \"%s\" is NULL in %s", column->name, name_edge(edge)),
                errhint("To close that direction, select coalesce(%s, -1) AS %s.", column->name,
                        column->name));
    ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
            errmsg("column \"%s\" is NaN in %s", column->name, name_edge(edge)),
            errhint("A cost must be a number. A negative or infinite one closes that direction."));
}

void read_edge(const EdgeColumns *columns, TupleTableSlot *row, int64 number, KdspEdge *edge) {
    slot_getsomeattrs(row, columns->width);
    if (unlikely(!read_id(&columns->id, row, &edge->id)))
        reject_id(&columns->id, row, psprintf("row %lld of " EDGES_SQL, (long long)number));
    if (unlikely(!read_id(&columns->source, row, &edge->source)))
        reject_id(&columns->source, row, name_edge(edge));
    if (unlikely(!read_id(&columns->target, row, &edge->target)))
        reject_id(&columns->target, row, name_edge(edge));
    if (unlikely(!read_cost(&columns->cost, row, &edge->cost)))
        reject_cost(&columns->cost, row, edge);
    if (columns->reverse_cost.index < 0)
        edge->reverse_cost = -1;
    else if (unlikely(!read_cost(&columns->reverse_cost, row, &edge->reverse_cost)))
        reject_cost(&columns->reverse_cost, row, edge);
}

static void flush_batch(EdgeReader *reader) {
    host_check(kdsp_core_add_edges(reader->graph, reader->batch, reader->count));
    reader->rows_flushed += reader->count;
    reader->count = 0;
    MemoryContextReset(reader->scratch);
}

static bool receive_edge(TupleTableSlot *row, DestReceiver *self) {
    EdgeReader *reader = (EdgeReader *)self;
    KdspEdge *edge = &reader->batch[reader->count++];

    MemoryContext caller = MemoryContextSwitchTo(reader->scratch);
    read_edge(&reader->columns, row, reader->rows_flushed + reader->count, edge);
    MemoryContextSwitchTo(caller);

    if (reader->count == BATCH_ROWS)
        flush_batch(reader);
    return true;
}

KdspGraph *read_edges(const char *sql, bool directed, bool *repeatable) {
    EdgeReader *reader = palloc0(sizeof(EdgeReader));

    reader->receiver = row_receiver(start_edges, receive_edge);
    reader->scratch =
        AllocSetContextCreate(CurrentMemoryContext, "kdsp edges", ALLOCSET_DEFAULT_SIZES);

    PG_TRY();
    {
        host_check(kdsp_core_create(directed, &reader->graph));
        *repeatable = run_user_query(sql, EDGES_SQL, &reader->receiver);
        flush_batch(reader);
        host_check(kdsp_core_finish(reader->graph));
    }
    PG_CATCH();
    {
        kdsp_core_free(reader->graph);
        PG_RE_THROW();
    }
    PG_END_TRY();

    KdspGraph *graph = reader->graph;
    MemoryContextDelete(reader->scratch);
    pfree(reader);
    return graph;
}
