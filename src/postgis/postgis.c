/* PostGIS's functions are called through the catalog, so kdsp builds and loads without it. */
#include "postgres.h"

#include <math.h>

#include "access/htup_details.h"
#include "catalog/dependency.h"
#include "catalog/pg_proc.h"
#include "catalog/pg_type.h"
#include "commands/extension.h"
#include "executor/spi.h"
#include "utils/builtins.h"
#include "utils/guc.h"
#include "utils/lsyscache.h"
#include "utils/syscache.h"

#include "kdsp/core_lines.h"
#include "postgis.h"

enum { SRID_UNKNOWN = 0, SRID_WGS84 = 4326, HALF_TURN_IN_DEGREES = 180 };

static FormData_pg_type describe_type(Oid type) {
    HeapTuple row = SearchSysCache1(TYPEOID, ObjectIdGetDatum(type));
    FormData_pg_type description;

    if (!HeapTupleIsValid(row))
        elog(ERROR, "cache lookup failed for type %u", type);
    memcpy(&description, GETSTRUCT(row), sizeof(description));
    ReleaseSysCache(row);
    return description;
}

bool postgis_owns_type(Oid type) {
    const NameData name = describe_type(type).typname;

    if (strcmp(NameStr(name), "geometry") != 0 && strcmp(NameStr(name), "geography") != 0)
        return false;

    const Oid extension = getExtensionOfObject(TypeRelationId, type);
    return OidIsValid(extension) && extension == get_extension_oid("postgis", true);
}

PostGIS *postgis_open(Oid type) {
    PostGIS *postgis = palloc(sizeof(PostGIS));
    const FormData_pg_type given = describe_type(type);

    postgis->schema = given.typnamespace;
    postgis->geometry = GetSysCacheOid2(TYPENAMENSP, Anum_pg_type_oid, CStringGetDatum("geometry"),
                                        ObjectIdGetDatum(postgis->schema));
    fmgr_info(given.typsend, &postgis->send);
    fmgr_info(describe_type(postgis->geometry).typreceive, &postgis->receive);
    return postgis;
}

static Oid find_function(const PostGIS *postgis, const char *name, const Oid *types, int count) {
    const Oid function = GetSysCacheOid3(PROCNAMEARGSNSP, Anum_pg_proc_oid, CStringGetDatum(name),
                                         PointerGetDatum(buildoidvector(types, count)),
                                         ObjectIdGetDatum(postgis->schema));

    if (!OidIsValid(function))
        ereport(ERROR, errcode(ERRCODE_UNDEFINED_FUNCTION),
                errmsg("this version of PostGIS lacks the function %s that kdsp needs", name));
    return function;
}

/* With the defaults of ST_CurveToLine: 32 segments for a quarter of a circle. */
Datum postgis_linearize(const PostGIS *postgis, Datum geometry) {
    const Oid types[] = {postgis->geometry, FLOAT8OID, INT4OID, INT4OID};

    return OidFunctionCall4(find_function(postgis, "st_curvetoline", types, lengthof(types)),
                            geometry, Float8GetDatum(32), Int32GetDatum(0), Int32GetDatum(0));
}

Datum postgis_merge_parts(const PostGIS *postgis, Datum geometry) {
    return OidFunctionCall1(find_function(postgis, "st_linemerge", &postgis->geometry, 1),
                            geometry);
}

bytea *postgis_send_geometry(const PostGIS *postgis, Datum geometry) {
    return OidSendFunctionCall(describe_type(postgis->geometry).typsend, geometry);
}

/* Leaves nothing but pg_catalog to resolve names, until AtEOXact_GUC() is given the result. */
static int restrict_search_path(void) {
    const int nest_level = NewGUCNestLevel();

    set_config_option("search_path", "pg_catalog, pg_temp", PGC_USERSET, PGC_S_SESSION,
                      GUC_ACTION_SAVE, true, 0, false);
    return nest_level;
}

/* PostGIS queries spatial_ref_sys the first time that it meets an SRID. */
Datum postgis_transform(const PostGIS *postgis, Datum geometry, int32 srid) {
    const Oid types[] = {postgis->geometry, INT4OID};
    const Oid function = find_function(postgis, "st_transform", types, lengthof(types));
    const int nest_level = restrict_search_path();
    const Datum result = OidFunctionCall2(function, geometry, Int32GetDatum(srid));

    AtEOXact_GUC(true, nest_level);
    return result;
}

/* The angular unit is the first UNIT of WKT 1, and the last ANGLEUNIT of WKT 2. */
#define UNIT_SIZE "[[] *\"[^\"]*\" *, *([0-9.eE+-]+)"
#define UNIT_QUERY                                                                                 \
    "SELECT coalesce(substring(srtext, '.*ANGLEUNIT" UNIT_SIZE "'),"                               \
    "                substring(srtext, ',[[:space:]]*UNIT" UNIT_SIZE "'), '')"                     \
    "FROM %s.spatial_ref_sys "                                                                     \
    "WHERE srid = %d AND (proj4text ~ 'proj=(longlat|latlong)' OR srtext ~ '^GEOGCR?S')"

/* A unit's size is given in radians, to a dozen digits or so. Degrees are the default. */
static double half_turn_of_unit(const char *radians) {
    const double units = M_PI / strtod(radians, NULL);

    if (!(units >= 1 && units <= KDSP_MAX_HALF_TURN))
        return HALF_TURN_IN_DEGREES;
    return fabs(units - rint(units)) < 1e-3 ? rint(units) : units;
}

double postgis_half_turn(const PostGIS *postgis, int32 srid) {
    if (srid == SRID_UNKNOWN || srid == SRID_WGS84)
        return srid == SRID_WGS84 ? HALF_TURN_IN_DEGREES : 0;

    const char *sql =
        psprintf(UNIT_QUERY, quote_identifier(get_namespace_name(postgis->schema)), srid);
    const int nest_level = restrict_search_path();
    double half_turn = 0;

    SPI_connect();
    if (SPI_execute(sql, true, 1) != SPI_OK_SELECT)
        elog(ERROR, "could not run %s", sql);
    if (SPI_processed > 0)
        half_turn =
            half_turn_of_unit(SPI_getvalue(SPI_tuptable->vals[0], SPI_tuptable->tupdesc, 1));
    SPI_finish();
    AtEOXact_GUC(true, nest_level);
    return half_turn;
}
