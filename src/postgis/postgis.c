/*
 * Geometries cross in extended well-known binary, through the type's send and receive functions.
 * So kdsp builds without PostGIS, and does not depend on how PostGIS stores them.
 */
#include "postgres.h"

#include <math.h>

#include "access/htup_details.h"
#include "catalog/pg_type.h"
#include "executor/spi.h"
#include "lib/stringinfo.h"
#include "libpq/pqformat.h"
#include "utils/builtins.h"
#include "utils/guc.h"
#include "utils/lsyscache.h"

#include "postgis.h"

enum { WKB_POINT = 1, WKB_LINESTRING = 2, WKB_SINGLE_TO_MULTI = 3, WKB_KIND_MASK = 0xFFFF };
enum { SRID_UNKNOWN = 0, SRID_WGS84 = 4326 };

#define WKB_Z 0x80000000U
#define WKB_M 0x40000000U
#define WKB_SRID 0x20000000U

#ifdef WORDS_BIGENDIAN
#define WKB_NATIVE_ORDER 0
#else
#define WKB_NATIVE_ORDER 1
#endif

PostGIS *postgis_open(Oid geometry_type) {
    PostGIS *postgis = palloc(sizeof(PostGIS));
    Oid function = InvalidOid;
    Oid parameter = InvalidOid;
    bool is_varlena = false;

    postgis->type = geometry_type;
    getTypeBinaryOutputInfo(geometry_type, &function, &is_varlena);
    fmgr_info(function, &postgis->send);
    getTypeBinaryInputInfo(geometry_type, &function, &parameter);
    fmgr_info(function, &postgis->receive);
    return postgis;
}

static uint32 read_word(StringInfo wkb) {
    uint32 word = 0;

    memcpy(&word, pq_getmsgbytes(wkb, sizeof(word)), sizeof(word));
    return word;
}

/* Returns the kind of geometry that follows. */
static uint32 read_header(StringInfo wkb, Line *line) {
    if (pq_getmsgbyte(wkb) != WKB_NATIVE_ORDER)
        elog(ERROR, "PostGIS sent a geometry in a foreign byte order");

    uint32 type = read_word(wkb);
    line->has_z = (type & WKB_Z) != 0;
    line->has_m = (type & WKB_M) != 0;
    if (type & WKB_SRID)
        line->srid = (int32)read_word(wkb);
    return type & WKB_KIND_MASK;
}

static const char *read_points(StringInfo wkb, Line *line) {
    const int size = (int)sizeof(double) * (2 + line->has_z + line->has_m);

    line->points = palloc(line->count * sizeof(Coordinate));
    for (int i = 0; i < line->count; i++) {
        double values[4] = {0};

        memcpy(values, pq_getmsgbytes(wkb, size), size);
        Coordinate point = {values[0], values[1], line->has_z ? values[2] : 0,
                            values[2 + line->has_z]};
        if (!isfinite(point.x) || !isfinite(point.y))
            return line->count == 1 && isnan(point.x) ? "is empty"
                                                      : "has a coordinate that is not finite";
        line->points[i] = point;
    }
    return NULL;
}

static const char *read_geometry(PostGIS *postgis, Datum geometry, uint32 wanted, Line *line) {
    bytea *bytes = SendFunctionCall(&postgis->send, geometry);
    StringInfoData wkb = {.data = VARDATA(bytes), .len = (int)(VARSIZE(bytes) - VARHDRSZ)};

    *line = (Line){0};
    uint32 kind = read_header(&wkb, line);
    if (kind == wanted + WKB_SINGLE_TO_MULTI) {
        uint32 parts = read_word(&wkb);

        if (parts != 1)
            return parts == 0 ? "is empty" : "has several parts";
        kind = read_header(&wkb, line);
    }
    if (kind != wanted)
        return wanted == WKB_POINT ? "is not a POINT" : "is not a LINESTRING";

    line->count = wanted == WKB_POINT ? 1 : (int)read_word(&wkb);
    if (wanted == WKB_LINESTRING && line->count < 2)
        return line->count == 0 ? "is empty" : "has only one point";
    return read_points(&wkb, line);
}

const char *postgis_read_line(PostGIS *postgis, Datum geometry, Line *line) {
    return read_geometry(postgis, geometry, WKB_LINESTRING, line);
}

const char *postgis_read_point(PostGIS *postgis, Datum geometry, Line *point) {
    return read_geometry(postgis, geometry, WKB_POINT, point);
}

Datum postgis_write_line(PostGIS *postgis, const Line *line) {
    const uint32 header[] = {WKB_LINESTRING | WKB_SRID | (line->has_z ? WKB_Z : 0) |
                                 (line->has_m ? WKB_M : 0),
                             (uint32)line->srid, (uint32)line->count};
    const int size = (int)sizeof(double) * (2 + line->has_z + line->has_m);
    StringInfoData wkb;

    initStringInfo(&wkb);
    appendStringInfoChar(&wkb, WKB_NATIVE_ORDER);
    appendBinaryStringInfo(&wkb, (const char *)header, sizeof(header));
    for (int i = 0; i < line->count; i++) {
        const Coordinate *point = &line->points[i];
        const double values[] = {point->x, point->y, line->has_z ? point->z : point->m, point->m};

        appendBinaryStringInfo(&wkb, (const char *)values, size);
    }

    Datum geometry = ReceiveFunctionCall(&postgis->receive, &wkb, postgis->type, -1);
    pfree(wkb.data);
    return geometry;
}

static const char *postgis_schema(const PostGIS *postgis) {
    Oid schema = get_func_namespace(postgis->send.fn_oid);
    return quote_identifier(get_namespace_name(schema));
}

/* Runs a query of one value, never NULL, with nothing but pg_catalog to resolve its names. */
static Datum select_value(const char *sql, int count, Oid *types, Datum *arguments) {
    const int nest_level = NewGUCNestLevel();
    bool is_null = false;

    set_config_option("search_path", "pg_catalog, pg_temp", PGC_USERSET, PGC_S_SESSION,
                      GUC_ACTION_SAVE, true, 0, false);
    SPI_connect();
    if (SPI_execute_with_args(sql, count, types, arguments, NULL, true, 1) != SPI_OK_SELECT)
        elog(ERROR, "could not run %s", sql);

    Form_pg_attribute column = TupleDescAttr(SPI_tuptable->tupdesc, 0);
    Datum value = SPI_getbinval(SPI_tuptable->vals[0], SPI_tuptable->tupdesc, 1, &is_null);
    if (is_null)
        elog(ERROR, "no result from %s", sql);
    value = SPI_datumTransfer(value, column->attbyval, column->attlen);
    SPI_finish();
    AtEOXact_GUC(true, nest_level);
    return value;
}

Datum postgis_transform(const PostGIS *postgis, Datum geometry, int32 srid) {
    Oid types[] = {postgis->type, INT4OID};
    Datum arguments[] = {geometry, Int32GetDatum(srid)};

    return select_value(psprintf("SELECT %s.st_transform($1, $2)", postgis_schema(postgis)),
                        lengthof(types), types, arguments);
}

static bool is_lonlat(const PostGIS *postgis, int32 srid) {
    Oid type = INT4OID;
    Datum argument = Int32GetDatum(srid);

    if (srid == SRID_UNKNOWN || srid == SRID_WGS84)
        return srid == SRID_WGS84;
    return DatumGetBool(
        select_value(psprintf("SELECT EXISTS (SELECT FROM %s.spatial_ref_sys WHERE srid = $1 "
                              "AND (proj4text ~ 'proj=(longlat|latlong)' OR srtext ~ '^GEOGCR?S'))",
                              postgis_schema(postgis)),
                     1, &type, &argument));
}

Space postgis_space(const PostGIS *postgis, int32 srid) {
    return is_lonlat(postgis, srid) ? SPACE_LONLAT : SPACE_PLANE;
}
