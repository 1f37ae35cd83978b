/* All that is asked of PostGIS. It is found through one of its types, never by search_path. */
#ifndef KDSP_POSTGIS_POSTGIS_H
#define KDSP_POSTGIS_POSTGIS_H

#include "fmgr.h"

typedef struct PostGIS {
    Oid schema;
    Oid geometry;
    FmgrInfo send;    /* of the type that it was found through */
    FmgrInfo receive; /* of geometry */
} PostGIS;

/* Whether a type is PostGIS's geometry or geography. */
bool postgis_owns_type(Oid type);

/* From one of those two. */
PostGIS *postgis_open(Oid type);

/* Each takes and gives a geometry. */
Datum postgis_linearize(const PostGIS *postgis, Datum geometry);
Datum postgis_merge_parts(const PostGIS *postgis, Datum geometry);
Datum postgis_transform(const PostGIS *postgis, Datum geometry, int32 srid);

/* Extended well-known binary, of a geometry whatever the type that PostGIS was found through. */
bytea *postgis_send_geometry(const PostGIS *postgis, Datum geometry);

/* Half a turn in an SRID's angular unit, or 0 if it is planar. */
double postgis_half_turn(const PostGIS *postgis, int32 srid);

#endif
