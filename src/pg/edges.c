/* Rows go from the executor straight into the core in small batches, and are never stored. */
#include "postgres.h"

#include "utils/memutils.h"

#include "columns.h"
#include "edges.h"
#include "host.h"
#include "user_query.h"

#define LABEL "Edges SQL"

enum { BATCH_ROWS = 256 };

typedef struct EdgeReader {
    DestReceiver receiver; /* first, so that the two pointers convert */
    KdspGraph *graph;
    MemoryContext scratch; /* for conversions; reset with each batch */
    Column id, source, target, cost, reverse_cost;
    int width; /* how many leading columns hold these */
    int count; /* rows in the batch */
    int64 rows_flushed;
    KdspEdge batch[BATCH_ROWS];
} EdgeReader;

static Column needed_column(TupleDesc row, const char *name) {
    Column column = find_column(row, name, LABEL);

    if (column.index < 0 && strcmp(name, "id") == 0) {
        Column gid = find_column(row, "gid", LABEL);
        if (gid.index >= 0)
            return gid;
    }
    require_column(&column, LABEL, "id (or gid), source, target and cost");
    return column;
}

static void start_edges(DestReceiver *self, int operation, TupleDesc row) {
    EdgeReader *reader = (EdgeReader *)self;

    (void)operation;
    reader->id = needed_column(row, "id");
    reader->source = needed_column(row, "source");
    reader->target = needed_column(row, "target");
    reader->cost = needed_column(row, "cost");
    reader->reverse_cost = find_column(row, "reverse_cost", LABEL);

    const Column *columns[] = {&reader->id, &reader->source, &reader->target, &reader->cost,
                               &reader->reverse_cost};
    for (size_t i = 0; i < lengthof(columns); i++)
        reader->width = Max(reader->width, columns[i]->index + 1);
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

static void flush_batch(EdgeReader *reader) {
    host_check(kdsp_core_add_edges(reader->graph, reader->batch, reader->count));
    reader->rows_flushed += reader->count;
    reader->count = 0;
    MemoryContextReset(reader->scratch);
}

static bool receive_edge(TupleTableSlot *row, DestReceiver *self) {
    EdgeReader *reader = (EdgeReader *)self;
    KdspEdge *edge = &reader->batch[reader->count++];

    slot_getsomeattrs(row, reader->width);
    MemoryContext caller = MemoryContextSwitchTo(reader->scratch);
    if (unlikely(!read_id(&reader->id, row, &edge->id)))
        reject_id(&reader->id, row,
                  psprintf("row %lld of " LABEL, (long long)reader->rows_flushed + reader->count));
    if (unlikely(!read_id(&reader->source, row, &edge->source)))
        reject_id(&reader->source, row, name_edge(edge));
    if (unlikely(!read_id(&reader->target, row, &edge->target)))
        reject_id(&reader->target, row, name_edge(edge));
    if (unlikely(!read_cost(&reader->cost, row, &edge->cost)))
        reject_cost(&reader->cost, row, edge);
    if (reader->reverse_cost.index < 0)
        edge->reverse_cost = -1;
    else if (unlikely(!read_cost(&reader->reverse_cost, row, &edge->reverse_cost)))
        reject_cost(&reader->reverse_cost, row, edge);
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
        *repeatable = run_user_query(sql, LABEL, &reader->receiver);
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
