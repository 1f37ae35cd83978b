/* Between PostGIS's values and the core's lines. */
#ifndef KDSP_POSTGIS_CONVERT_H
#define KDSP_POSTGIS_CONVERT_H

#include "kdsp/core_lines.h"
#include "postgis.h"

/* The size of a line's coordinates. */
static inline size_t line_bytes(const KdspLine *line) {
    return line->count * sizeof(double) * (2 + line->has_z + line->has_m);
}

/* Reads the usual kind of line where it lies, at once. Returns false for any other value. */
bool view_plain_line(const struct varlena *value, KdspLine *line);

/* Reads any value as a line: curves are linearized, and parts that touch are merged. */
KdspLine convert_line(PostGIS *postgis, struct varlena *value);

typedef struct LineParts {
    KdspLineFault fault; /* if it has one, it has nothing else */
    size_t count;
    KdspLine *lines;
} LineParts;

/* The same, but it leaves the parts as they are. */
LineParts convert_parts(PostGIS *postgis, struct varlena *value);

/* Reads a POINT, or a MULTIPOINT of one, as a line of one point. */
KdspLine convert_point(PostGIS *postgis, Datum value);

/* A LINESTRING, or of one point a POINT. */
Datum make_geometry(PostGIS *postgis, const KdspLine *line);
/* A GEOMETRYCOLLECTION of such, in two dimensions. */
Datum make_collection(PostGIS *postgis, int32 srid, const KdspLine *parts, uint32 count);

/* Such as "is empty". Of a value that should have been a POINT or a LINESTRING. */
const char *describe_fault(KdspLineFault fault, const char *wanted);

#endif
