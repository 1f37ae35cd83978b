"""Batches, stored graphs and the caches behind them, none of which may serve a stale graph."""

import re
import subprocess
from pathlib import Path

import psycopg
import pytest

GRAPH = "(SELECT graph FROM graphs)"
INLINE_AND_TOASTED = pytest.mark.parametrize("side", [3, 30])


def make_grid(db, side=30):
    """A grid of roads, and a toll road from vertex -1 to -2 whose cost tells graphs apart."""
    db.execute(f"""CREATE TABLE roads AS
                   SELECT 2 * v + way AS id, v AS source, v + way * ({side} - 1) + 1 AS target,
                          1 + (v * v + way * 17) % 97 AS cost, 50 AS reverse_cost
                   FROM generate_series(0, {side * side - 1}) v, generate_series(0, 1) way
                   UNION ALL VALUES (-1, -1, -2, 1, -1)""")


def priced(price):
    return f"""kdsp_build_graph('SELECT id, source, target, reverse_cost,
                                 CASE id WHEN -1 THEN {price} ELSE cost END AS cost FROM roads')"""


def store_grid(db, side=30):
    make_grid(db, side)
    db.execute(f"CREATE TABLE graphs AS SELECT {priced(1)} AS graph")


def make_pairs(db, count):
    db.execute(f"""CREATE TABLE pairs WITH (parallel_workers = 2) AS
                   SELECT i % 20 AS source, 100 + i / 20 * 7 AS target
                   FROM generate_series(1, {count}) i""")
    db.execute("ANALYZE")


def value(db, query, *parameters):
    return db.execute(query, parameters or None).fetchone()[0]


def toll(db, graph=GRAPH):
    return value(db, f"SELECT cost FROM kdsp_routes({graph}, -1, -2)")


def blocks_for_toll(db, graph=GRAPH):
    plan = value(db, f"""EXPLAIN (ANALYZE, BUFFERS, FORMAT JSON)
                         SELECT * FROM kdsp_routes({graph}, -1, -2)""")[0]["Plan"]
    return plan["Shared Hit Blocks"] + plan["Shared Read Blocks"]


@pytest.mark.parametrize("method", ["ssvp_dml", "ssvp_greedy", "findkspd"])
def test_every_form_gives_the_routes_of_single_calls(db, method):
    store_grid(db)
    make_pairs(db, 60)
    option = f"method => '{method}'"
    single = [row for source, target in db.execute("TABLE pairs ORDER BY 1, 2").fetchall()
              for row in db.execute(
                  f"SELECT * FROM kdsp_routes('TABLE roads', {source}, {target}, {option})")]
    assert len(single) > 120
    for edges in ["'TABLE roads'", GRAPH]:
        for form in [f"kdsp_batch({edges}, 'TABLE pairs', {option}) r",
                     f"pairs, kdsp_routes({edges}, source, target, {option}) r"]:
            assert db.execute(f"SELECT r.* FROM {form} ORDER BY 1, 2, 3").fetchall() == single


@pytest.mark.parametrize("call, phrase", [
    ("count(*) FROM kdsp_batch('TABLE roads', 'TABLE pairs')", "pairs done"),
    ("kdsp_prepare('TABLE roads') IS NULL", "building the hierarchy"),
])
def test_progress_is_reported_under_its_setting(db, call, phrase):
    make_grid(db, 60)
    make_pairs(db, 1000)
    notices = []
    db.add_notice_handler(lambda notice: notices.append(notice.message_primary))
    for interval, expected in [(0, False), (1, True)]:
        db.execute(f"SET kdsp.progress_interval = {interval}")
        db.execute(f"SELECT {call}")
        assert any(phrase in notice for notice in notices) == expected


def test_one_function_sees_writes_roles_and_settings(db):
    with db.transaction(force_rollback=True):
        db.execute("""
            CREATE ROLE driver;
            CREATE TABLE roads (id int, source int, target int, cost int, zone text);
            INSERT INTO roads VALUES (1, 1, 2, 10, 'staff'), (2, 1, 2, 20, 'a'), (3, 1, 2, 30, 'b');
            GRANT SELECT ON roads TO driver;
            ALTER TABLE roads ENABLE ROW LEVEL SECURITY;
            CREATE POLICY by_zone ON roads USING (zone = current_setting('app.zone'));
            CREATE FUNCTION costs_after(changes text[]) RETURNS SETOF float8 LANGUAGE plpgsql AS $$
            DECLARE change text;
            BEGIN
                FOREACH change IN ARRAY changes LOOP
                    EXECUTE change;
                    RETURN NEXT (SELECT cost FROM kdsp_routes('TABLE roads', 1, 2, 1));
                END LOOP;
            END $$""")
        changes = ["SET app.zone = a", "UPDATE roads SET cost = 5 WHERE id = 1", "SET ROLE driver",
                   "SET app.zone = b", "RESET ROLE"]
        assert value(db, "SELECT ARRAY(SELECT costs_after(%s))", changes) == [10, 5, 20, 30, 5]

        # An open cursor keeps one call site across a change of role.
        db.execute("""DECLARE trips CURSOR FOR SELECT cost
                      FROM unnest('{1,1}'::int[]) start, kdsp_routes('TABLE roads', start, 2, 1)""")
        assert value(db, "FETCH trips") == 5
        db.execute("SET ROLE driver")
        assert value(db, "FETCH trips") == 30


@INLINE_AND_TOASTED
def test_a_replaced_graph_is_used_at_once(db, connect, side):
    store_grid(db, side)
    writer = connect()
    assert toll(db) == 1
    for change, expected in [
        (f"UPDATE graphs SET graph = {priced(2)}", 2),
        (f"TRUNCATE graphs; INSERT INTO graphs SELECT {priced(3)}", 3),
        ("VACUUM FULL graphs", 3),
        (f"ALTER TABLE graphs ALTER graph TYPE kdsp_graph USING {priced(4)}", 4),
        (f"DROP TABLE graphs; CREATE TABLE graphs AS SELECT {priced(5)} AS graph", 5),
    ]:
        writer.execute(change)
        assert toll(db) == expected, change

    with db.transaction(force_rollback=True):
        db.execute(f"UPDATE graphs SET graph = {priced(6)}")
        assert toll(db) == 6
    assert toll(db) == 5


@INLINE_AND_TOASTED
def test_refresh_and_old_snapshots(db, connect, side):
    make_grid(db, side)
    db.execute("""CREATE MATERIALIZED VIEW graphs AS
                  SELECT 1 AS id, kdsp_build_graph('TABLE public.roads') AS graph;
                  CREATE UNIQUE INDEX ON graphs (id)""")
    writer = connect()
    writer.execute("UPDATE roads SET cost = 2 WHERE id = -1")
    assert toll(db) == 1
    writer.execute("REFRESH MATERIALIZED VIEW graphs")
    with db.transaction():
        db.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ")
        assert toll(db) == 2
        writer.execute("UPDATE roads SET cost = 3 WHERE id = -1")
        writer.execute("REFRESH MATERIALIZED VIEW CONCURRENTLY graphs")
        assert toll(db) == 2
    assert toll(db) == 3


def test_a_warm_graph_is_not_read_again(db):
    store_grid(db, 100)
    cold = blocks_for_toll(db)
    assert blocks_for_toll(db) < 10 < cold
    db.execute("SET kdsp.graph_cache_limit = 0")
    toll(db)
    assert blocks_for_toll(db) < 10
    db.execute("SET kdsp.shared_graph_limit = 0")
    assert blocks_for_toll(db) > 10


def test_cached_graphs_give_way_to_the_memory_limit(db):
    make_grid(db, 100)
    db.execute("CREATE TABLE graphs (price int, graph kdsp_graph)")
    for price in range(1, 13):
        db.execute(f"INSERT INTO graphs SELECT {price}, {priced(price)}")
    db.execute("SET kdsp.memory_limit = '8MB'; SET kdsp.shared_graph_limit = 0")
    for _ in range(2):
        assert value(db, """SELECT count(*) FROM graphs, kdsp_routes(graph, -1, -2)
                            WHERE cost = price""") == 12
    assert blocks_for_toll(db, "(SELECT graph FROM graphs WHERE price = 1)") > 10


@INLINE_AND_TOASTED
def test_a_copied_header_does_not_reach_the_cached_graph(db, side):
    store_grid(db, side)
    assert toll(db) == 1
    # Another graph's body between this one's header and checksum, put past the input functions.
    db.execute("CREATE CAST (bytea AS kdsp_graph) WITHOUT FUNCTION")
    good = value(db, "SELECT kdsp_graph_send(graph) FROM graphs")
    other = value(db, f"SELECT kdsp_graph_send({priced(2)})")
    db.execute("UPDATE graphs SET graph = %s::bytea::kdsp_graph",
               [good[:20] + other[20:-4] + good[-4:]])
    with pytest.raises(psycopg.errors.DataCorrupted):
        toll(db)


def test_damaged_input_is_refused(db):
    store_grid(db, 2)
    good = value(db, "SELECT kdsp_graph_send(graph) FROM graphs")

    def receive(data):
        with db.cursor().copy("COPY graphs FROM STDIN (FORMAT binary)") as copy:
            copy.set_types(["bytea"])
            copy.write_row([data])

    flipped = [good[:i] + bytes([good[i] ^ 1 << i % 8]) + good[i + 1:] for i in range(len(good))]
    for data in flipped + [good[:size] for size in range(0, len(good), 7)] + [good + b"\0"]:
        with pytest.raises(psycopg.errors.InvalidTextRepresentation):
            db.execute("SELECT %s::text::kdsp_graph", [data.hex()])
        with pytest.raises(psycopg.errors.InvalidBinaryRepresentation):
            receive(data)
    db.execute("TRUNCATE graphs")
    receive(good)
    assert toll(db) == 1


@pytest.mark.parametrize("kind", ["TABLE", "MATERIALIZED VIEW"])
def test_the_manuals_recipe_survives_refresh_dump_and_restore(db, kind):
    manual = (Path(__file__).parents[2] / "doc/scaling.md").read_text()
    recipe = re.search(r"## A stored graph\n.*?```sql\n(.*?)```", manual, re.S)[1]
    store_grid(db)
    # A restore goes by name where it knows no better, so it would fill network before roads.
    db.execute(f"ALTER TABLE roads RENAME TO survey; CREATE {kind} roads AS TABLE survey")
    db.execute(recipe)
    before = value(db, "SELECT graph::text FROM graphs")
    dump = subprocess.run(["pg_dump", db.info.dbname], check=True, capture_output=True).stdout
    db.execute("DROP EXTENSION kdsp CASCADE; DROP TABLE survey, graphs CASCADE")
    db.execute(f"DROP {kind} IF EXISTS roads CASCADE")
    subprocess.run(["psql", "-qX", "-v", "ON_ERROR_STOP=1", db.info.dbname], input=dump, check=True)
    assert value(db, "SELECT graph::text FROM graphs") == before
    assert toll(db) == toll(db, "(SELECT graph FROM network)") == 1


@pytest.mark.parametrize("path", ["''", "pg_catalog, pg_temp", "pg_catalog"])
def test_a_restricted_search_path_gets_a_hint(db, path):
    make_grid(db, 2)
    db.execute(f"SET search_path = {path}")
    with pytest.raises(psycopg.errors.UndefinedTable) as caught:
        db.execute("SELECT public.kdsp_build_graph('TABLE roads')")
    assert ("search_path" in (caught.value.diag.message_hint or "")) == (path != "pg_catalog")


@pytest.mark.parametrize("tables, graph", [("pairs", GRAPH), ("pairs, graphs", "graph")])
def test_a_table_of_pairs_gets_workers(db, connect, tables, graph):
    store_grid(db)
    make_pairs(db, 1000)
    query = f"SELECT r.* FROM {tables}, kdsp_routes({graph}, source, target) r"
    fresh = connect()  # has not loaded the library yet
    plan = "\n".join(line for line, in fresh.execute(f"EXPLAIN ANALYZE {query}"))
    assert "Workers Launched: 2" in plan and plan.index("Gather") < plan.index("kdsp_routes"), plan

    parallel = sorted(fresh.execute(query))
    db.execute("SET max_parallel_workers_per_gather = 0")
    assert parallel == sorted(db.execute(query))


def test_lateral_batches_are_serial(db):
    store_grid(db)
    make_pairs(db, 1000)
    query = f"""SELECT r.* FROM pairs, kdsp_batch(
                    {GRAPH}, format('SELECT %s AS source, %s AS target', source, target)) r"""
    db.execute("SET parallel_tuple_cost = 0; SET parallel_leader_participation = off")
    assert "Gather" not in str(db.execute(f"EXPLAIN {query}").fetchall())
    assert sorted(db.execute(query)) == sorted(
        db.execute("SELECT * FROM kdsp_batch('TABLE roads', 'TABLE pairs')"))
