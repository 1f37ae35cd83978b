/* The kdsp_graph type: the core's stored form in a varlena, written as hexadecimal in text. */
#include "postgres.h"

#include "access/htup_details.h"
#include "funcapi.h"
#include "libpq/pqformat.h"
#include "utils/builtins.h"
#include "utils/memutils.h"

#include "call_site.h"
#include "host.h"

/* PostgreSQL's limit for a value, less room for the row or message around it. */
#define MAX_VALUE_BYTES (MaxAllocSize - BLCKSZ)
#define MAX_PRINTABLE_BYTES (MAX_VALUE_BYTES / 2)

static bytea *new_value(size_t size) {
    bytea *value = palloc(VARHDRSZ + size);

    SET_VARSIZE(value, VARHDRSZ + size);
    return value;
}

static void reject_input(int sqlstate, const char *reason) {
    ereport(ERROR, errcode(sqlstate), errmsg("invalid input for type kdsp_graph: %s", reason),
            errhint("Values of this type come from kdsp_build_graph() or kdsp_prepare()."));
}

/* Checks all of a value from outside, by loading it. */
static bytea *validate(bytea *value, int sqlstate) {
    KdspGraph *graph = NULL;

    host_begin_call();
    KdspCode code =
        kdsp_core_load((const uint8_t *)VARDATA(value), VARSIZE(value) - VARHDRSZ, &graph);
    if (code == KDSP_DAMAGED)
        reject_input(sqlstate, kdsp_core_message());
    host_check(code);
    kdsp_core_free(graph);
    return value;
}

PG_FUNCTION_INFO_V1(kdsp_graph_in);
Datum kdsp_graph_in(PG_FUNCTION_ARGS) {
    const char *digits = PG_GETARG_CSTRING(0);
    size_t length = strspn(digits, "0123456789abcdefABCDEF");

    if (digits[length] != '\0' || length % 2 != 0)
        reject_input(ERRCODE_INVALID_TEXT_REPRESENTATION, "not pairs of hexadecimal digits");

    bytea *value = new_value(length / 2);
    hex_decode(digits, length, VARDATA(value));
    PG_RETURN_BYTEA_P(validate(value, ERRCODE_INVALID_TEXT_REPRESENTATION));
}

PG_FUNCTION_INFO_V1(kdsp_graph_out);
Datum kdsp_graph_out(PG_FUNCTION_ARGS) {
    const bytea *value = PG_GETARG_BYTEA_PP(0);
    size_t size = VARSIZE_ANY_EXHDR(value);

    if (size > MAX_PRINTABLE_BYTES)
        ereport(ERROR, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
                errmsg("a graph of %zu bytes passes PostgreSQL's 1 GB limit as text", size),
                errhint("Use COPY in binary format, or keep the graph in a materialized view."));

    char *digits = palloc(2 * size + 1);
    digits[hex_encode(VARDATA_ANY(value), size, digits)] = '\0';
    PG_RETURN_CSTRING(digits);
}

PG_FUNCTION_INFO_V1(kdsp_graph_recv);
Datum kdsp_graph_recv(PG_FUNCTION_ARGS) {
    StringInfo message = (StringInfo)PG_GETARG_POINTER(0);
    int size = message->len - message->cursor;
    bytea *value = new_value(size);

    pq_copymsgbytes(message, VARDATA(value), size);
    PG_RETURN_BYTEA_P(validate(value, ERRCODE_INVALID_BINARY_REPRESENTATION));
}

PG_FUNCTION_INFO_V1(kdsp_graph_send);
Datum kdsp_graph_send(PG_FUNCTION_ARGS) {
    PG_RETURN_BYTEA_P(PG_GETARG_BYTEA_P_COPY(0));
}

static bytea *store(const KdspGraph *graph) {
    size_t size = 0;

    host_check(kdsp_core_measure(graph, &size));
    if (size > MAX_VALUE_BYTES)
        ereport(ERROR, errcode(ERRCODE_PROGRAM_LIMIT_EXCEEDED),
                errmsg("a graph of %zu bytes passes PostgreSQL's 1 GB limit for a value", size),
                errhint("Store one graph for each region, or pass the Edges SQL to kdsp_batch()."));
    if (size > MAX_PRINTABLE_BYTES)
        ereport(WARNING, errmsg("a graph of %zu bytes is too large for pg_dump to write", size),
                errhint("Keep it in a materialized view, which a restore builds afresh."));

    bytea *value = new_value(size);
    host_check(kdsp_core_store(graph, (uint8_t *)VARDATA(value)));
    return value;
}

static Datum build(const NetworkSource *source, bool prepare) {
    bytea *volatile value = NULL;
    SqlTraits traits;

    host_begin_call();
    KdspGraph *graph = read_network(source, &traits);
    PG_TRY();
    {
        if (prepare)
            host_check(kdsp_core_prepare(graph));
        value = store(graph);
    }
    PG_FINALLY();
    { kdsp_core_free(graph); }
    PG_END_TRY();
    PG_RETURN_BYTEA_P(value);
}

PG_FUNCTION_INFO_V1(kdsp_build_graph);
Datum kdsp_build_graph(PG_FUNCTION_ARGS) {
    const Options options = site_options(fcinfo);

    return build(&options.network, false);
}

PG_FUNCTION_INFO_V1(kdsp_prepare);
Datum kdsp_prepare(PG_FUNCTION_ARGS) {
    Options options = site_options(fcinfo);

    options.network.reads_extras = true;
    options.network.lines = LINES_STORED;
    return build(&options.network, true);
}

PG_FUNCTION_INFO_V1(kdsp_graph_info);
Datum kdsp_graph_info(PG_FUNCTION_ARGS) {
    const Options options = site_options(fcinfo);
    KdspGraphInfo info = kdsp_core_info(site_graph(fcinfo, &options.network));
    Datum values[] = {Int64GetDatum(info.vertices), Int64GetDatum(info.edges),
                      BoolGetDatum(info.directed), Int64GetDatum((int64)info.stored_bytes),
                      Int32GetDatum(info.format)};
    bool nulls[lengthof(values)] = {false};

    PG_RETURN_DATUM(HeapTupleGetDatum(heap_form_tuple(site_row_type(fcinfo), values, nulls)));
}
