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
        f"kdsp_alternative_lines('{edges}', ST_Point(0.5, 0), ST_Point({side}, {side}){options})",
    ]


def test_signals_and_timeouts(db, connect):
    create_drawn_grid(db, 200)
    reading = calls(200, "SELECT a.* FROM drawn a, drawn b WHERE a.id + b.id = 1 + 0 * random()")
    for call in reading + calls(200, options=", 1000, 0.3, time_limit => '0'")[:2]:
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


def test_lines_beyond_the_memory_limit_go_to_a_file_that_always_ends(db):
    create_drawn_grid(db, 12)
    notices = []
    db.add_notice_handler(notices.append)
    edges = "SELECT id, source, target, cost, ST_Segmentize(geom, 0.001) AS geom FROM drawn"
    expected = [rows(db, call) for call in calls(12, edges)]
    db.execute("SET kdsp.memory_limit = '2MB'; SET work_mem = '64kB'")
    for call, answer in zip(calls(12, edges), expected):
        assert rows(db, call) == answer != []
        failing = f"SELECT 1 / (path_id - 1) FROM {call}"
        with pytest.raises(psycopg.errors.DivisionByZero):
            db.execute(failing)
        db.execute(f"DO $$BEGIN EXECUTE $q${failing}$q$; EXCEPTION WHEN OTHERS THEN END$$")
        with pytest.raises(psycopg.errors.ConfigurationLimitExceeded):
            db.execute(f"SET LOCAL temp_file_limit = '100kB'; SELECT FROM {call}")
        db.execute(f"BEGIN; DECLARE c CURSOR FOR SELECT FROM {call}; FETCH c; ROLLBACK")
        db.execute(f"BEGIN; DECLARE c CURSOR FOR SELECT FROM {call}; FETCH c; COMMIT")
    assert db.execute("SELECT count(*) FROM pg_ls_tmpdir()").fetchone() == (0,) and not notices


def test_failed_allocations_while_preparing_and_moving_a_point(db):
    create_drawn_grid(db, 3)
    db.execute("INSERT INTO drawn VALUES (99, 98, 99, 1, 1, 'CIRCULARSTRING(0 -1,1 -2,2 -1)')")
    fail_each_allocation(db, """kdsp_alternative_lines(
        kdsp_prepare('TABLE drawn', 'SELECT ARRAY[0, 2] AS path'),
        'POINT(1 -2)', 'POINT(2 2)', 1)""")
