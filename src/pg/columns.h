/* Finding the columns of a user's query by name, and reading ids and costs from them. */
#ifndef KDSP_PG_COLUMNS_H
#define KDSP_PG_COLUMNS_H

#include <math.h>

#include "catalog/pg_type.h"
#include "executor/tuptable.h"

typedef struct Column {
    const char *name;
    int index; /* in the row, from 0; -1 if the query has no such column */
    Oid type;  /* without domains */
} Column;

/* Where the first column of this name is, failing that in any letter case; else -1. */
int column_index(TupleDesc row, const char *name);

bool is_number_type(Oid type);

/* The column that column_index() finds. */
Column find_any_column(TupleDesc row, const char *name);

/* The same, which must hold numbers. */
Column find_column(TupleDesc row, const char *name, const char *label);

/* The same, but it may be text, as a bare NULL is. The reader refuses that once it has a value. */
Column find_nullable_column(TupleDesc row, const char *name, const char *label);

/* Raises the error for a column of the wrong type, naming it as the query wrote it. */
void reject_type(const Column *column, const char *written, const char *label);

/* Raises an error if the column was not found. */
void require_column(const Column *column, const char *label, const char *needed);

/* The value as the user would see it, for messages. */
char *column_text(const Column *column, const TupleTableSlot *row);

/* The slow halves of the two readers below. They may allocate. */
bool convert_id(Oid type, Datum value, int64 *id);
double convert_cost(Oid type, Datum value);

/* Reads an id from a deformed row. Returns false if it is NULL or no whole 64-bit number. */
static inline bool read_id(const Column *column, const TupleTableSlot *row, int64 *id) {
    Datum value = row->tts_values[column->index];

    if (unlikely(row->tts_isnull[column->index]))
        return false;
    if (column->type == INT8OID)
        *id = DatumGetInt64(value);
    else if (column->type == INT4OID)
        *id = DatumGetInt32(value);
    else
        return convert_id(column->type, value, id);
    return true;
}

/* Reads a cost from a deformed row. Returns false if it is NULL or NaN. */
static inline bool read_cost(const Column *column, const TupleTableSlot *row, double *cost) {
    Datum value = row->tts_values[column->index];

    if (unlikely(row->tts_isnull[column->index]))
        return false;
    *cost = column->type == FLOAT8OID ? DatumGetFloat8(value) : convert_cost(column->type, value);
    return !isnan(*cost);
}

/* Each raises the error for what its reader refused. The place says which row that is in. */
void reject_id(const Column *column, const TupleTableSlot *row, const char *place);
void reject_cost(const Column *column, const TupleTableSlot *row, const char *place);

#endif
