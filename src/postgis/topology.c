/* kdsp_topology: from Lines SQL into the core, and its edges back. */
#include "postgres.h"

#include <math.h>

#include "miscadmin.h"
#include "utils/memutils.h"

#include "../pg/call_site.h"
#include "../pg/host.h"
#include "../pg/output.h"
#include "convert.h"
#include "kdsp/core_topology.h"
#include "line_reader.h"

#define LINES_SQL "Lines SQL"

typedef struct RowReader {
    DestReceiver receiver; /* first, so that the two pointers convert */
    KdspTopology *topology;
    MemoryContext call;    /* outlasts the query */
    MemoryContext scratch; /* reset with each row */
    PostGIS *postgis;
    Column id, geometry, costs[2];
    int64 rows;
    int32 srid; /* of the usable lines, once there is one */
    int64 skipped;
    int64 first_skipped; /* by id */
    KdspLineFault its_fault;
} RowReader;

/* ogr2ogr makes the last two, and keeps an attribute "id" whatever its type. */
static Column find_id(TupleDesc row) {
    static const char *const names[] = {"id", "gid", "ogc_fid", "fid"};
    Column column;

    for (size_t i = 0; i < lengthof(names); i++) {
        column = find_any_column(row, names[i]);
        if (column.index >= 0 && is_number_type(column.type))
            return column;
    }
    for (size_t i = lengthof(names); i-- > 0;)
        column = find_column(row, names[i], LINES_SQL);
    require_column(&column, LINES_SQL, "id (or gid, ogc_fid or fid) and a geometry");
    return column;
}

static void start_rows(DestReceiver *self, int operation, TupleDesc row) {
    RowReader *reader = (RowReader *)self;
    MemoryContext caller = MemoryContextSwitchTo(reader->call);

    (void)operation;
    reader->id = find_id(row);
    reader->geometry = find_geometry(row, LINES_SQL, "id and a geometry");
    reader->costs[0] = find_column(row, "cost", LINES_SQL);
    reader->costs[1] = find_column(row, "reverse_cost", LINES_SQL);
    reader->postgis = postgis_open(reader->geometry.type);
    MemoryContextSwitchTo(caller);
}

/* Says why the row is of no use, if so. */
static KdspLineFault add_row(RowReader *reader, const TupleTableSlot *slot, KdspLineRow row) {
    if (slot->tts_isnull[reader->geometry.index])
        return KDSP_LINE_NULL;

    const LineParts parts =
        convert_parts(reader->postgis,
                      (struct varlena *)DatumGetPointer(slot->tts_values[reader->geometry.index]));
    if (parts.fault != KDSP_LINE_SOUND)
        return parts.fault;
    row.parts = parts.lines;
    row.part_count = parts.count;
    for (int i = 0; i < 2; i++)
        if (reader->costs[i].index < 0)
            row.costs[i] = reader->costs[0].index < 0 ? NAN : -1;
        else if (!read_cost(&reader->costs[i], slot, &row.costs[i]))
            reject_cost(&reader->costs[i], slot, psprintf("line %lld", (long long)row.id));

    bool is_usable = false;
    host_check(kdsp_core_add_line_row(reader->topology, &row, &is_usable));
    if (!is_usable)
        return KDSP_LINE_ONE_POINT;
    if (reader->rows > reader->skipped + 1 && parts.lines[0].srid != reader->srid)
        reject_srid("line", row.id, parts.lines[0].srid, reader->srid);
    reader->srid = parts.lines[0].srid;
    return KDSP_LINE_SOUND;
}

static bool receive_row(TupleTableSlot *slot, DestReceiver *self) {
    RowReader *reader = (RowReader *)self;
    MemoryContext caller = MemoryContextSwitchTo(reader->scratch);
    KdspLineRow row = {0};

    reader->rows++;
    slot_getallattrs(slot);
    if (slot->tts_isnull[reader->id.index])
        ereport(ERROR, errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED),
                errmsg("column \"%s\" is NULL in row %lld of " LINES_SQL, reader->id.name,
                       (long long)reader->rows),
                errhint("Select another, such as ogc_fid AS id."));
    if (!read_id(&reader->id, slot, &row.id))
        reject_id(&reader->id, slot, psprintf("row %lld of " LINES_SQL, (long long)reader->rows));

    const KdspLineFault fault = add_row(reader, slot, row);
    if (fault != KDSP_LINE_SOUND && (reader->skipped++ == 0 || row.id < reader->first_skipped)) {
        reader->first_skipped = row.id;
        reader->its_fault = fault;
    }
    MemoryContextSwitchTo(caller);
    MemoryContextReset(reader->scratch);
    return true;
}

static void emit_edges(const Output *output, const RowReader *reader, int64 count) {
    for (int64 id = 1; id <= count; id++) {
        MemoryContext caller = MemoryContextSwitchTo(reader->scratch);
        KdspTopologyEdge made;

        CHECK_FOR_INTERRUPTS();
        host_check(kdsp_core_topology_edge(reader->topology, id, &made));

        Datum values[] = {Int64GetDatum(id),
                          Int64GetDatum(made.line_id),
                          Int64GetDatum(made.edge.source),
                          Int64GetDatum(made.edge.target),
                          Float8GetDatum(made.edge.cost),
                          Float8GetDatum(made.edge.reverse_cost),
                          Int64GetDatum(made.component),
                          make_geometry(reader->postgis, &made.line)};
        bool nulls[lengthof(values)] = {false};

        tuplestore_putvalues(output->rows, output->row_type, values, nulls);
        MemoryContextSwitchTo(caller);
        MemoryContextReset(reader->scratch);
    }
}

static void report(const RowReader *reader, const KdspTopologyInfo *info) {
    if (reader->skipped > 0)
        ereport(NOTICE,
                errmsg_plural("%lld row has no usable line, and is skipped",
                              "%lld rows have no usable line, and are skipped", reader->skipped,
                              (long long)reader->skipped),
                errdetail("The geometry of line %lld %s.", (long long)reader->first_skipped,
                          describe_fault(reader->its_fault, "LINESTRING")));
    if (info->collapsed > info->edges / 2)
        ereport(
            NOTICE,
            errmsg("tolerance joins both ends of %lld of the %lld edges",
                   (long long)info->collapsed, (long long)info->edges),
            errhint(
                "Without an SRID it is in the unit of the coordinates, even if that is degrees."));
    if (info->components > 1)
        ereport(NOTICE,
                errmsg("the lines make %lld components, and the largest has %g%% of the edges",
                       (long long)info->components,
                       floor(1000.0 * (double)info->edges_of_largest / (double)info->edges) / 10),
                errhint("If they should meet, raise tolerance to close gaps, or set join_crossings "
                        "to join lines that cross."));
}

static void make_topology(RowReader *reader, const Options *options, const Output *output) {
    KdspTopologyInfo info;

    run_user_query(options->lines_sql, LINES_SQL, &reader->receiver);

    const KdspJoining joining = {postgis_half_turn(reader->postgis, reader->srid),
                                 options->tolerance, options->joins_crossings};
    host_check(kdsp_core_join_lines(reader->topology, joining, &info));
    emit_edges(output, reader, info.edges);
    report(reader, &info);
}

PG_FUNCTION_INFO_V1(kdsp_topology);
Datum kdsp_topology(PG_FUNCTION_ARGS) {
    const Options options = site_options(fcinfo);
    const Output output = begin_output(fcinfo);
    RowReader *reader = palloc0(sizeof(RowReader));

    reader->receiver = row_receiver(start_rows, receive_row);
    reader->call = CurrentMemoryContext;
    reader->scratch = AllocSetContextCreate(reader->call, "kdsp topology", ALLOCSET_DEFAULT_SIZES);
    host_begin_call();
    host_check(kdsp_core_create_topology(&reader->topology));
    PG_TRY();
    { make_topology(reader, &options, &output); }
    PG_FINALLY();
    { kdsp_core_free_topology(reader->topology); }
    PG_END_TRY();
    MemoryContextDelete(reader->scratch);
    return (Datum)0;
}
