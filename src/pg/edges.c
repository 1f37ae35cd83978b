/* Rows go from the executor straight into the core in small batches, and are never stored. */
#include "postgres.h"

#include "utils/lsyscache.h"
#include "utils/memutils.h"

#include "../postgis/line_reader.h"
#include "../postgis/postgis.h"
#include "columns.h"
#include "edges.h"
#include "host.h"
#include "user_query.h"

enum {
    BATCH_ROWS = 256,
    MOST_COUNTED = 40 * 1000 * 1000 /* about what a stored graph can hold */
};

typedef struct EdgeColumns {
    Column id, source, target, cost, reverse_cost;
    int width; /* how many leading columns hold these */
} EdgeColumns;

typedef struct EdgeReader {
    DestReceiver receiver; /* first, so that the two pointers convert */
    const NetworkSource *source;
    KdspGraph *graph;
    MemoryContext scratch; /* for conversions; reset with each batch */
    EdgeColumns columns;
    Column weight;
    LineReader *lines; /* or NULL */
    int count;         /* rows in the batch */
    int64 rows_flushed;
    bool is_over_limit; /* so rows are only counted */
    KdspEdge batch[BATCH_ROWS];
    double weights[BATCH_ROWS];
} EdgeReader;

/* A layer from a GIS may well have an attribute "source", and an "id" that is text. */
static void reject_plain_lines(TupleDesc row) {
    if (column_index(row, "target") >= 0)
        return;
    for (int i = 0; i < row->natts; i++)
        if (postgis_owns_type(getBaseType(TupleDescAttr(row, i)->atttypid)))
            ereport(ERROR, errcode(ERRCODE_UNDEFINED_COLUMN),
                    errmsg(EDGES_SQL " has no column \"%s\"",
                           column_index(row, "source") < 0 ? "source" : "target"),
                    errhint("kdsp_topology() of kdsp_postgis makes edges of plain lines. If the "
                            "vertices are there under other names, use AS source and AS target."));
}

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

static EdgeColumns find_edge_columns(TupleDesc row) {
    EdgeColumns found = {0};

    reject_plain_lines(row);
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
    EdgeReader *reader = (EdgeReader *)self;

    (void)operation;
    reader->columns = find_edge_columns(row);
    if (reader->source->reads_extras)
        reader->weight = find_column(row, "overlap_weight", EDGES_SQL);
    reader->columns.width = Max(reader->columns.width, reader->weight.index + 1);
    reader->lines = begin_lines(reader->source, row, reader->graph);
}

static char *name_edge(const KdspEdge *edge) {
    return psprintf("edge %lld", (long long)edge->id);
}

/* The row's number, from 1, is for messages. It may allocate. */
static void read_edge(const EdgeColumns *columns, TupleTableSlot *row, int64 number,
                      KdspEdge *edge) {
    slot_getsomeattrs(row, columns->width);
    if (unlikely(!read_id(&columns->id, row, &edge->id)))
        reject_id(&columns->id, row, psprintf("row %lld of " EDGES_SQL, (long long)number));
    if (unlikely(!read_id(&columns->source, row, &edge->source)))
        reject_id(&columns->source, row, name_edge(edge));
    if (unlikely(!read_id(&columns->target, row, &edge->target)))
        reject_id(&columns->target, row, name_edge(edge));
    if (unlikely(!read_cost(&columns->cost, row, &edge->cost)))
        reject_cost(&columns->cost, row, name_edge(edge));
    if (columns->reverse_cost.index < 0)
        edge->reverse_cost = -1;
    else if (unlikely(!read_cost(&columns->reverse_cost, row, &edge->reverse_cost)))
        reject_cost(&columns->reverse_cost, row, name_edge(edge));
}

static double read_weight(const Column *column, const TupleTableSlot *row, const KdspEdge *edge) {
    const bool is_null = row->tts_isnull[column->index];
    double weight = 0;

    if (unlikely(!read_cost(column, row, &weight) || weight < 0 || isinf(weight)))
        ereport(ERROR,
                errcode(is_null ? ERRCODE_NULL_VALUE_NOT_ALLOWED : ERRCODE_INVALID_PARAMETER_VALUE),
                errmsg("column \"%s\" is %s in %s", column->name,
                       is_null ? "NULL" : column_text(column, row), name_edge(edge)),
                errhint("It must be a finite number, 0 or more, such as the edge's length."));
    return weight;
}

/* kdsp_prepare is to say how much memory would do, and so needs the number of rows. */
static void check(EdgeReader *reader, KdspCode code) {
    if (code == KDSP_OVER_LIMIT && reader->source->lines == LINES_STORED)
        reader->is_over_limit = true;
    else
        host_check(code);
}

/* A little above the peaks on road networks. */
static double bytes_to_prepare(const EdgeReader *reader) {
    return (double)reader->rows_flushed *
           (220 + (reader->source->restrictions_sql != NULL ? 220 : 0) +
            (reader->weight.index >= 0 ? 16 : 0) + (reader->lines != NULL ? 130 : 0));
}

static void flush_batch(EdgeReader *reader) {
    if (!reader->is_over_limit)
        check(reader, kdsp_core_add_edges(reader->graph, reader->batch, reader->count));
    if (reader->weight.index >= 0 && !reader->is_over_limit)
        check(reader, kdsp_core_add_overlap_weights(reader->graph, reader->weights, reader->count));
    reader->rows_flushed += reader->count;
    reader->count = 0;
    MemoryContextReset(reader->scratch);
}

static bool receive_edge(TupleTableSlot *row, DestReceiver *self) {
    EdgeReader *reader = (EdgeReader *)self;

    if (unlikely(reader->is_over_limit))
        return ++reader->rows_flushed < MOST_COUNTED;

    KdspEdge *edge = &reader->batch[reader->count++];
    MemoryContext caller = MemoryContextSwitchTo(reader->scratch);
    read_edge(&reader->columns, row, reader->rows_flushed + reader->count, edge);
    if (reader->weight.index >= 0)
        reader->weights[reader->count - 1] = read_weight(&reader->weight, row, edge);
    if (reader->lines != NULL)
        check(reader, read_line(reader->lines, row));
    MemoryContextSwitchTo(caller);

    if (reader->count == BATCH_ROWS)
        flush_batch(reader);
    return true;
}

SqlTraits read_edges(const NetworkSource *source, KdspGraph *graph) {
    EdgeReader *reader = palloc0(sizeof(EdgeReader));

    reader->receiver = row_receiver(start_edges, receive_edge);
    reader->source = source;
    reader->graph = graph;
    reader->weight.index = -1;
    reader->scratch =
        AllocSetContextCreate(CurrentMemoryContext, "kdsp edges", ALLOCSET_DEFAULT_SIZES);

    const Rerun rerun = run_user_query(source->edges_sql, EDGES_SQL, &reader->receiver);
    const SqlTraits traits = {.edges = rerun,
                              .lacks_reverse_cost = reader->columns.reverse_cost.index < 0};
    flush_batch(reader);
    if (source->lines == LINES_STORED)
        host_expect(bytes_to_prepare(reader));
    if (reader->is_over_limit)
        host_check(KDSP_OVER_LIMIT);
    MemoryContextDelete(reader->scratch);
    pfree(reader);
    return traits;
}
