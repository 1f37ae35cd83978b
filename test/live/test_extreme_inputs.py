"""Inputs built to stall or overflow a solver get a right answer or an honest time limit."""

import psycopg
import pytest
from faults import METHODS, create_grid, reading_calls, rows


@pytest.fixture(autouse=True)
def no_stall(db):
    db.execute("SET statement_timeout = '60 s'")


def routes(db, start, end, method, options=""):
    """(cost, edge count, status) of each route on the table edges."""
    return db.execute(
        f"""SELECT cost, cardinality(edges), status
                          FROM kdsp_routes('TABLE edges', %s, %s, method => %s{options})""",
        [start, end, method],
    ).fetchall()


def create_edges(db, count, source, target, cost):
    db.execute(
        f"""CREATE UNLOGGED TABLE edges AS
                   SELECT i AS id, {source} AS source, {target} AS target, {cost} AS cost
                   FROM generate_series(0::bigint, {count - 1}) i"""
    )


def test_million_edge_route(db):
    create_edges(db, 1_000_000, "i", "i + 1", "1")
    db.execute("INSERT INTO edges VALUES (-1, 0, -1, 1000000), (-2, -1, 1000000, 1000000)")
    for method in METHODS:
        assert routes(db, 0, 1_000_000, method, ", time_limit => '0'") == [
            (1e6, 1_000_000, "finished"),
            (2e6, 2, "finished"),
        ]


def test_vertex_with_100000_edges(db):
    create_edges(db, 100_000, "-1", "i", "i + 1")
    db.execute("INSERT INTO edges SELECT -1 - id, target, -2, 1 FROM edges")
    for method in METHODS:
        for options in ["", ", directed => false", ", theta => 0"]:
            assert routes(db, -1, -2, method, options) == [(c, 2, "finished") for c in (2, 3, 4)]


@pytest.mark.parametrize("cost, expected", [("100000 - i", [1, 2, 3]), ("7", [7, 7, 7])])
def test_100000_parallel_edges(db, cost, expected):
    create_edges(db, 100_000, "1", "2", cost)
    for method in METHODS:
        assert routes(db, 1, 2, method) == [(c, 1, "finished") for c in expected]


@pytest.mark.parametrize("cost", [1, 0])
def test_grid_of_equal_costs(db, cost):
    side = 200
    create_grid(db, side, cost=str(cost))
    db.execute("ALTER TABLE grid RENAME TO edges")
    for method in METHODS:
        found = routes(db, 0, side * side - 1, method, ", time_limit => '1 s'")
        assert {route[0] for route in found} == {cost * 2 * (side - 1)}
        # Two routes that cost nothing count as alike.
        assert len(found) == (3 if cost else 1)


@pytest.mark.parametrize("stride", [1 << 32, 1 << 45, 172933, 0x9E3779B9])
def test_ids_that_collide_in_simple_hashes(db, stride):
    count = 200_000
    create_edges(db, count, f"i * {stride}", f"(i + 1) * {stride}", "1")
    assert routes(db, 0, count * stride, "ssvp_greedy") == [(count, count, "finished")]


def test_a_thousand_routes(db):
    create_grid(db, 30)
    db.execute("ALTER TABLE grid RENAME TO edges")
    found = {m: routes(db, 0, 899, m, ", k => 1000, theta => 1") for m in ["exact", "findkspd"]}
    assert found["exact"] == found["findkspd"]
    assert [route[2] for route in found["exact"]] == ["finished"] * 1000


def test_edges_sql_that_fails_midway(db):
    create_grid(db, 30)
    failing = "'SELECT id, source, target, cost / (1000 - id) AS cost FROM grid'"
    for call, sound in zip(reading_calls(failing).values(), reading_calls("'TABLE grid'").values()):
        with pytest.raises(psycopg.errors.DivisionByZero):
            rows(db, call)
        assert rows(db, sound)


def test_edges_sql_that_calls_kdsp(db):
    create_grid(db, 10)
    inner = """$$SELECT * FROM grid
                 WHERE id IN (SELECT edge FROM kdsp_ssvp_greedy('TABLE grid', 0, 99, 1))$$"""
    assert rows(db, f"kdsp_exact({inner}, 0, 99)") == rows(db, "kdsp_exact('TABLE grid', 0, 99, 1)")

    db.execute(
        """CREATE FUNCTION endless() RETURNS TABLE (id int, source int, target int, cost int)
                  LANGUAGE plpgsql AS $$ BEGIN
                      PERFORM FROM kdsp_routes('SELECT * FROM endless()', 1, 2);
                  END $$"""
    )
    with pytest.raises(psycopg.errors.StatementTooComplex):
        rows(db, "endless()")
    assert rows(db, f"kdsp_exact({inner}, 0, 99)")


@pytest.mark.parametrize(
    "edges",
    [
        "DELETE FROM grid RETURNING *",
        "WITH gone AS (DELETE FROM grid RETURNING *) TABLE gone",
        "TABLE grid; DROP TABLE grid",
        "SELECT * INTO copied FROM grid",
        "SELECT * FROM grid WHERE wipe()",
    ],
)
def test_edges_sql_that_tries_to_write(db, edges):
    create_grid(db, 3)
    db.execute(
        """CREATE FUNCTION wipe() RETURNS boolean LANGUAGE sql
                  AS 'DELETE FROM grid; SELECT true'"""
    )
    for call in reading_calls(f"'{edges}'").values():
        with pytest.raises((psycopg.errors.ReadOnlySqlTransaction, psycopg.errors.SyntaxError)):
            rows(db, call)
    assert db.execute("SELECT count(*), to_regclass('copied') FROM grid").fetchone() == (12, None)


def test_no_search_for_more_disjoint_routes_than_a_corner_has(db):
    create_grid(db, 300)
    db.execute("ALTER TABLE grid RENAME TO edges; SET kdsp.memory_limit = '30MB'")
    for method in METHODS:
        # Going through every candidate would take more memory than that.
        found = routes(db, 0, 602, method, ", theta => 0, time_limit => '0'")
        assert [route[2] for route in found] == ["finished"] * 2
