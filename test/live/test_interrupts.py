"""Cancel, statement_timeout and termination reach every function in every phase."""

from concurrent.futures import ThreadPoolExecutor

import psycopg
import pytest
from faults import SIGNALS, create_grid, interrupt, reading_calls, routing_calls, rows

SIDE = 300
LAST = SIDE * SIDE - 1
ENDLESS_EDGES = """'SELECT i AS id, 0 AS source, 1 AS target, 1 AS cost
                    FROM (SELECT generate_series(1, 100000000000) i) s WHERE i % 1000 = 1'"""
# No method gets through this in the time that a test takes to interrupt it.
HARD = ", k => 1000, theta => 0.3, time_limit => '0'"
ENDLESS_CALLS = [
    *reading_calls(ENDLESS_EDGES).values(),
    *routing_calls(0, LAST, HARD).values(),
    """kdsp_prepare('TABLE grid LIMIT 9', 'SELECT ARRAY[i, i] AS path
                    FROM (SELECT generate_series(1, 100000000000) i) s WHERE i % 1000 = 1')""",
]


@pytest.mark.parametrize("signal", SIGNALS)
def test_signals_stop_reading_and_searching(db, connect, signal):
    create_grid(db, SIDE)
    check = routing_calls(0, 5)["routes_stored"]
    expected = rows(db, check)
    for call in ENDLESS_CALLS:
        victim = connect()
        assert interrupt(db, victim, signal, call) == SIGNALS[signal], call
        if not victim.closed:
            assert rows(victim, check) == expected
            victim.close()
    assert rows(db, check) == expected  # a crash would have ended this connection too


def test_timeout_stops_reading_and_searching(db):
    create_grid(db, SIDE)
    db.execute("SET statement_timeout = 80")
    for call in ENDLESS_CALLS:
        with pytest.raises(psycopg.errors.QueryCanceled):
            rows(db, call)


def test_timeouts_at_every_moment_of_a_call(db):
    """A long chain spends its time in reading, building, searching and emitting, in turn."""
    length = 150_000
    db.execute(
        f"""CREATE TABLE grid AS SELECT i AS id, i * 1000003::bigint AS source,
                   (i + 1) * 1000003::bigint AS target, 1.5::float8 AS cost
                   FROM generate_series(0, {length - 1}) i"""
    )
    db.execute("CREATE TABLE stored AS SELECT kdsp_build_graph('TABLE grid') AS graph")
    db.execute("SET kdsp.graph_cache_limit = 0")
    calls = routing_calls(0, length * 1000003)
    totals = {f"SELECT sum(cost) FROM {call}": 1.5 * length for call in calls.values()}
    totals["SELECT edges FROM kdsp_graph_info(kdsp_build_graph('TABLE grid'))"] = length
    totals["""SELECT edges FROM kdsp_graph_info(kdsp_prepare(
                  'TABLE grid', 'SELECT ARRAY[id, id + 1, id + 2] AS path FROM grid'))"""] = length
    for query, expected in totals.items():
        timeout = 1
        while True:
            try:
                results = db.execute(
                    f"SET LOCAL statement_timeout = {timeout}; {query}", prepare=False
                )
                results.nextset()
                total = results.fetchone()[0]
                break
            except psycopg.errors.QueryCanceled:
                timeout += 2 + timeout // 3
        assert timeout > 1
        assert total == expected, query


def test_logging_memory_contexts_leaves_the_answer(db, connect):
    create_grid(db, SIDE)
    worker = connect()
    pid = worker.info.backend_pid
    call = routing_calls(0, LAST, ", k => 4, time_limit => '0'")["ssvp_dml"]
    expected = rows(db, call)
    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(rows, worker, call)
        signalled = 0
        while not running.done():
            signalled += db.execute(
                "SELECT pg_log_backend_memory_contexts(%s), pg_sleep(0.01)", [pid]
            ).fetchone()[0]
        assert running.result() == expected
    assert signalled > 1
