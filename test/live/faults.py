"""What the fault tests share: a grid, a call of every function, and a view of the backend."""

import itertools
import re
import time
from pathlib import Path

import psycopg

METHODS = ["exact", "ssvp_dml", "ssvp_greedy", "findkspd"]
SIGNALS = {"pg_cancel_backend": "57014", "pg_terminate_backend": "57P01"}
# One leaked pointer in each of 100,000 calls would pass this.
FLAT_KB = 700
# The first turn to the right in a grid.
BAN = "'SELECT ARRAY[0, 3] AS path'"


def create_grid(db, side, cost="1 + abs(hashint8(id)) % 1000 / 997.0::float8"):
    """The table grid, with vertices 0 to side * side - 1, and the same as a value in stored."""
    db.execute(
        f"""
        CREATE TABLE grid AS
        SELECT id, source, target, {cost} AS cost, {cost} AS reverse_cost
        FROM generate_series(0::bigint, {2 * side * side - 1}) id,
             LATERAL (SELECT id / 2 AS source,
                             id / 2 + CASE id % 2 WHEN 0 THEN 1 ELSE {side} END AS target) e
        WHERE target < {side * side} AND (id % 2 = 1 OR target % {side} > 0)"""
    )
    db.execute("CREATE TABLE stored AS SELECT kdsp_build_graph('TABLE grid') AS graph")


def routing_calls(start, end, options="", edges="'TABLE grid'", stored=True):
    """A FROM item for each routing function, by name."""
    sources = {"": edges, "_stored": "(SELECT graph FROM stored)"} if stored else {"": edges}
    calls = {}
    for suffix, source in sources.items():
        for name in METHODS + ["routes"]:
            calls[name + suffix] = f"kdsp_{name}({source}, {start}, {end}{options})"
        pairs = f"'SELECT {start} AS source, {end} AS target'"
        calls["batch" + suffix] = f"kdsp_batch({source}, {pairs}{options})"
        calls["alternatives" + suffix] = alternatives_call(source, start, end, options)
    calls["restricted"] = alternatives_call(
        edges, start, end, f"{options}, restrictions_sql => {BAN}, via => ARRAY[{end}]")
    return calls


def alternatives_call(source, start, end, options):
    """With the set rule over many natural paths, so that a large k is as hard as elsewhere."""
    return f"""kdsp_alternatives({source}, {start}, {end}{options}, method => 'ssvp_dml',
                                 similarity => 'jaccard', local_optimality => 0.001,
                                 avoid => '{{-5}}')"""


def reading_calls(edges):
    """A FROM item for each function that reads Edges SQL."""
    calls = routing_calls(0, 1, edges=edges, stored=False)
    calls["build_graph"] = f"kdsp_build_graph({edges})"
    calls["prepare"] = f"kdsp_prepare({edges}, {BAN})"
    return calls


def rows(db, call):
    return db.execute(f"SELECT r::text FROM {call} r").fetchall()


def listen(db):
    """A list to which the connection adds its notices and warnings."""
    notices = []
    db.add_notice_handler(lambda n: notices.append(
        f"{n.severity}: {n.message_primary} {n.message_detail} | {n.message_hint}"))
    return notices


def backend_kb(db, field="RssAnon"):
    status = Path(f"/proc/{db.info.backend_pid}/status").read_text()
    return int(re.search(field + r":\s*(\d+)", status)[1])


def wait_until(db, condition, *params):
    deadline = time.monotonic() + 60
    while not db.execute(condition, params).fetchone()[0]:
        assert time.monotonic() < deadline, condition
        time.sleep(0.005)


def wait_until_busy(observer, pid):
    """Returns once the backend has been in one statement for a moment."""
    wait_until(
        observer,
        """
        SELECT EXISTS (SELECT FROM pg_stat_activity WHERE pid = %s AND state = 'active'
                       AND clock_timestamp() - query_start > '30 ms')""",
        pid,
    )


def interrupt(db, victim, signal, call):
    """Goes below psycopg, which drops the SQLSTATE of an error that ends the connection."""
    pid = victim.info.backend_pid
    victim.pgconn.send_query(f"SELECT FROM {call}".encode())
    wait_until_busy(db, pid)
    db.execute(f"SELECT {signal}(%s)", [pid])
    results = list(iter(victim.pgconn.get_result, None))
    return results[0].error_field(psycopg.pq.DiagnosticField.SQLSTATE).decode()


def growth_kb(db, work):
    """How much a second round of the work adds to the backend."""
    work()
    before = backend_kb(db)
    work()
    return backend_kb(db) - before


def fail_each_allocation(db, call):
    expected = rows(db, call)
    assert expected
    for nth in itertools.count(1):
        db.execute(f"SET kdsp.debug_fail_allocation = {nth}")
        try:
            assert rows(db, call) == expected
            break
        except psycopg.errors.OutOfMemory as error:
            assert error.diag.message_primary == "out of memory"
    assert nth > 3, call
    db.execute("RESET kdsp.debug_fail_allocation")
