"""Running out of memory is an ordinary error, and a backend does not grow with use."""

import contextlib
import itertools
import os
import subprocess

import psycopg
import pytest
from faults import (
    BAN,
    FLAT_KB,
    backend_kb,
    create_grid,
    fail_each_allocation,
    growth_kb,
    reading_calls,
    routing_calls,
    rows,
)


def test_every_allocation_may_fail(db):
    create_grid(db, 3)
    db.execute("SET kdsp.graph_cache_limit = 0")
    # The lowest limit: whatever a failure leaked would soon fill it.
    db.execute("SET kdsp.memory_limit = '64kB'")
    calls = {**reading_calls("'TABLE grid'"), **routing_calls(0, 8)}
    calls["input"] = "kdsp_graph_info((SELECT graph FROM stored)::text::kdsp_graph)"
    calls["stops"] = f"""kdsp_alternatives(
        kdsp_prepare('SELECT *, 1 AS overlap_weight FROM grid', {BAN}), 0, 8,
        via => '{{1,6}}', avoid => '{{7}}', k => 5, fill => true)"""
    for call in calls.values():
        fail_each_allocation(db, call)


def test_every_allocation_of_a_shared_graph_may_fail(db):
    create_grid(db, 20)
    db.execute("SET kdsp.graph_cache_limit = 0")
    db.execute(f"CREATE TABLE own AS SELECT kdsp_prepare('TABLE grid', {BAN})")
    for nth in itertools.count(1):
        db.execute(f"SET kdsp.debug_fail_allocation = {nth}")
        with contextlib.suppress(psycopg.errors.OutOfMemory):
            found = rows(db, "kdsp_routes((TABLE own), 0, 42)")
            break
        assert not db.execute("SELECT FROM kdsp_shared_graphs WHERE NOT is_ready").fetchall()
    db.execute("RESET kdsp.debug_fail_allocation")
    assert nth > 30 and found == rows(db, f"kdsp_routes(kdsp_prepare('TABLE grid', {BAN}), 0, 42)")


def test_limit_covers_edges_and_private_graphs(db):
    create_grid(db, 150)
    db.execute("SET kdsp.memory_limit = '1MB'; SET kdsp.shared_graph_limit = 0")
    for call in {**reading_calls("'TABLE grid'"), **routing_calls(0, 1)}.values():
        with pytest.raises(psycopg.errors.OutOfMemory, match="kdsp.memory_limit"):
            rows(db, call)


def test_limit_covers_restrictions(db):
    create_grid(db, 3)
    db.execute("SET kdsp.memory_limit = '1MB'")
    many = "'SELECT ARRAY[i, i + 1] AS path FROM (SELECT generate_series(1, 1000000000) i) s'"
    star = "'SELECT i AS id, 0 source, i target, 1 AS cost, 1 reverse_cost " \
           "FROM generate_series(0, 999) i'"
    for call in [f"kdsp_prepare('TABLE grid', {many})",
                 f"kdsp_prepare({star}, 'SELECT ARRAY[1, 2] AS path')"]:
        with pytest.raises(psycopg.errors.OutOfMemory, match="kdsp.memory_limit"):
            rows(db, call)


def test_limit_covers_searches(db):
    create_grid(db, 100)
    db.execute("SET kdsp.memory_limit = '3MB'")
    query = """SELECT status FROM kdsp_routes('TABLE grid', 0, %s, 100, time_limit => '0',
                                              method => %s, max_stretch => %s)"""
    assert db.execute(query, [1, "ssvp_dml", 1.0]).fetchall() == [("finished",)]
    with pytest.raises(psycopg.errors.OutOfMemory, match="kdsp.memory_limit"):
        db.execute(query, [9999, "ssvp_dml", 9.0])
    for method in ["exact", "findkspd"]:
        assert set(db.execute(query, [9999, method, 9.0])) == {("memory_limit",)}


def test_cached_graphs_give_way_under_the_limit(db):
    create_grid(db, 100)
    db.execute(
        """CREATE TABLE many AS SELECT n, kdsp_build_graph(
                      'SELECT id, source, target, cost + ' || n || ' AS cost FROM grid') AS graph
                  FROM generate_series(1, 20) n"""
    )
    db.execute("SET kdsp.memory_limit = '8MB'; SET kdsp.shared_graph_limit = 0")
    for n in range(1, 21):
        assert rows(db, f"kdsp_routes((SELECT graph FROM many WHERE n = {n}), 0, 202)")
        if n == 4:
            full = backend_kb(db)
    assert backend_kb(db) < full + 8 * 1024


def test_address_space_cap_gives_an_error(db):
    create_grid(db, 3)
    check = routing_calls(0, 8)["exact"]
    expected = rows(db, check)
    cap = (backend_kb(db, "VmSize") + 48 * 1024) * 1024
    pid = db.info.backend_pid
    owner = os.stat(f"/proc/{pid}")
    subprocess.run(
        ["prlimit", f"--pid={pid}", f"--as={cap}"],
        check=True,
        user=owner.st_uid,
        group=owner.st_gid,
    )
    edges = """'SELECT i AS id, i AS source, i + 1 AS target, 1 AS cost
                FROM (SELECT generate_series(1, 1000000000) i) s'"""
    for call in reading_calls(edges).values():
        with pytest.raises(psycopg.errors.OutOfMemory):
            rows(db, call)
    assert rows(db, check) == expected


@pytest.mark.parametrize(
    "source, calls",
    [
        ("'TABLE grid'", 100_000),
        ("(SELECT graph FROM stored)", 100_000),
        ("'TABLE grid -- ' || i", 20_000),
    ],
)
def test_flat_within_one_statement(db, source, calls):
    create_grid(db, 3)
    db.execute("SET jit = off")
    least, most = db.execute(
        f"""
        SELECT min(kb), max(kb) FROM (
            SELECT substring(pg_read_file('/proc/self/status') FROM 'RssAnon:\\s*(\\d+)')::int AS kb
            FROM (SELECT generate_series(1, {calls}) i) s,
                 LATERAL kdsp_routes({source}, i % 4, 8, 2) r
            WHERE (i + r.path_id) % 2500 = 0 AND r.path_id = 1) samples"""
    ).fetchone()
    assert most - least < FLAT_KB


def test_flat_over_a_large_batch(db):
    create_grid(db, 20)
    db.execute("SET work_mem = '64kB'")

    def batch(sources):
        pairs = f"""SELECT source, target
                    FROM generate_series(0, {sources - 1}) source, generate_series(0, 399) target"""
        query = "SELECT count(*) FROM kdsp_batch('TABLE grid', %s, 1)"
        assert db.execute(query, [pairs]).fetchone() == (sources * 399,)
        return backend_kb(db, "VmHWM")

    small = batch(25)
    assert batch(250) - small < 2 * FLAT_KB


def test_flat_over_errors_and_cancels(db):
    create_grid(db, 40)
    failing = list(
        reading_calls("'SELECT id, source, target, cost / (1000 - id) AS cost FROM grid'").values()
    )
    endless = list(routing_calls(0, 1599, ", k => 1000, theta => 0.9").values())

    def work():
        for i in range(500):
            with pytest.raises(psycopg.errors.DivisionByZero):
                rows(db, failing[i % len(failing)])
            with pytest.raises(psycopg.errors.QueryCanceled):
                db.execute(
                    "SET LOCAL statement_timeout = 2;" f"SELECT FROM {endless[i % len(endless)]}",
                    prepare=False,
                )

    # The allocator keeps what the furthest search happened to need.
    assert growth_kb(db, work) < 4096


def test_flat_under_limit_and_abandoned_cursors(db):
    create_grid(db, 30)

    def work():
        for call in list(routing_calls(0, 31).values()) * 20:
            assert db.execute(f"SELECT 1 FROM {call} LIMIT 1", prepare=False).fetchone()
            with db.transaction(force_rollback=True):
                db.execute(f"DECLARE left_open CURSOR FOR SELECT 1 FROM {call}", prepare=False)
                assert db.execute("FETCH left_open", prepare=False).fetchone()

    assert growth_kb(db, work) < FLAT_KB
