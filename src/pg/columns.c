#include "postgres.h"

#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/numeric.h"

#include "columns.h"

int column_index(TupleDesc row, const char *name) {
    int other_case = -1;

    for (int i = 0; i < row->natts; i++) {
        const char *candidate = NameStr(TupleDescAttr(row, i)->attname);

        if (strcmp(candidate, name) == 0)
            return i;
        if (other_case < 0 && pg_strcasecmp(candidate, name) == 0)
            other_case = i;
    }
    return other_case;
}

bool is_number_type(Oid type) {
    return type == INT2OID || type == INT4OID || type == INT8OID || type == FLOAT4OID ||
           type == FLOAT8OID || type == NUMERICOID;
}

void reject_type(const Column *column, const char *written, const char *label) {
    const bool is_id =
        strstr(column->name, "cost") == NULL && strstr(column->name, "weight") == NULL;

    ereport(ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
            errmsg("column \"%s\" of %s has type %s, not a number type", written, label,
                   format_type_be(column->type)),
            errhint("Cast it: %s::%s AS %s.", quote_identifier(written),
                    is_id ? "bigint" : "float8", column->name));
}

Column find_any_column(TupleDesc row, const char *name) {
    Column column = {name, column_index(row, name), InvalidOid};

    if (column.index >= 0)
        column.type = getBaseType(TupleDescAttr(row, column.index)->atttypid);
    return column;
}

Column find_column(TupleDesc row, const char *name, const char *label) {
    Column column = find_any_column(row, name);

    if (column.index >= 0 && !is_number_type(column.type))
        reject_type(&column, NameStr(TupleDescAttr(row, column.index)->attname), label);
    return column;
}

Column find_nullable_column(TupleDesc row, const char *name, const char *label) {
    const Column column = find_any_column(row, name);

    return column.type == TEXTOID ? column : find_column(row, name, label);
}

void require_column(const Column *column, const char *label, const char *needed) {
    if (column->index < 0)
        ereport(ERROR, errcode(ERRCODE_UNDEFINED_COLUMN),
                errmsg("%s has no column \"%s\"", label, column->name),
                errhint("It needs the columns %s. Use AS to name them.", needed));
}

char *column_text(const Column *column, const TupleTableSlot *row) {
    Oid output = InvalidOid;
    bool is_varlena = false;

    getTypeOutputInfo(column->type, &output, &is_varlena);
    return OidOutputFunctionCall(output, row->tts_values[column->index]);
}

static bool float_to_id(double value, int64 *id) {
    if (value != rint(value) || !FLOAT8_FITS_IN_INT64(value))
        return false;
    *id = (int64)value;
    return true;
}

static int compare_numeric(Datum value, int64 other) {
    return DatumGetInt32(
        DirectFunctionCall2(numeric_cmp, value, NumericGetDatum(int64_to_numeric(other))));
}

/* NaN sorts above every number, so the range check refuses it. */
static bool numeric_to_id(Datum value, int64 *id) {
    if (compare_numeric(value, PG_INT64_MIN) < 0 || compare_numeric(value, PG_INT64_MAX) > 0)
        return false;
    *id = DatumGetInt64(DirectFunctionCall1(numeric_int8, value));
    return compare_numeric(value, *id) == 0;
}

bool convert_id(Oid type, Datum value, int64 *id) {
    switch (type) {
    case INT2OID:
        *id = DatumGetInt16(value);
        return true;
    case INT4OID:
        *id = DatumGetInt32(value);
        return true;
    case INT8OID:
        *id = DatumGetInt64(value);
        return true;
    case NUMERICOID:
        return numeric_to_id(NumericGetDatum(DatumGetNumeric(value)), id);
    case FLOAT4OID:
        return float_to_id(DatumGetFloat4(value), id);
    default:
        return float_to_id(DatumGetFloat8(value), id);
    }
}

double convert_cost(Oid type, Datum value) {
    switch (type) {
    case INT2OID:
        return DatumGetInt16(value);
    case INT4OID:
        return DatumGetInt32(value);
    case INT8OID:
        return (double)DatumGetInt64(value);
    case FLOAT4OID:
        return DatumGetFloat4(value);
    default:
        return DatumGetFloat8(DirectFunctionCall1(numeric_float8, value));
    }
}

void reject_id(const Column *column, const TupleTableSlot *row, const char *place) {
    if (row->tts_isnull[column->index])
        ereport(
            ERROR, errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED),
            errmsg("column \"%s\" is NULL in %s", column->name, place),
            errhint("Fill it in, or leave such rows out with WHERE %s IS NOT NULL.", column->name));
    ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
            errmsg("column \"%s\" is %s in %s", column->name, column_text(column, row), place),
            errhint("An id must be a whole number that fits bigint."));
}

void reject_cost(const Column *column, const TupleTableSlot *row, const char *place) {
    if (row->tts_isnull[column->index])
        ereport(ERROR, errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED),
                errmsg("column \"%s\" is NULL in %s", column->name, place),
                errhint("To close that direction, select coalesce(%s, -1) AS %s.", column->name,
                        column->name));
    ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
            errmsg("column \"%s\" is NaN in %s", column->name, place),
            errhint("A cost must be a number. A negative or infinite one closes that direction."));
}
