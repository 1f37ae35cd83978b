"""Under any plan, one call is one search, and it reads what it would read alone."""

import itertools
import re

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
VOLATILE_GRID = "'SELECT * FROM grid WHERE random() < 2'"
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
    (TRIPS, f"trips p, {EACH} r JOIN roads e ON true WHERE e.zone = p.zone AND {MISJUDGED}"),
    (TRIPS, f"roads e JOIN trips p USING (zone), {EACH} r WHERE e.id = r.edge AND {MISJUDGED}"),
    (TRIPS, f"roads e JOIN trips p USING (zone), {EACH} r, unnest(ARRAY[r.edge]) u"
            f" WHERE e.id = u AND {MISJUDGED}"),
    (TRIPS, f"trips p, roads e WHERE e.zone = p.zone AND e.id IN (SELECT edge FROM {EACH})"),
    (TRIPS, f"trips p, {call('p.start, p.stop', VOLATILE_GRID)} r {ON_EDGE}"
            f" WHERE e.zone = p.zone AND {MISJUDGED}"),
]
PLANNER_SETTINGS = [
    "",
    "SET work_mem = '64kB'",
    COSTLY_ROWS,
    COSTLY_ROWS + "; SET enable_parallel_hash = off; SET enable_nestloop = off",
    COSTLY_ROWS + "; SET enable_hashjoin = off",
    "SET enable_hashjoin = off; SET enable_mergejoin = off; SET enable_material = off",
    "SET geqo_threshold = 2",
]


@pytest.fixture(autouse=True)
def default_settings(monkeypatch):
    """The test cluster turns JIT off. Plans must be good as PostgreSQL comes."""
    monkeypatch.setenv("PGOPTIONS", "-c jit=on")


def explain(db, query, options=""):
    return db.execute(f"EXPLAIN (FORMAT JSON{options}) {query}").fetchone()[0][0]


def nodes(plan):
    return [plan, *(node for child in plan.get("Plans", []) for node in nodes(child))]


def calls_in_workers(db, query):
    def count(node, in_worker):
        in_worker = in_worker and node.get("Parent Relationship") != "InitPlan"
        is_call = node.get("Function Name") == "kdsp_exact" or node["Node Type"] == "ProjectSet"
        below = in_worker or node["Node Type"].startswith("Gather")
        return (in_worker and is_call) + sum(count(child, below) for child in node.get("Plans", []))

    return count(explain(db, query)["Plan"], False)


def create_pairs(db):
    db.execute("""CREATE TABLE pairs WITH (parallel_workers = 2) AS
                  SELECT i % 20 AS source, 20 + i / 20 AS target, i % 2 AS zone
                  FROM generate_series(1, 1000) i;
                  ANALYZE""")


def create_trips(db):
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


@pytest.mark.parametrize("version", ["VERSION '0.1.0'", ""])
def test_a_join_does_not_repeat_a_call(connect, version):
    db = connect()
    db.execute(f"CREATE EXTENSION kdsp {version}")
    create_trips(db)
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


def test_no_cost_is_made_up(db):
    create_trips(db)
    db.execute("""CREATE TABLE counts AS SELECT generate_series(1, 50000) AS cars;
                  ANALYZE""")
    compared = f"""trips p LEFT JOIN LATERAL {EACH} a ON true LEFT JOIN LATERAL {EACH} b ON true
                   {{}} WHERE a.cost IS DISTINCT FROM b.cost"""
    for join in [compared.format(""), *(join for _, join in JOINS if "IN (" not in join)]:
        plan = explain(db, f"SELECT count(*) FROM {join}")
        assert plan["Plan"]["Total Cost"] < 1e5 and "JIT" not in plan, join
    joined = compared.format("JOIN counts c ON c.cars = b.edge")
    plan = explain(db, f"SELECT * FROM {joined} ORDER BY c.cars")["Plan"]
    assert {"Hash Join", "Merge Join"} & {node["Node Type"] for node in nodes(plan)}


def test_a_query_without_kdsp_keeps_its_plan(db, connect):
    create_trips(db)
    plain = connect()
    any_call = re.compile(r"kdsp_exact\((?:\(.*?\)|'.*?'|s.graph), (.*?), k =>.*?'\)")
    for settings, (_, join) in itertools.product(PLANNER_SETTINGS, JOINS):
        join = any_call.sub(r"other(\1)", join)
        if "one_trip" in join or "inlined" in join:
            continue
        plans = []
        for connection in db, plain:
            connection.execute(f"""
                CREATE OR REPLACE FUNCTION other(bigint, bigint)
                RETURNS TABLE (edge bigint, cost float8)
                LANGUAGE plpgsql STABLE PARALLEL SAFE AS 'BEGIN END'; RESET ALL; {settings}""")
            plans.append(explain(connection, f"SELECT count(*) FROM {join}"))
        assert plans[0] == plans[1], join
    assert not plain.execute("SELECT FROM pg_settings WHERE name ~ '^kdsp'").fetchall()


@pytest.mark.parametrize("work_mem", ["64kB", "4MB"])
def test_repeats_give_the_rows_of_the_first_search(db, work_mem):
    """Each search is stopped at a moment of its own, and all pairs come before any comes again."""
    create_grid(db, 30)
    db.execute(f"SET work_mem = '{work_mem}'; SET client_min_messages = error")
    options = "k => 20, theta => 0.3, time_limit => '3 ms'"
    for item in [f"kdsp_ssvp_dml({GRAPH}, i % 40, 899, {options})",
                 f"kdsp_routes({VOLATILE_GRID}, i % 40, 899, {options})",
                 f"kdsp_batch({GRAPH}, format('SELECT %s source, 899 target', i % 40), {options})"]:
        assert db.execute(f"""SELECT count(DISTINCT (SELECT array_agg(r::text) FROM {item} r))
                              FROM generate_series(1, 160) i""").fetchone() == (40,), item


def test_remembering_fails_no_query(db):
    create_grid(db, 30)
    db.execute("SET work_mem = '64kB'; SET temp_file_limit = '200kB'")
    found = db.execute(f"""SELECT count(DISTINCT i) FROM generate_series(0, 898) i,
                               kdsp_routes({GRAPH}, i, 899, 9, time_limit => '1 us')""")
    assert found.fetchone() == (899,)


def test_a_finished_trip_is_searched_once(town):
    """A bridged gap is reported by each call that draws it."""
    town.execute("""CREATE TABLE gap (id, source, target, cost, geom) AS
                    VALUES (1, 1, 2, 1, 'LINESTRING(0 0,1 0)'::geometry),
                           (2, 2, 3, 1, 'LINESTRING(9 0,10 0)')""")
    warnings = []
    town.add_notice_handler(warnings.append)
    town.execute("""SELECT FROM generate_series(0, 2999) i,
                           kdsp_lines('TABLE gap', 1, 3, k => 1 + i % 300)""")
    assert len(warnings) <= 2 * 300
    for item in ["kdsp_lines('TABLE gap', 1, 3 + 0 * i)",
                 "kdsp_lines_between('TABLE gap', ST_Point(0 * i, 0), ST_Point(10, 0))"]:
        warnings.clear()
        lines = town.execute(f"SELECT ST_AsText(geom) FROM generate_series(1, 20) i, {item}")
        assert lines.fetchall() == [("LINESTRING(0 0,1 0,9 0,10 0)",)] * 20
        assert len(warnings) == 1


@pytest.mark.parametrize("option, values", [
    ("k", "1, 2"), ("theta", "0.1, 0.9"), ("similarity", "'longer', 'shorter'"),
    ("max_stretch", "1, 2"), ("local_optimality", "0, 1"), ("directed", "true, false"),
    ("via", "7, 70"), ("avoid", "0, 1"),
    ("restrictions_sql", "'SELECT ARRAY[0, 2] path UNION SELECT ARRAY[0, 3]', NULL"),
])
def test_another_option_is_another_trip(db, option, values):
    create_grid(db, 10)
    db.execute("UPDATE grid SET cost = cost * (id % 3 + 1)")
    given = f"{option} => {'ARRAY[value]' if option in ('via', 'avoid') else 'value'}"
    routes = f"ARRAY(SELECT r::text FROM kdsp_alternatives('TABLE grid', 0, 99, {given}) r)"
    both = f"unnest(ARRAY[{values}]) WITH ORDINALITY o (value, n)"
    together = db.execute(f"SELECT {routes} FROM {both}").fetchall()
    alone = [db.execute(f"SELECT {routes} FROM {both} WHERE n = {n}").fetchone()
             for n in (1, 2)]
    assert together == alone and alone[0] != alone[1]


@pytest.mark.parametrize("version", ["VERSION '0.2.0'", ""])
def test_pairs_sql_may_do_what_no_parallel_query_may(connect, version):
    db = connect()
    db.execute(f"CREATE EXTENSION kdsp {version}")
    create_grid(db, 5)
    create_pairs(db)
    db.execute(f"""
        CREATE FUNCTION careful(n int) RETURNS int LANGUAGE plpgsql
        AS 'BEGIN RETURN 1 / n; EXCEPTION WHEN division_by_zero THEN RETURN 24; END';
        {EAGER_FOR_WORKERS}""")
    batch = f"kdsp_batch({GRAPH}, 'SELECT 0 AS source, careful(0) AS target', 1)"
    assert db.execute(f"SELECT (SELECT count(*) FROM pairs), end_vid FROM {batch}").fetchall() == [
        (1000, 24)]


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
    f"SELECT r.* FROM pairs p, kdsp_exact({GRAPH}, p.source, p.target, 1) r"
    " WHERE p.source IN (SELECT id FROM grid)",
    "SELECT r.* FROM pairs p JOIN grid a ON a.id = p.source JOIN grid b ON b.id = p.target"
    f" AND b.id > a.id, kdsp_exact({GRAPH}, a.target, b.target, 1) r, grid z"
    " WHERE z.id = p.zone",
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
