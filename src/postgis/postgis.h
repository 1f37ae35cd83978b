/* All that is asked of PostGIS. It is found through its geometry type, never by search_path. */
#ifndef KDSP_POSTGIS_POSTGIS_H
#define KDSP_POSTGIS_POSTGIS_H

#include "fmgr.h"

#include "space.h"

typedef struct PostGIS {
    Oid type;
    FmgrInfo send, receive;
} PostGIS;

PostGIS *postgis_open(Oid geometry_type);

/*
 * Reads a line, or a point as a line of one. Either may be the only part of a multi-geometry.
 * Returns NULL, or else what is wrong with it, such as "is empty".
 */
const char *postgis_read_line(PostGIS *postgis, Datum geometry, Line *line);
const char *postgis_read_point(PostGIS *postgis, Datum geometry, Line *point);

/* A LINESTRING. */
Datum postgis_write_line(PostGIS *postgis, const Line *line);

Datum postgis_transform(const PostGIS *postgis, Datum geometry, int32 srid);

/* The space that coordinates in this SRID lie in. */
Space postgis_space(const PostGIS *postgis, int32 srid);

#endif
