"""What the fault tests share: a grid, a call of every function, and a view of the backend."""

import re
import time
from pathlib import Path

METHODS = ["exact", "ssvp_dml", "ssvp_greedy", "findkspd"]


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
    return calls


def reading_calls(edges):
    """A FROM item for each function that reads Edges SQL."""
    calls = routing_calls(0, 1, edges=edges, stored=False)
    calls["build_graph"] = f"kdsp_build_graph({edges})"
    return calls


def rows(db, call):
    return db.execute(f"SELECT r::text FROM {call} r").fetchall()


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
