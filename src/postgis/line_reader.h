/* The geometry column of Edges SQL, on its way into a graph. */
#ifndef KDSP_POSTGIS_LINE_READER_H
#define KDSP_POSTGIS_LINE_READER_H

#include "executor/tuptable.h"

#include "../pg/loader.h"
#include "kdsp/core_lines.h"

typedef struct LineReader LineReader;

/* Returns NULL if the source wants no lines, or can do without. The graph owns the reader. */
LineReader *begin_lines(const NetworkSource *source, TupleDesc row, KdspGraph *graph);

/* For each row. It may allocate. */
KdspCode read_line(LineReader *reader, TupleTableSlot *row);

/* Reports what indexing a finished graph's lines has found, if it has such. */
void check_lines(const KdspGraph *graph);

/* Raises the error for such a line, if it exists. */
void reject_bad_line(const KdspBadLine *bad);

/* Says at this level which edges no point can snap to, if there are any. */
void report_broken_lines(int level, const KdspLinesInfo *info);

#endif
