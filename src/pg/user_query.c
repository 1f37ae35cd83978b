/*
 * Three guards keep a user's query from writing. Its parse tree must be one SELECT that changes and
 * locks nothing. The transaction is read-only while it runs, which stops the functions that it
 * calls. A read-only transaction may still write temporary tables and large objects; that uses up
 * a command id, and the error raised for it rolls the write back.
 */
#include "postgres.h"

#include "access/xact.h"
#include "commands/prepare.h"
#include "executor/spi.h"
#include "nodes/nodeFuncs.h"
#include "optimizer/optimizer.h"
#include "parser/parse_node.h"
#include "parser/scansup.h"
#include "utils/builtins.h"
#include "utils/plancache.h"
#include "utils/resowner.h"
#include "utils/varlena.h"

#include "user_query.h"

typedef struct Traits {
    bool writes;
    bool samples; /* has a TABLESAMPLE without a seed */
} Traits;

static void reject_write(const char *label, const char *detail) {
    ereport(ERROR, errcode(ERRCODE_READ_ONLY_SQL_TRANSACTION),
            errmsg("%s must be a read-only query", label), errdetail_internal("%s", detail),
            errhint("Make any changes in a statement of their own, and pass a plain SELECT."));
}

static bool find_traits(Node *node, void *context) {
    Traits *traits = context;

    if (node == NULL)
        return false;
    if (IsA(node, TableSampleClause) && ((TableSampleClause *)node)->repeatable == NULL)
        traits->samples = true;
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
    return !traits.samples && !contain_volatile_functions((Node *)source->query_list);
}

/* Turns the bare name of a prepared statement into an EXECUTE, and leaves other text alone. */
static const char *expand_prepared_name(const char *sql) {
    size_t length = strlen(sql);
    List *names = NIL;

    if (length < NAMEDATALEN && FetchPreparedStatement(sql, false) != NULL)
        return psprintf("EXECUTE %s", quote_identifier(sql));

    while (length > 0 && (sql[length - 1] == ';' || scanner_isspace(sql[length - 1])))
        length--;
    if (SplitIdentifierString(pnstrdup(sql, length), ',', &names) && list_length(names) == 1 &&
        FetchPreparedStatement(linitial(names), false) != NULL)
        return psprintf("EXECUTE %s", quote_identifier(linitial(names)));
    return sql;
}

/*
 * EXECUTE runs in a portal of its own, whose resource owner closes every file opened under it.
 * A receiver's temporary files must outlive that, so this one calls it under the caller's owner.
 */
typedef struct Relay {
    DestReceiver receiver; /* first, so that the two pointers convert */
    DestReceiver *target;
    ResourceOwner owner;
} Relay;

static void relay_start(DestReceiver *self, int operation, TupleDesc row) {
    DestReceiver *target = ((Relay *)self)->target;

    target->rStartup(target, operation, row);
}

/* After an error, the portal puts the owner back. */
static bool relay_row(TupleTableSlot *row, DestReceiver *self) {
    const Relay *relay = (Relay *)self;
    ResourceOwner portal_owner = CurrentResourceOwner;

    CurrentResourceOwner = relay->owner;
    bool goes_on = relay->target->receiveSlot(row, relay->target);
    CurrentResourceOwner = portal_owner;
    return goes_on;
}

/* Runs an EXECUTE, which SPI refuses in read-only mode whatever the statement behind it. */
static bool execute_prepared(ExecuteStmt *statement, const char *sql, const char *label,
                             DestReceiver *receiver) {
    PreparedStatement *prepared = FetchPreparedStatement(statement->name, true);
    ParseState *parser = make_parsestate(NULL);

    FetchPreparedStatementTargetList(prepared); /* brings its query tree up to date */
    bool repeatable = check_statement(prepared->plansource, label) && statement->params == NIL;

    parser->p_sourcetext = sql;
    Relay relay = {row_receiver(relay_start, relay_row), receiver, CurrentResourceOwner};
    ExecuteQuery(parser, statement, NULL, NULL, &relay.receiver, NULL);
    return repeatable;
}

static bool execute_text(const char *sql, const char *label, DestReceiver *receiver) {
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
    if (IsA(statement, ExecuteStmt))
        return execute_prepared((ExecuteStmt *)statement, sql, label, receiver);

    bool repeatable = check_statement(source, label);
    const SPIExecuteOptions options = {.read_only = true, .dest = receiver};
    int result = SPI_execute_plan_extended(plan, &options);
    if (result < 0)
        elog(ERROR, "could not run %s: %s", label, SPI_result_code_string(result));
    return repeatable;
}

/* A number that grows with every write of this transaction. None can happen in parallel mode. */
static CommandId count_writes(void) {
    if (!IsInParallelMode())
        CommandCounterIncrement();
    return GetCurrentCommandId(false);
}

/* Points a syntax error at the user's query, not at the statement that passed it. */
static void locate_error(void *sql) {
    int position = geterrposition();

    if (position > 0) {
        errposition(0);
        internalerrposition(position);
        internalerrquery(sql);
    }
}

bool run_user_query(const char *sql, const char *label, DestReceiver *receiver) {
    const bool was_read_only = XactReadOnly;
    const CommandId writes_before = count_writes();
    volatile bool repeatable = false;

    SPI_connect();
    const char *statement = expand_prepared_name(sql);
    ErrorContextCallback locator = {error_context_stack, locate_error, (void *)statement};

    PG_TRY();
    {
        error_context_stack = &locator;
        XactReadOnly = true;
        repeatable = execute_text(statement, label, receiver);
    }
    PG_FINALLY();
    { XactReadOnly = was_read_only; }
    PG_END_TRY();
    SPI_finish();

    if (count_writes() != writes_before)
        reject_write(label, "It called a function that wrote to the database.");
    return repeatable;
}

static void do_nothing(DestReceiver *receiver) {
    (void)receiver;
}

DestReceiver row_receiver(void (*start)(DestReceiver *, int, TupleDesc),
                          bool (*receive)(TupleTableSlot *, DestReceiver *)) {
    /* Any kind but DestNone and DestSPI, which SPI treats specially. */
    return (DestReceiver){receive, start, do_nothing, do_nothing, DestTuplestore};
}
