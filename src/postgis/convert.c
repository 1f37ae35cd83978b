/*
 * Geometries cross in extended well-known binary (EWKB), through the type's send and receive
 * functions. Only a plain line is read as PostGIS stores it, since sending every row's takes longer
 * than the rest of a call. That form is fixed by pg_upgrade, and has version bits for a successor.
 */
#include "postgres.h"

#include <math.h>

#include "lib/stringinfo.h"
#include "libpq/pqformat.h"
#include "miscadmin.h"
#if PG_VERSION_NUM >= 160000
#include "varatt.h"
#endif

#include "convert.h"

/* The kinds of geometry. Those below 8 have the same numbers in both forms. */
enum {
    KIND_POINT = 1,
    KIND_LINE = 2,
    KIND_MULTIPOINT = 4,
    KIND_MULTILINE = 5,
    KIND_COLLECTION = 7,
    KIND_ARCS = 8,
    KIND_COMPOUND_CURVE = 9,
    KIND_MULTICURVE = 11,
    KIND_MASK = 0xFFFF
};

/* The flags of a stored value, which follow the three bytes of its SRID. */
enum { STORED_Z = 1, STORED_M = 2, STORED_BOX = 4, STORED_GEODETIC = 8, STORED_VERSION_2 = 0x40 };

#define WKB_Z 0x80000000U
#define WKB_M 0x40000000U
#define WKB_SRID 0x20000000U

#ifdef WORDS_BIGENDIAN
#define WKB_NATIVE_ORDER 0
#else
#define WKB_NATIVE_ORDER 1
#endif

static KdspLine faulty(KdspLineFault fault) {
    return (KdspLine){.fault = fault};
}

static inline bool is_finite(const KdspLine *line) {
    const size_t stride = sizeof(double) * (2 + line->has_z + line->has_m);
    bool finite = true;

    for (size_t i = 0; i < line->count; i++) {
        double xy[2];

        memcpy(xy, (const char *)line->coordinates + i * stride, sizeof(xy));
        finite &= isfinite(xy[0]) && isfinite(xy[1]);
    }
    return finite;
}

bool view_plain_line(const struct varlena *value, KdspLine *line) {
    if (VARATT_IS_EXTERNAL(value) || VARATT_IS_COMPRESSED(value))
        return false;

    const uint8 *bytes = (const uint8 *)VARDATA_ANY(value);
    const size_t size = VARSIZE_ANY_EXHDR(value);
    uint32 head[2]; /* a kind, and a count of points or parts */
    size_t at = 4;

    if (size < at ||
        (bytes[3] & ~(STORED_Z | STORED_M | STORED_BOX | STORED_GEODETIC | STORED_VERSION_2)) != 0)
        return false;
    *line = (KdspLine){.srid = bytes[0] << 16 | bytes[1] << 8 | bytes[2],
                       .has_z = (bytes[3] & STORED_Z) != 0,
                       .has_m = (bytes[3] & STORED_M) != 0};
    if (bytes[3] & STORED_BOX)
        at += 2 * sizeof(float) * (bytes[3] & STORED_GEODETIC ? 3 : 2 + line->has_z + line->has_m);
    do {
        if (at + sizeof(head) > size)
            return false;
        memcpy(head, bytes + at, sizeof(head));
        at += sizeof(head);
    } while (head[0] == KIND_MULTILINE && head[1] == 1);

    line->count = head[1];
    line->coordinates = bytes + at;
    return head[0] == KIND_LINE && line->count >= 2 && line->srid <= KDSP_MAX_SRID &&
           at + line_bytes(line) == size && is_finite(line);
}

static StringInfoData open_wkb(bytea *bytes) {
    return (StringInfoData){.data = VARDATA(bytes), .len = (int)(VARSIZE(bytes) - VARHDRSZ)};
}

static uint32 read_word(StringInfo wkb) {
    uint32 word = 0;

    memcpy(&word, pq_getmsgbytes(wkb, sizeof(word)), sizeof(word));
    return word;
}

/* Returns the kind of geometry that follows. */
static uint32 read_header(StringInfo wkb, KdspLine *line) {
    if (pq_getmsgbyte(wkb) != WKB_NATIVE_ORDER)
        elog(ERROR, "PostGIS sent a geometry in a foreign byte order");

    uint32 type = read_word(wkb);
    line->has_z = (type & WKB_Z) != 0;
    line->has_m = (type & WKB_M) != 0;
    if (type & WKB_SRID)
        line->srid = (int32)read_word(wkb);
    return type & KIND_MASK;
}

static void read_points(StringInfo wkb, uint32 count, KdspLine *line) {
    line->count = count;
    line->coordinates = pq_getmsgbytes(wkb, (int)line_bytes(line));
}

static bool begins_at_end(const KdspLine *part, const StringInfoData *joined) {
    const size_t stride = line_bytes(part) / part->count;
    double first[3] = {0};
    double last[3] = {0};

    memcpy(first, part->coordinates, sizeof(double) * (2 + part->has_z));
    memcpy(last, joined->data + joined->len - stride, sizeof(double) * (2 + part->has_z));
    return first[0] == last[0] && first[1] == last[1] && first[2] == last[2];
}

static LineParts read_parts(bytea *bytes) {
    StringInfoData wkb = open_wkb(bytes);
    KdspLine whole = {0};
    const uint32 kind = read_header(&wkb, &whole);
    const bool has_parts = kind == KIND_MULTILINE || kind == KIND_COLLECTION;
    const uint32 count = has_parts ? read_word(&wkb) : 1;
    LineParts parts = {.lines = palloc(count * sizeof(KdspLine))};

    for (uint32 i = 0; i < count; i++) {
        KdspLine part = whole;

        CHECK_FOR_INTERRUPTS();
        if ((has_parts ? read_header(&wkb, &part) : kind) != KIND_LINE)
            return (LineParts){.fault = KDSP_LINE_OTHER_TYPE};
        read_points(&wkb, read_word(&wkb), &part);
        if (part.count == 1 || !is_finite(&part))
            return (LineParts){.fault =
                                   part.count == 1 ? KDSP_LINE_ONE_POINT : KDSP_LINE_NOT_FINITE};
        if (part.count > 0)
            parts.lines[parts.count++] = part;
    }
    parts.fault = parts.count == 0 ? KDSP_LINE_EMPTY : KDSP_LINE_SOUND;
    return parts;
}

/*
 * If each begins where the last ends. ST_LineMerge would drop their measures, and leave apart those
 * of a line that touches itself.
 */
static KdspLine join_parts(LineParts parts) {
    StringInfoData joined;

    if (parts.fault != KDSP_LINE_SOUND)
        return faulty(parts.fault);

    KdspLine line = parts.lines[0];
    line.count = 0;
    initStringInfo(&joined);
    for (const KdspLine *part = parts.lines; part < parts.lines + parts.count; part++) {
        CHECK_FOR_INTERRUPTS();
        if (line.count > 0 && !begins_at_end(part, &joined))
            return faulty(KDSP_LINE_SEVERAL_PARTS);
        appendBinaryStringInfo(&joined, part->coordinates, (int)line_bytes(part));
        line.count += part->count;
    }
    line.coordinates = joined.data;
    return line;
}

/* This also makes a geometry of a geography. */
static Datum receive(PostGIS *postgis, StringInfoData wkb) {
    StringInfoData terminated;

    initStringInfo(&terminated);
    appendBinaryStringInfo(&terminated, wkb.data, wkb.len);
    return ReceiveFunctionCall(&postgis->receive, &terminated, postgis->geometry, -1);
}

static bool may_have_curves(bytea *bytes) {
    StringInfoData wkb = open_wkb(bytes);
    KdspLine ignored;
    const uint32 kind = read_header(&wkb, &ignored);

    return kind == KIND_ARCS || kind == KIND_COMPOUND_CURVE || kind == KIND_MULTICURVE ||
           kind == KIND_COLLECTION;
}

/* As well-known binary without curves. */
static bytea *send_straight(PostGIS *postgis, struct varlena *value) {
    bytea *bytes = SendFunctionCall(&postgis->send, PointerGetDatum(value));

    if (!may_have_curves(bytes))
        return bytes;
    return postgis_send_geometry(postgis,
                                 postgis_linearize(postgis, receive(postgis, open_wkb(bytes))));
}

LineParts convert_parts(PostGIS *postgis, struct varlena *value) {
    const LineParts one = {KDSP_LINE_SOUND, 1, palloc(sizeof(KdspLine))};

    value = pg_detoast_datum_packed(value);
    return view_plain_line(value, one.lines) ? one : read_parts(send_straight(postgis, value));
}

KdspLine convert_line(PostGIS *postgis, struct varlena *value) {
    KdspLine line;

    value = pg_detoast_datum_packed(value);
    if (view_plain_line(value, &line))
        return line;

    bytea *bytes = send_straight(postgis, value);
    line = join_parts(read_parts(bytes));
    if (line.fault != KDSP_LINE_SEVERAL_PARTS)
        return line;
    return join_parts(read_parts(postgis_send_geometry(
        postgis, postgis_merge_parts(postgis, receive(postgis, open_wkb(bytes))))));
}

KdspLine convert_point(PostGIS *postgis, Datum value) {
    StringInfoData wkb = open_wkb(SendFunctionCall(&postgis->send, value));
    KdspLine point = {0};
    uint32 kind = read_header(&wkb, &point);
    double x = 0;

    if (kind == KIND_MULTIPOINT) {
        const uint32 parts = read_word(&wkb);

        if (parts != 1)
            return faulty(parts == 0 ? KDSP_LINE_EMPTY : KDSP_LINE_SEVERAL_PARTS);
        kind = read_header(&wkb, &point);
    }
    if (kind != KIND_POINT)
        return faulty(KDSP_LINE_OTHER_TYPE);
    read_points(&wkb, 1, &point);
    memcpy(&x, point.coordinates, sizeof(x));
    return is_finite(&point) ? point : faulty(isnan(x) ? KDSP_LINE_EMPTY : KDSP_LINE_NOT_FINITE);
}

static void write_header(StringInfo wkb, uint32 kind, int32 srid, const uint32 *count) {
    const uint32 header[] = {kind | WKB_SRID, (uint32)srid};

    appendStringInfoChar(wkb, WKB_NATIVE_ORDER);
    appendBinaryStringInfo(wkb, (const char *)header, sizeof(header));
    if (count != NULL)
        appendBinaryStringInfo(wkb, (const char *)count, sizeof(*count));
}

static void write_line(StringInfo wkb, const KdspLine *line) {
    const bool is_point = line->count == 1;

    write_header(wkb,
                 (is_point ? KIND_POINT : KIND_LINE) | (line->has_z ? WKB_Z : 0) |
                     (line->has_m ? WKB_M : 0),
                 line->srid, is_point ? NULL : &line->count);
    appendBinaryStringInfo(wkb, line->coordinates, (int)Min(line_bytes(line), PG_INT32_MAX));
}

static Datum finish_geometry(PostGIS *postgis, StringInfo wkb) {
    Datum geometry = ReceiveFunctionCall(&postgis->receive, wkb, postgis->geometry, -1);

    pfree(wkb->data);
    return geometry;
}

Datum make_geometry(PostGIS *postgis, const KdspLine *line) {
    StringInfoData wkb;

    initStringInfo(&wkb);
    write_line(&wkb, line);
    return finish_geometry(postgis, &wkb);
}

Datum make_collection(PostGIS *postgis, int32 srid, const KdspLine *parts, uint32 count) {
    StringInfoData wkb;

    initStringInfo(&wkb);
    write_header(&wkb, KIND_COLLECTION, srid, &count);
    for (uint32 i = 0; i < count; i++)
        write_line(&wkb, &parts[i]);
    return finish_geometry(postgis, &wkb);
}

const char *describe_fault(KdspLineFault fault, const char *wanted) {
    static const char *const phrases[] = {
        [KDSP_LINE_NULL] = "is NULL",
        [KDSP_LINE_EMPTY] = "is empty",
        [KDSP_LINE_SEVERAL_PARTS] = "has several parts",
        [KDSP_LINE_ONE_POINT] = "has only one point",
        [KDSP_LINE_NOT_FINITE] = "has a coordinate that is not finite",
    };

    return fault == KDSP_LINE_OTHER_TYPE ? psprintf("is not a %s", wanted) : phrases[fault];
}
