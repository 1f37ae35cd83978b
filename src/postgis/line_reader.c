/*
 * Most calls draw a few of the lines that they read, so no row may cost much. A plain line is
 * copied to the core. Any other is set aside as it came, to be converted when the core asks for it:
 * one that is compressed, in a TOAST table (the snapshot keeps it there), curved or in parts. So
 * are all lines once they take their share of kdsp.memory_limit.
 */
#include "postgres.h"

#include "access/detoast.h"
#include "lib/stringinfo.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"

#include "../pg/columns.h"
#include "../pg/edges.h"
#include "../pg/host.h"
#include "../pg/settings.h"
#include "../pg/spool.h"
#include "convert.h"
#include "line_reader.h"

/* The graph and its searches keep the rest. */
static const double share_of_memory = 0.25;

struct LineReader {
    MemoryContext context; /* of all here; it ends with the graph */
    MemoryContext fetched; /* of the last line that the core asked for */
    KdspGraph *graph;
    PostGIS *postgis;
    Spool *spool;
    Column geometry, can_snap;
    size_t room; /* bytes that may still go to the core */
};

typedef struct Fetch {
    LineReader *reader;
    uint64 handle;
    KdspLine *line;
} Fetch;

static void convert_spooled(void *argument) {
    const Fetch *fetch = argument;
    LineReader *reader = fetch->reader;
    uint64 offset = fetch->handle;
    uint32 size = 0;

    MemoryContextReset(reader->fetched);
    MemoryContext caller = MemoryContextSwitchTo(reader->fetched);
    *fetch->line = convert_line(reader->postgis, spool_read(reader->spool, &offset, &size));
    MemoryContextSwitchTo(caller);
}

static bool fetch_line(void *reader, uint64_t handle, KdspLine *line) {
    Fetch fetch = {reader, handle, line};

    return host_attempt(convert_spooled, &fetch);
}

typedef struct UnitSearch {
    const PostGIS *postgis;
    int32 srid;
    double half_turn;
} UnitSearch;

static void search_unit(void *argument) {
    UnitSearch *search = argument;

    search->half_turn = postgis_half_turn(search->postgis, search->srid);
}

static bool find_half_turn(void *reader, int32_t srid, double *half_turn) {
    UnitSearch search = {((LineReader *)reader)->postgis, srid, 0};
    const bool is_found = host_attempt(search_unit, &search);

    *half_turn = search.half_turn;
    return is_found;
}

static void free_reader(void *reader) {
    MemoryContextDelete(((LineReader *)reader)->context);
}

static const char *name_of(TupleDesc row, int index) {
    return NameStr(TupleDescAttr(row, index)->attname);
}

/* Its index is -1 if there is none. */
static Column find_only_geometry(TupleDesc row, const char *label) {
    Column found = {"geom", -1, InvalidOid};
    StringInfoData names;
    int count = 0;

    initStringInfo(&names);
    for (int i = 0; i < row->natts; i++) {
        const Oid type = getBaseType(TupleDescAttr(row, i)->atttypid);

        if (!postgis_owns_type(type))
            continue;
        appendStringInfo(&names, "%s\"%s\"", count++ > 0 ? ", " : "", name_of(row, i));
        found = (Column){"geom", i, type};
    }
    if (count > 1)
        ereport(ERROR, errcode(ERRCODE_UNDEFINED_COLUMN),
                errmsg("%s has no column \"geom\", and several that could be it: %s", label,
                       names.data),
                errhint("Select only the one with the lines, or name it with AS geom."));
    return found;
}

Column find_geometry(TupleDesc row, const char *label, const char *needed) {
    static const char *const names[] = {"geom", "the_geom"};

    for (size_t i = 0; i < lengthof(names); i++) {
        const Column column = find_any_column(row, names[i]);

        if (column.index >= 0 && postgis_owns_type(column.type))
            return column;
        if (column.index >= 0 && needed != NULL)
            ereport(ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
                    errmsg("column \"%s\" of %s has type %s, not geometry",
                           name_of(row, column.index), label, format_type_be(column.type)),
                    errhint("Cast it: %s::geometry AS geom.",
                            quote_identifier(name_of(row, column.index))));
    }

    const Column only = find_only_geometry(row, label);
    if (needed != NULL)
        require_column(&only, label, needed);
    return only;
}

static Column find_can_snap(const NetworkSource *source, TupleDesc row) {
    const Column column = find_any_column(row, "can_snap");

    if (!source->reads_extras)
        return (Column){.index = -1};
    if (column.index >= 0 && column.type != BOOLOID)
        ereport(ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
                errmsg("column \"%s\" of " EDGES_SQL " has type %s, not boolean",
                       name_of(row, column.index), format_type_be(column.type)),
                errhint("Select a condition, such as highway <> 'motorway' AS can_snap."));
    return column;
}

LineReader *begin_lines(const NetworkSource *source, TupleDesc row, KdspGraph *graph) {
    if (source->lines == LINES_IGNORED)
        return NULL;

    const Column geometry = find_geometry(
        row, EDGES_SQL,
        source->lines < LINES_MEASURED ? "id (or gid), source, target, cost and a geometry" : NULL);
    if (geometry.index < 0)
        return NULL;

    MemoryContext context =
        AllocSetContextCreate(CurrentMemoryContext, "kdsp lines", ALLOCSET_SMALL_SIZES);
    MemoryContext caller = MemoryContextSwitchTo(context);
    LineReader *reader = palloc(sizeof(LineReader));

    *reader =
        (LineReader){.context = context,
                     .fetched = AllocSetContextCreate(context, "kdsp line", ALLOCSET_DEFAULT_SIZES),
                     .graph = graph,
                     .postgis = postgis_open(geometry.type),
                     .spool = spool_create(),
                     .geometry = geometry,
                     .can_snap = find_can_snap(source, row),
                     .room = (size_t)(share_of_memory * 1024 * settings.memory_limit_kb)};
    MemoryContextSwitchTo(caller);
    kdsp_core_begin_lines(graph, source->reads_extras, source->lines != LINES_DRAWN,
                          (KdspLineHost){reader, find_half_turn, fetch_line, free_reader});
    MemoryContextSetParent(context, TopMemoryContext);
    return reader;
}

KdspCode read_line(LineReader *reader, TupleTableSlot *row) {
    const int flag = reader->can_snap.index;

    slot_getsomeattrs(row, Max(reader->geometry.index, flag) + 1);

    const bool can_snap = flag < 0 || row->tts_isnull[flag] || DatumGetBool(row->tts_values[flag]);
    struct varlena *value =
        (struct varlena *)DatumGetPointer(row->tts_values[reader->geometry.index]);
    KdspLine line = {.fault = KDSP_LINE_NULL};

    if (row->tts_isnull[reader->geometry.index] ||
        (view_plain_line(value, &line) && line_bytes(&line) <= reader->room)) {
        reader->room -= line_bytes(&line);
        return kdsp_core_add_line(reader->graph, &line, can_snap);
    }
    if (VARATT_IS_EXTERNAL(value) && !VARATT_IS_EXTERNAL_ONDISK(value))
        value = detoast_external_attr(value);
    return kdsp_core_add_line_handle(
        reader->graph, spool_append(reader->spool, value, VARSIZE_ANY(value)), can_snap);
}

void check_lines(const KdspGraph *graph) {
    const KdspLinesInfo info = kdsp_core_lines_info(graph);

    reject_bad_line(&info.foreign);
    report_broken_lines(WARNING, &info);
}

void reject_srid(const char *noun, int64 id, int32 srid, int32 other_srid) {
    ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
            errmsg("the geometry of %s %lld has SRID %d, but another has %d", noun, (long long)id,
                   srid, other_srid),
            errhint("Bring all %ss into one SRID with ST_Transform or ST_SetSRID.", noun));
}

void reject_bad_line(const KdspBadLine *bad) {
    if (!bad->exists)
        return;
    if (bad->fault == KDSP_LINE_SOUND)
        reject_srid("edge", bad->edge, bad->srid, bad->other_srid);
    ereport(ERROR,
            errcode(bad->fault == KDSP_LINE_NULL ? ERRCODE_NULL_VALUE_NOT_ALLOWED
                                                 : ERRCODE_INVALID_PARAMETER_VALUE),
            errmsg("the geometry of edge %lld %s", (long long)bad->edge,
                   describe_fault(bad->fault, "LINESTRING")),
            errhint("An edge on a route needs one line. Mend it (ST_LineMerge joins parts), or "
                    "leave the edge out."));
}

void report_broken_lines(int level, const KdspLinesInfo *info) {
    const long long others = info->broken - 1;

    if (info->broken > 0)
        ereport(level,
                errmsg("no point can snap to edge %lld, whose geometry %s",
                       (long long)info->first_broken.edge,
                       describe_fault(info->first_broken.fault, "LINESTRING")),
                others == 0
                    ? 0
                    : errdetail_plural("%lld more open edge has no usable line.",
                                       "%lld more open edges have no usable line.", others, others),
                errhint("Mend the geometry, or leave the edge out."));
}
