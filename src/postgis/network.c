#include "postgres.h"

#include "access/detoast.h"
#include "miscadmin.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"

#include "../pg/edges.h"
#include "../pg/host.h"
#include "../pg/user_query.h"
#include "network.h"
#include "sieve.h"

enum { BATCH_ROWS = 256 };

/* Writing a geometry of about this size to disk takes as long as scanning its row again. */
enum { LONG_SHAPE_BYTES = 200 };

typedef struct Batch {
    KdspGraph *graph;
    size_t count;
    KdspEdge edges[BATCH_ROWS];
} Batch;

typedef struct RoadReader {
    DestReceiver receiver; /* first, so that the two pointers convert */
    Network *network;
    MemoryContext scratch; /* for conversions; reset after each batch of rows */
    EdgeColumns columns;
    int shape_index;
    int64 rows;
    Batch batch;           /* with no graph, if none is being built */
    const Sieve *vertices; /* if not NULL, only roads at these are kept */
} RoadReader;

static void add_to_batch(Batch *batch, const KdspEdge *edge) {
    batch->edges[batch->count++] = *edge;
    if (batch->count == BATCH_ROWS) {
        host_check(kdsp_core_add_edges(batch->graph, batch->edges, batch->count));
        batch->count = 0;
    }
}

static void finish_graph(const Batch *batch) {
    host_check(kdsp_core_add_edges(batch->graph, batch->edges, batch->count));
    host_check(kdsp_core_finish(batch->graph));
}

static int find_shape_column(TupleDesc row, Oid geometry_type) {
    Column column = {"geom", column_index(row, "geom"), geometry_type};

    if (column.index < 0)
        column.index = column_index(row, "the_geom");
    require_column(&column, EDGES_SQL, "id (or gid), source, target, cost and geom (or the_geom)");

    Form_pg_attribute attribute = TupleDescAttr(row, column.index);
    if (getBaseType(attribute->atttypid) != geometry_type)
        ereport(ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
                errmsg("column \"%s\" of " EDGES_SQL " has type %s, not geometry",
                       NameStr(attribute->attname), format_type_be(attribute->atttypid)),
                errhint("Cast it: %s::%s AS geom.", quote_identifier(NameStr(attribute->attname)),
                        format_type_be(geometry_type)));
    return column.index;
}

static void start_roads(DestReceiver *self, int operation, TupleDesc row) {
    RoadReader *reader = (RoadReader *)self;

    (void)operation;
    reader->columns = find_edge_columns(row);
    reader->shape_index = find_shape_column(row, reader->network->postgis->type);
}

/* A geometry stays compressed, and one in a TOAST table stays there: the snapshot keeps it. */
static void add_road(Network *network, Road *road, struct varlena *shape) {
    if (network->count == PG_INT32_MAX)
        ereport(ERROR, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
                errmsg(EDGES_SQL " has too many rows"), errhint("Select fewer edges."));
    if (shape != NULL) {
        if (VARATT_IS_EXTERNAL(shape) && !VARATT_IS_EXTERNAL_ONDISK(shape))
            shape = detoast_external_attr(shape);
        road->shape_size = (int32)VARSIZE_ANY(shape);
        road->shape_offset = spool_append(network->shapes, shape, road->shape_size);
    }
    road->number = network->count++;
    spool_append(network->roads, road, sizeof(Road));
}

static bool are_shapes_bulky(const Road *last) {
    return last->shape_offset > (int64)work_mem * 1024 &&
           last->shape_offset > (int64)last->number * LONG_SHAPE_BYTES;
}

static bool is_wanted(const RoadReader *reader, const KdspEdge *edge) {
    if (reader->vertices == NULL)
        return !reader->network->is_partial;
    return sieve_may_have(reader->vertices, edge->source) ||
           sieve_may_have(reader->vertices, edge->target);
}

static bool receive_road(TupleTableSlot *row, DestReceiver *self) {
    RoadReader *reader = (RoadReader *)self;
    MemoryContext caller = MemoryContextSwitchTo(reader->scratch);
    Road road = {0};

    read_edge(&reader->columns, row, ++reader->rows, &road.edge);
    if (is_wanted(reader, &road.edge)) {
        bool is_null = false;
        Datum shape = slot_getattr(row, reader->shape_index + 1, &is_null);

        add_road(reader->network, &road, is_null ? NULL : (struct varlena *)DatumGetPointer(shape));
    }
    if (reader->batch.graph != NULL) {
        add_to_batch(&reader->batch, &road.edge);
        reader->network->is_partial |= are_shapes_bulky(&road);
    }
    MemoryContextSwitchTo(caller);
    if (reader->rows % BATCH_ROWS == 0)
        MemoryContextReset(reader->scratch);
    return true;
}

static void read_roads(RoadReader *reader) {
    reader->receiver = row_receiver(start_roads, receive_road);
    reader->scratch =
        AllocSetContextCreate(CurrentMemoryContext, "kdsp roads", ALLOCSET_DEFAULT_SIZES);
    reader->network->repeats = run_user_query(reader->network->sql, EDGES_SQL, &reader->receiver);
    MemoryContextDelete(reader->scratch);
}

Network *network_create(const char *sql, PostGIS *postgis) {
    Network *network = palloc(sizeof(Network));

    *network = (Network){
        .sql = sql, .postgis = postgis, .roads = spool_create(), .shapes = spool_create()};
    return network;
}

void network_read(Network *network) {
    RoadReader reader = {.network = network};

    read_roads(&reader);
}

void network_read_and_build(Network *network, KdspGraph *graph) {
    RoadReader reader = {.network = network, .batch.graph = graph};

    read_roads(&reader);
    finish_graph(&reader.batch);
}

Network *network_read_around(const Network *network, const KdspAnswer *answer) {
    Sieve *vertices = palloc0(sizeof(Sieve));
    RoadReader reader = {.network = network_create(network->sql, network->postgis),
                         .vertices = vertices};

    for (int32 i = 0; i < answer->count; i++)
        for (size_t node = 0; node <= answer->routes[i].length; node++)
            sieve_add(vertices, answer->routes[i].nodes[node]);
    read_roads(&reader);
    return reader.network;
}

void network_free(Network *network) {
    spool_free(network->roads);
    spool_free(network->shapes);
    pfree(network);
}

Road network_road(const Network *network, int32 number) {
    Road road;

    CHECK_FOR_INTERRUPTS();
    spool_read(network->roads, number * (int64)sizeof(Road), &road, sizeof(Road));
    return road;
}

const char *network_line(const Network *network, const Road *road, Line *line) {
    if (road->shape_size == 0)
        return "is NULL";

    void *shape = palloc(road->shape_size);
    spool_read(network->shapes, road->shape_offset, shape, road->shape_size);
    const char *fault = postgis_read_line(network->postgis, PointerGetDatum(shape), line);
    pfree(shape);
    return fault;
}

void network_check_srid(const Network *network, const Road *road, const Line *line, int32 srid) {
    if (line->srid != srid)
        ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
                errmsg("the geometry of edge %lld has SRID %d, but another has %d",
                       (long long)network_user_id(network, road), line->srid, srid),
                errhint("Bring all edges into one SRID with ST_Transform or ST_SetSRID."));
}

void network_add_piece(Network *network, const Road *whole, KdspEdge edge, const Line *line) {
    Road piece = {.edge = edge};
    int64 *id = palloc(sizeof(int64));

    *id = whole->edge.id;
    network->piece_ids = lappend(network->piece_ids, id);
    network->removed = bms_add_member(network->removed, whole->number);
    add_road(network, &piece,
             (struct varlena *)DatumGetPointer(postgis_write_line(network->postgis, line)));
}

static int32 first_piece(const Network *network) {
    return network->count - list_length(network->piece_ids);
}

bool network_is_piece(const Network *network, const Road *road) {
    return road->number >= first_piece(network);
}

int64 network_user_id(const Network *network, const Road *road) {
    if (!network_is_piece(network, road))
        return road->edge.id;
    return *(const int64 *)list_nth(network->piece_ids, road->number - first_piece(network));
}

void network_build(Network *network, KdspGraph *graph) {
    Batch batch = {.graph = graph};

    for (int32 number = 0; number < network->count; number++) {
        Road road = network_road(network, number);

        if (!bms_is_member(number, network->removed))
            add_to_batch(&batch, &road.edge);
    }
    finish_graph(&batch);
}
