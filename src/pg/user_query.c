/*
 * Three guards keep a user's query from writing. Its parse tree must be one SELECT that changes and
 * locks nothing. The transaction is read-only while it runs, which stops the functions that it
 * calls. A read-only transaction may still write temporary tables and large objects; that uses up
 * a command id, and the error raised for it rolls the write back. What a read-only transaction
 * allows besides, such as advisory locks or dblink, is allowed here.
 */
#include "postgres.h"

#include "access/detoast.h"
#include "access/htup_details.h"
#include "access/parallel.h"
#include "access/xact.h"
#include "catalog/namespace.h"
#include "catalog/pg_proc.h"
#include "commands/prepare.h"
#include "common/hashfn.h"
#include "executor/spi.h"
#include "nodes/nodeFuncs.h"
#include "optimizer/optimizer.h"
#include "parser/parse_node.h"
#include "parser/scansup.h"
#include "utils/builtins.h"
#include "utils/datum.h"
#include "utils/plancache.h"
#include "utils/resowner.h"
#include "utils/syscache.h"
#include "utils/varlena.h"

#include "user_query.h"

typedef struct Traits {
    bool writes;
    bool varies; /* has a TABLESAMPLE without a seed, or a volatile default argument */
} Traits;

static void reject_write(const char *label, const char *detail) {
    ereport(ERROR, errcode(ERRCODE_READ_ONLY_SQL_TRANSACTION),
            errmsg("%s must be a read-only query", label), errdetail_internal("%s", detail),
            errhint("Make any changes in a statement of their own, and pass a plain SELECT."));
}

/* The defaults that a call leaves to the planner to fill in. */
static List *default_arguments(Oid function, List *given, Oid result_type) {
    HeapTuple tuple = SearchSysCache1(PROCOID, ObjectIdGetDatum(function));
    List *defaults = NIL;

    if (!HeapTupleIsValid(tuple))
        elog(ERROR, "cache lookup failed for function %u", function);
    if (list_length(given) < ((Form_pg_proc)GETSTRUCT(tuple))->pronargs) {
        defaults = expand_function_arguments(given, false, result_type, tuple);
        for (int i = 0; i < list_length(given); i++) {
            Node *argument = list_nth(given, i);

            if (IsA(argument, NamedArgExpr))
                argument = (Node *)((NamedArgExpr *)argument)->arg;
            defaults = list_delete_ptr(defaults, argument);
        }
    }
    ReleaseSysCache(tuple);
    return defaults;
}

/* NOLINTNEXTLINE(misc-no-recursion): as deep as the query */
static bool find_traits(Node *node, void *context) {
    Traits *traits = context;

    if (node == NULL)
        return false;
    if (IsA(node, TableSampleClause) && ((TableSampleClause *)node)->repeatable == NULL)
        traits->varies = true;
    if (IsA(node, FuncExpr)) {
        const FuncExpr *call = (FuncExpr *)node;
        Node *defaults = (Node *)default_arguments(call->funcid, call->args, call->funcresulttype);

        traits->varies |= contain_volatile_functions(defaults);
        find_traits(defaults, context);
    }
    if (!IsA(node, Query))
        return expression_tree_walker(node, find_traits, context);

    Query *query = (Query *)node;
    if (query->commandType != CMD_SELECT || query->rowMarks != NIL) {
        traits->writes = true;
        return true;
    }
    return query_tree_walker(query, find_traits, context, 0);
}

/* Checks a statement after its views and policies are expanded. Returns whether it repeats. */
static bool check_statement(const CachedPlanSource *source, const char *label) {
    Traits traits = {.writes = list_length(source->query_list) != 1};

    find_traits((Node *)source->query_list, &traits);
    if (traits.writes)
        reject_write(label, "It is not a SELECT, or it changes or locks rows.");
    return !traits.varies && !contain_volatile_functions((Node *)source->query_list);
}

/* A copy without closing semicolons and spaces. */
static char *trim_end(const char *sql) {
    size_t length = strlen(sql);

    while (length > 0 && (sql[length - 1] == ';' || scanner_isspace(sql[length - 1])))
        length--;
    return pnstrdup(sql, length);
}

/* Turns the bare name of a prepared statement into an EXECUTE, and leaves other text alone. */
static const char *expand_prepared_name(const char *sql) {
    List *names = NIL;

    if (strlen(sql) < NAMEDATALEN && FetchPreparedStatement(sql, false) != NULL)
        return psprintf("EXECUTE %s", quote_identifier(sql));

    if (SplitIdentifierString(trim_end(sql), ',', &names) && list_length(names) == 1 &&
        FetchPreparedStatement(linitial(names), false) != NULL)
        return psprintf("EXECUTE %s", quote_identifier(linitial(names)));
    return sql;
}

/*
 * Stands before a receiver, for two reasons. It hashes the rows of a query that is not repeatable.
 * And EXECUTE runs in a portal of its own, whose resource owner closes every file opened under it.
 * A receiver's temporary files must outlive that, so this one calls it under the caller's owner.
 */
typedef struct Relay {
    DestReceiver receiver; /* first, so that the two pointers convert */
    DestReceiver *target;
    ResourceOwner owner;
    Rerun *rerun;
} Relay;

static void relay_start(DestReceiver *self, int operation, TupleDesc row) {
    DestReceiver *target = ((Relay *)self)->target;

    target->rStartup(target, operation, row);
}

/* A value in a TOAST table is known by its pointer. */
static uint64 hash_value(Datum value, const FormData_pg_attribute *column, uint64 seed) {
    if (column->attbyval)
        return hash_bytes_extended((const unsigned char *)&value, sizeof(value), seed);

    struct varlena *given = (struct varlena *)DatumGetPointer(value);
    const bool points_into_memory =
        column->attlen == -1 && VARATT_IS_EXTERNAL(given) && !VARATT_IS_EXTERNAL_ONDISK(given);
    void *bytes = points_into_memory ? detoast_external_attr(given) : given;
    const uint64 hash = hash_bytes_extended(
        bytes, (int)datumGetSize(PointerGetDatum(bytes), false, column->attlen), seed);

    if (points_into_memory)
        pfree(bytes);
    return hash;
}

static uint64 hash_row(TupleTableSlot *row) {
    uint64 hash = 1;

    slot_getallattrs(row);
    for (int i = 0; i < row->tts_nvalid; i++)
        if (!row->tts_isnull[i])
            hash = hash_value(row->tts_values[i], TupleDescAttr(row->tts_tupleDescriptor, i),
                              hash + i);
    return hash;
}

/* After an error, the portal puts the owner back. */
static bool relay_row(TupleTableSlot *row, DestReceiver *self) {
    const Relay *relay = (Relay *)self;
    ResourceOwner portal_owner = CurrentResourceOwner;

    if (relay->rerun->may_differ)
        relay->rerun->row_hash += hash_row(row);
    CurrentResourceOwner = relay->owner;
    bool goes_on = relay->target->receiveSlot(row, relay->target);
    CurrentResourceOwner = portal_owner;
    return goes_on;
}

/* Runs an EXECUTE, which SPI refuses in read-only mode whatever the statement behind it. */
static void execute_prepared(ExecuteStmt *statement, const char *sql, const char *label,
                             Relay *relay) {
    PreparedStatement *prepared = FetchPreparedStatement(statement->name, true);
    ParseState *parser = make_parsestate(NULL);

    FetchPreparedStatementTargetList(prepared); /* brings its query tree up to date */
    relay->rerun->may_differ =
        !check_statement(prepared->plansource, label) || statement->params != NIL;
    parser->p_sourcetext = sql;
    ExecuteQuery(parser, statement, NULL, NULL, &relay->receiver, NULL);
}

static void execute_text(const char *sql, const char *label, DestReceiver *receiver, Rerun *rerun) {
    SPIPlanPtr plan = SPI_prepare_cursor(sql, 0, NULL, CURSOR_OPT_PARALLEL_OK);
    if (plan == NULL)
        elog(ERROR, "could not prepare %s: %s", label, SPI_result_code_string(SPI_result));

    List *sources = SPI_plan_get_plan_sources(plan);
    if (list_length(sources) != 1)
        ereport(ERROR, errcode(ERRCODE_SYNTAX_ERROR),
                errmsg("%s must be one query, not %d statements", label, list_length(sources)),
                errhint("Pass a single SELECT. UNION ALL joins the rows of several."));

    CachedPlanSource *source = linitial(sources);
    Node *statement = source->raw_parse_tree->stmt;
    Relay relay = {row_receiver(relay_start, relay_row), receiver, CurrentResourceOwner, rerun};
    if (IsA(statement, ExecuteStmt)) {
        execute_prepared((ExecuteStmt *)statement, sql, label, &relay);
        return;
    }

    rerun->may_differ = !check_statement(source, label);
    const SPIExecuteOptions options = {.read_only = true,
                                       .dest = rerun->may_differ ? &relay.receiver : receiver};
    int result = SPI_execute_plan_extended(plan, &options);
    if (result < 0)
        elog(ERROR, "could not run %s: %s", label, SPI_result_code_string(result));
}

/* A number that grows with every write of this transaction. None can happen in parallel mode. */
static CommandId count_writes(void) {
    if (!IsInParallelMode())
        CommandCounterIncrement();
    return GetCurrentCommandId(false);
}

/* As in a restore, and from PostgreSQL 17 on in a materialized view. Reads no catalog. */
static bool search_path_is_restricted(void) {
    return strcmp(namespace_search_path, "pg_catalog, pg_temp") == 0 ||
           strcmp(namespace_search_path, "") == 0 || strcmp(namespace_search_path, "\"\"") == 0;
}

/* The text as SQL writes a table's name, if it could be one; else NULL. */
static char *as_table_name(const char *sql) {
    char *text = trim_end(sql);
    List *names = NIL;

    if ((strchr(text, '"') == NULL && strpbrk(text, "()*,'=") != NULL) ||
        !SplitIdentifierString(text, '.', &names) || names == NIL || list_length(names) > 3)
        return NULL;

    const char *table = llast(names);
    return quote_qualified_identifier(
        list_length(names) > 1 ? list_nth(names, list_length(names) - 2) : NULL, table);
}

/* Explains a name in place of a query, and the errors of a query that would work elsewhere. */
static void add_hint(const char *sql) {
    const int code = geterrcode();
    const char *table = code == ERRCODE_SYNTAX_ERROR ? as_table_name(sql) : NULL;

    if (table != NULL)
        errhint("kdsp takes a query, not the name of a table. Pass %s.",
                quote_literal_cstr(psprintf("SELECT * FROM %s", table)));
    if (search_path_is_restricted() &&
        (code == ERRCODE_UNDEFINED_TABLE || code == ERRCODE_UNDEFINED_FUNCTION ||
         code == ERRCODE_UNDEFINED_OBJECT))
        errhint("The search_path is restricted here, as in a materialized view or a restore. Name "
                "each schema, or put the query in a view and pass "
                "format('TABLE %%s', 'the_view'::regclass).");
    if (IsParallelWorker() && (code == ERRCODE_INVALID_TRANSACTION_STATE ||
                               code == ERRCODE_UNDEFINED_PSTATEMENT || table != NULL))
        errhint("A parallel worker cannot use temporary tables or prepared statements. Set "
                "max_parallel_workers_per_gather to 0.");
}

/* Points a syntax error at the user's query, not at the statement that passed it. */
static void explain_error(void *sql) {
    int position = geterrposition();

    add_hint(sql);
    if (position > 0) {
        errposition(0);
        internalerrposition(position);
        internalerrquery(sql);
    }
}

Rerun run_user_query(const char *sql, const char *label, DestReceiver *receiver) {
    const bool was_read_only = XactReadOnly;
    const CommandId writes_before = count_writes();
    Rerun rerun = {0};

    SPI_connect();
    const char *statement = expand_prepared_name(sql);
    ErrorContextCallback locator = {error_context_stack, explain_error, (void *)statement};

    PG_TRY();
    {
        error_context_stack = &locator;
        XactReadOnly = true;
        execute_text(statement, label, receiver, &rerun);
    }
    PG_FINALLY();
    { XactReadOnly = was_read_only; }
    PG_END_TRY();
    SPI_finish();

    if (count_writes() != writes_before)
        reject_write(label, "It called a function that wrote to the database.");
    return rerun;
}

static void do_nothing(DestReceiver *receiver) {
    (void)receiver;
}

DestReceiver row_receiver(void (*start)(DestReceiver *, int, TupleDesc),
                          bool (*receive)(TupleTableSlot *, DestReceiver *)) {
    /* Any kind but DestNone and DestSPI, which SPI treats specially. */
    return (DestReceiver){receive, start, do_nothing, do_nothing, DestTuplestore};
}
