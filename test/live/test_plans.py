"""Under any plan, one call is one search, and it reads what it would read alone."""

import itertools

import psycopg
import pytest
from faults import create_grid

GRAPH = "(SELECT graph FROM stored)"
EAGER_FOR_WORKERS = """SET parallel_setup_cost = 0; SET parallel_tuple_cost = 0;
                       SET min_parallel_table_scan_size = 0"""
# Makes the planner do all that it can below the Gather.
COSTLY_ROWS = """SET parallel_setup_cost = 0; SET parallel_tuple_cost = 100;
                 SET cpu_tuple_cost = 100; SET min_parallel_table_scan_size = '16kB'"""
TRIPS = 3


def call(ends="0, 899", graph=GRAPH):
    """Each search runs out of time, and so says that it took place in a warning."""
    return f"kdsp_exact({graph}, {ends}, k => 9, theta => 0.1, time_limit => '1 us')"


ONE = call()
EACH = call("p.start, p.stop")
ON_EDGE = "JOIN roads e ON e.id = r.edge"
# The planner expects this to leave one row, and it leaves all.
MISJUDGED = "e.id + 0 = e.id AND e.cost + 0 = e.cost"

# Each with the number of calls that it makes.
JOINS = [
    (1, f"{ONE} r {ON_EDGE}"),
    (1, f"roads e LEFT JOIN {ONE} r ON e.id = r.edge"),
    (1, f"stored s, {call(graph='s.graph')} r {ON_EDGE}"),
    (1, f"ROWS FROM (generate_series(1, 2), {ONE}) r {ON_EDGE}"),
    (1, f"(SELECT * FROM {ONE} OFFSET 0) r {ON_EDGE}"),
    (1, f"(SELECT edge FROM {ONE} GROUP BY edge) r {ON_EDGE}"),
    (1, f"(SELECT (step).edge FROM (SELECT {ONE} step) s) r {ON_EDGE}"),
    (1, f"(SELECT (step).edge FROM (SELECT {ONE} step) s) r {ON_EDGE} WHERE {MISJUDGED}"),
    (2, f"(SELECT * FROM {ONE} UNION ALL SELECT * FROM {call('1, 898')}) r {ON_EDGE}"),
    (1, f"one_trip r {ON_EDGE}"),
    (1, f"inlined(0, 899) r {ON_EDGE}"),
    (1, f"roads e WHERE id IN (SELECT edge FROM {ONE})"),
    (1, f"roads e WHERE id NOT IN (SELECT edge FROM {ONE})"),
    (TRIPS, f"trips p, {EACH} r {ON_EDGE}"),
    (TRIPS, f"trips p, {EACH} r {ON_EDGE} WHERE {MISJUDGED}"),
    (TRIPS, f"roads e, trips p, {EACH} r WHERE e.id = r.edge AND {MISJUDGED}"),
    (TRIPS, f"trips p, {EACH} r {ON_EDGE} WHERE e.zone = p.zone AND {MISJUDGED}"),
    (TRIPS, f"trips p LEFT JOIN {EACH} r ON true LEFT {ON_EDGE}"),
    (TRIPS, f"stored s, trips p, {call('p.start, p.stop', 's.graph')} r {ON_EDGE}"),
    (TRIPS, f"trips p, {call('p.start, p.stop', repr('TABLE grid'))} r {ON_EDGE} AND {MISJUDGED}"),
    (TRIPS, f"trips p, inlined(p.start, p.stop) r {ON_EDGE} WHERE {MISJUDGED}"),
    (TRIPS, f"trips p, LATERAL (SELECT * FROM {EACH} OFFSET 0) r {ON_EDGE} WHERE {MISJUDGED}"),
    (TRIPS, f"(SELECT r.* FROM trips p, inlined(start, stop) r OFFSET 0) r {ON_EDGE}"
            f" WHERE {MISJUDGED}"),
    (TRIPS, f"(SELECT (step).edge FROM (SELECT {EACH} step FROM trips p) s) r {ON_EDGE}"),
    (TRIPS, f"trips p, {EACH} r, unnest(ARRAY[r.edge]) u JOIN roads e ON e.id = u"
            f" WHERE e.zone = p.zone AND {MISJUDGED}"),
    (TRIPS, f"roads e WHERE id IN (SELECT edge FROM trips p, {EACH}) AND {MISJUDGED}"),
    (2 * TRIPS, f"trips p, {EACH} a, {EACH} b WHERE a.edge = b.edge"),
]
PLANNER_SETTINGS = [
    "",
    COSTLY_ROWS,
    COSTLY_ROWS + "; SET enable_parallel_hash = off; SET enable_nestloop = off",
    COSTLY_ROWS + "; SET enable_hashjoin = off",
    "SET enable_hashjoin = off; SET enable_mergejoin = off; SET enable_material = off",
    "SET geqo_threshold = 2",
]


def calls_in_workers(db, query):
    def count(node, in_worker):
        in_worker = in_worker and node.get("Parent Relationship") != "InitPlan"
        is_call = node.get("Function Name") == "kdsp_exact" or node["Node Type"] == "ProjectSet"
        below = in_worker or node["Node Type"].startswith("Gather")
        return (in_worker and is_call) + sum(count(child, below) for child in node.get("Plans", []))

    return count(db.execute(f"EXPLAIN (FORMAT JSON) {query}").fetchone()[0][0]["Plan"], False)


def create_pairs(db):
    db.execute("""CREATE TABLE pairs WITH (parallel_workers = 2) AS
                  SELECT i % 20 AS source, 20 + i / 20 AS target, i % 2 AS zone
                  FROM generate_series(1, 1000) i;
                  ANALYZE""")


@pytest.mark.parametrize("version", ["VERSION '0.1.0'", ""])
def test_a_join_does_not_repeat_a_call(connect, version):
    db = connect()
    db.execute(f"CREATE EXTENSION kdsp {version}")
    create_grid(db, 30)
    db.execute(f"""
        CREATE TABLE roads WITH (parallel_workers = 2) AS
        SELECT *, 1 AS zone FROM grid WHERE id % 30 < 2;
        CREATE TABLE trips AS
        SELECT i AS start, 899 - i AS stop, 1 AS zone FROM generate_series(1, {TRIPS}) i;
        CREATE INDEX ON trips (zone);
        ALTER TABLE trips SET (parallel_workers = 0);
        ALTER TABLE stored SET (parallel_workers = 0);
        CREATE VIEW one_trip AS SELECT * FROM {ONE} ORDER BY seq;
        CREATE FUNCTION inlined(bigint, bigint) RETURNS TABLE (edge bigint)
        LANGUAGE sql STABLE PARALLEL SAFE AS $$ SELECT edge FROM {call('$1, $2')} $$;
        ANALYZE""")
    warnings = []
    db.add_notice_handler(lambda notice: warnings.append(notice.message_primary))
    repeated = []
    for settings, (calls, join) in itertools.product(PLANNER_SETTINGS, JOINS):
        db.execute(f"RESET ALL; {settings}")
        warnings.clear()
        query = f"SELECT count(*) FROM {join}"
        db.execute(query)
        # These trips are not shared out, so a call in a worker is a repeat, whoever wins the race.
        if len(warnings) != calls or calls_in_workers(db, query):
            repeated.append(f"{len(warnings)} searches in {join} after {settings!r}")
    assert not repeated, "\n".join(repeated)


def test_a_sessions_first_query_keeps_a_call_out_of_workers(connect):
    db = connect()
    db.execute("CREATE EXTENSION kdsp VERSION '0.1.0'")
    create_grid(db, 30)
    fresh = connect()
    fresh.execute(COSTLY_ROWS)
    assert not calls_in_workers(fresh, f"SELECT count(*) FROM {ONE} r JOIN grid e ON e.id = r.edge")


@pytest.mark.parametrize("query", [
    f"SELECT r.* FROM pairs p, kdsp_exact({GRAPH}, p.source, p.target, 1) r"
    " JOIN grid e ON e.id = r.edge",
    f"SELECT kdsp_exact({GRAPH}, source, target, 1) FROM pairs",
])
def test_pairs_still_spread_over_workers(db, query):
    create_grid(db, 10)
    create_pairs(db)
    db.execute("SET parallel_tuple_cost = 0")
    assert calls_in_workers(db, query)
    parallel = sorted(db.execute(query))
    db.execute("SET max_parallel_workers_per_gather = 0")
    assert parallel == sorted(db.execute(query))


def test_a_join_that_comes_first_still_cuts_the_calls(db):
    create_grid(db, 30)
    db.execute("""CREATE TABLE trips AS
                  SELECT i AS start, 899 - i AS stop, i AS zone FROM generate_series(1, 50) i;
                  CREATE TABLE zones AS SELECT 7 AS zone, 1000 AS most; ANALYZE""")
    warnings = []
    db.add_notice_handler(warnings.append)
    for join in [f"trips p JOIN zones USING (zone), {EACH} r WHERE r.cost < most",
                 f"trips p, {EACH} r WHERE zone IN (SELECT zone FROM zones)"]:
        warnings.clear()
        assert db.execute(f"SELECT * FROM {join}").fetchall()
        assert len(warnings) == 1, join


RANDOM_ROAD = "'SELECT 1 id, 1 source, 2 target, random() AS cost'"


@pytest.mark.parametrize("item", [
    f"kdsp_ssvp_dml({RANDOM_ROAD}, source, target)",
    f"LATERAL (SELECT sum(cost) AS cost FROM kdsp_routes({RANDOM_ROAD}, source, target)) r",
])
def test_a_repeated_pair_draws_random_costs_again(db, connect, item):
    db.execute("""CREATE TABLE trials AS SELECT 1 source, 2 target FROM generate_series(1, 300);
                  ANALYZE""")
    fresh = connect()  # has not loaded the library yet
    assert fresh.execute(f"SELECT count(DISTINCT cost) FROM trials, {item}").fetchone() == (300,)


@pytest.mark.parametrize("cost, draws", [
    ("noisy(1)", 20), ("noisy(c => 1)", 20), ("noisier()", 20), ("noisy(noisy(1), 2)", 20),
    ("noisy(1, 2)", 1), ("noisy(r => 2, c => 1)", 1), ("quiet()", 1),
])
def test_volatility_in_a_default_argument(db, cost, draws):
    db.execute("""
        CREATE FUNCTION noisy(c float8, r float8 DEFAULT random()) RETURNS float8
        IMMUTABLE RETURN c * r;
        CREATE FUNCTION noisier(c float8 DEFAULT noisy(1)) RETURNS float8 IMMUTABLE RETURN c;
        CREATE FUNCTION quiet(c float8 DEFAULT noisy(1, 2)) RETURNS float8 IMMUTABLE RETURN c;
        CREATE FUNCTION announce() RETURNS bool STABLE LANGUAGE plpgsql
        AS $$ BEGIN RAISE NOTICE 'read'; RETURN true; END $$""")
    reads = []
    db.add_notice_handler(reads.append)
    edges = f"SELECT 1 id, 1 source, 2 target, {cost} AS cost WHERE (SELECT announce())"
    costs = db.execute(f"""SELECT DISTINCT cost
                           FROM generate_series(1, 20) n, kdsp_routes('{edges}', 1, 2 + 0 * n)""")
    assert len(costs.fetchall()) == len(reads) == draws


@pytest.fixture
def temporary(db):
    """A session with a graph and pairs in temporary tables, in which only workers do the work."""
    create_grid(db, 20)
    create_pairs(db)
    db.execute(f"""CREATE TEMP TABLE own_graph AS SELECT kdsp_build_graph('TABLE grid') AS graph;
                   CREATE TEMP TABLE own_pairs AS SELECT 0 AS source, 1 AS target;
                   {EAGER_FOR_WORKERS}; SET parallel_leader_participation = off""")
    return db


def test_temporary_tables_get_a_serial_plan(temporary):
    temporary.execute("""
        CREATE TEMP VIEW own_view AS TABLE own_graph;
        CREATE FUNCTION count_routes(graph kdsp_graph) RETURNS bigint LANGUAGE plpgsql
        SET plan_cache_mode = force_generic_plan AS $$
        DECLARE n bigint;
        BEGIN
            SELECT count(*) INTO n FROM pairs, kdsp_routes(graph, source, target, 1);
            RETURN n;
        END $$""")
    for query in [
        "SELECT count(*) FROM pairs, kdsp_routes((TABLE own_graph), source, target, 1)",
        "SELECT count(*) FROM pairs, kdsp_routes((TABLE own_view), source, target, 1)",
        "SELECT count(*) FROM pairs, own_graph, kdsp_routes(graph, source, target, 1)",
        "SELECT count(*) FROM (SELECT kdsp_routes((TABLE own_graph), source, target, 1)"
        " FROM pairs) r",
        "SELECT count_routes(graph) FROM own_graph",
        f"SELECT count(*) FROM pairs, kdsp_batch({GRAPH}, 'TABLE own_pairs', zone + 1 - zone)",
    ]:
        assert temporary.execute(query).fetchone() == (1000,), query
    assert calls_in_workers(temporary, f"SELECT * FROM pairs, kdsp_exact({GRAPH}, source, target)")


def test_what_a_worker_cannot_read_has_a_hint(temporary):
    temporary.execute("""
        PREPARE some_pairs AS TABLE pairs;
        CREATE FUNCTION hidden(graph kdsp_graph, pairs_sql text, k integer) RETURNS bigint
        LANGUAGE plpgsql STABLE PARALLEL SAFE SET plan_cache_mode = force_generic_plan
        AS $$ BEGIN RETURN (SELECT count(*) FROM kdsp_batch(graph, pairs_sql, k)); END $$""")
    for arguments in ["(TABLE own_graph), 'SELECT 0 source, 1 target'",
                      f"{GRAPH}, 'TABLE own_pairs'", f"{GRAPH}, 'some_pairs'",
                      f"{GRAPH}, 'EXECUTE some_pairs'"]:
        with pytest.raises(psycopg.Error) as caught:
            temporary.execute(f"SELECT sum(hidden({arguments}, zone + 1)) FROM pairs")
        assert "max_parallel_workers_per_gather" in caught.value.diag.message_hint, arguments
