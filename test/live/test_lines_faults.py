"""The geometry functions under the faults that the others are tested for."""

import psycopg
import pytest
from faults import FLAT_KB, SIGNALS, create_grid, fail_each_allocation, growth_kb, interrupt, rows


def create_drawn_grid(db, side):
    create_grid(db, side)
    db.execute(
        f"""CREATE EXTENSION kdsp_postgis CASCADE;
                   CREATE TABLE drawn AS
                   SELECT *, ST_MakeLine(ST_Point(source % {side}, source / {side}),
                                         ST_Point(target % {side}, target / {side})) AS geom
                   FROM grid"""
    )


def calls(side, edges="TABLE drawn", options=""):
    return [
        f"kdsp_lines('{edges}', 0, {side * side - 1}{options})",
        f"kdsp_lines_between('{edges}', ST_Point(0.5, 0), ST_Point({side}, {side}){options})",
    ]


def test_signals_and_timeouts(db, connect):
    create_drawn_grid(db, 200)
    reading = calls(200, "SELECT a.* FROM drawn a, drawn b WHERE a.id + b.id = 1 + 0 * random()")
    for call in reading + calls(200, options=", 1000, 0.3, time_limit => '0'"):
        for signal, sqlstate in SIGNALS.items():
            assert interrupt(db, connect(), signal, call) == sqlstate
        with pytest.raises(psycopg.errors.QueryCanceled):
            db.execute(f"SET LOCAL statement_timeout = 150; SELECT FROM {call}")
    assert all(rows(db, call) for call in calls(200, options=", 1"))


def test_memory_and_rights(db):
    create_drawn_grid(db, 3)
    db.execute("SET kdsp.memory_limit = '64kB'")
    for call in calls(3):
        fail_each_allocation(db, call)

    def work():
        for call in calls(3, "TABLE drawn -- ' || i || '"):
            db.execute(f"SELECT count(*) FROM generate_series(1, 5000) i, {call}")
        for call in calls(3, "SELECT *, 1 / (id - 9) FROM drawn") * 250:
            with pytest.raises(psycopg.errors.DivisionByZero):
                rows(db, call)

    assert growth_kb(db, work) < FLAT_KB

    db.execute("SET ROLE pg_monitor")
    for call in calls(3):
        with pytest.raises(psycopg.errors.InsufficientPrivilege):
            rows(db, call)


def test_prepared_statements_whose_rows_spill_to_disk(db):
    create_drawn_grid(db, 60)
    pairs = "SELECT 0 AS source, 2 + i % 3 AS target FROM generate_series(1, 50000) i"
    db.execute(f"SET work_mem = '64kB'; PREPARE roads AS TABLE drawn; PREPARE pairs AS {pairs}")
    for by_name, by_text in zip(calls(60, "roads"), calls(60)):
        assert rows(db, by_name) == rows(db, by_text) != []
    assert len(rows(db, "kdsp_batch('roads', 'pairs', 1)")) == 3
