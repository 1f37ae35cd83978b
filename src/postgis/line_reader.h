/* The geometry column of Edges SQL, on its way into a graph. */
#ifndef KDSP_POSTGIS_LINE_READER_H
#define KDSP_POSTGIS_LINE_READER_H

#include "executor/tuptable.h"

#include "../pg/columns.h"
#include "../pg/loader.h"
#include "kdsp/core_lines.h"

typedef struct LineReader LineReader;

/* Unless the columns that the query needs are given, for an error, it may have none. */
Column find_geometry(TupleDesc row, const char *label, const char *needed);

/* Returns NULL if the source wants no lines, or can do without. The graph owns the reader. */
LineReader *begin_lines(const NetworkSource *source, TupleDesc row, KdspGraph *graph);

/* For each row. It may allocate. */
KdspCode read_line(LineReader *reader, TupleTableSlot *row);

/* Reports what indexing a finished graph's lines has found, if it has such. */
void check_lines(const KdspGraph *graph);

/* Of an "edge" or a "line". */
void reject_srid(const char *noun, int64 id, int32 srid, int32 other_srid);

/* Raises the error for such a line, if it exists. */
void reject_bad_line(const KdspBadLine *bad);

/* Says at this level which edges no point can snap to, if there are any. */
void report_broken_lines(int level, const KdspLinesInfo *info);

#endif
