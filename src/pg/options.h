/* The arguments of every function that takes a network. They are known by their names in SQL. */
#ifndef KDSP_PG_OPTIONS_H
#define KDSP_PG_OPTIONS_H

#include "fmgr.h"
#include "lib/stringinfo.h"
#include "utils/array.h"

#include "kdsp/core_disjoint.h"
#include "loader.h"

/* What a function has no argument for is zero. */
typedef struct Options {
    NetworkSource network;
    KdspQuery query;
    const char *pairs_sql;
    Datum start_point;
    Datum end_point;
    ArrayType *via_points;
    double max_snap;
    KdspDisjoint disjoint; /* without an end_zone, that is NaN */
    const char *risks_sql;
    bool is_disjoint; /* the stops are other_ends */
    const char *lines_sql;
    double tolerance;
    bool joins_crossings;
    bool lacks_end; /* the start or the end is NULL */
} Options;

/* Which option each argument of a function is, and its default. */
typedef struct Signature Signature;

/* Reads it from the catalog, into the current memory context. */
Signature *find_signature(Oid function);

/* Reads and checks the arguments. A NULL stands for the default. */
Options read_options(Signature *signature, FunctionCallInfo fcinfo);

/* Appends all that the options ask of a network, in a form that no other trip has. */
void write_trip(const Options *options, StringInfo text);

#endif
