"""How long a call goes on after it is told to stop.

From a statement_timeout to the error at the client, with timeouts spread over each call.
"""

import time

import psycopg

from bench.backends import connect
from bench.report import at_most, table
from bench.server import Bench, progress


def delay(bench: Bench) -> str:
    start, end = max(bench.pairs("florida", 6), key=lambda pair: abs(pair[0] - pair[1]))
    graph = bench.stored("florida")
    prepared = bench.prepared("florida").graph
    unused = bench.create("unused", f"SELECT {prepared} AS graph")
    hard = f"{start}, {end}, 10, 0.3"
    # Each query, and for how many ms its timeouts are spread.
    phases: dict[str, tuple[str, float]] = {
        "reading, building, searching": (f"kdsp_ssvp_greedy('TABLE florida', {hard})", 700),
        # In FROM itself, PostgreSQL would copy the value to a temporary file in one step.
        "storing": ("(SELECT WHERE kdsp_build_graph('TABLE florida') IS NULL) s", 300),
        "checking a stored graph": (f"kdsp_ssvp_greedy({graph}, {hard})", 250),
        "kdsp_prepare, on new_york": (
            "(SELECT WHERE kdsp_prepare('TABLE new_york') IS NULL) s",
            bench.prepared("new_york").ms,
        ),
        "checking a prepared graph": (f"kdsp_alternatives({prepared}, {hard})", 600),
        "building a shared graph": (f"kdsp_graph_info((TABLE {unused}))", 700),
        "kdsp_alternatives": (f"kdsp_alternatives({graph}, {hard})", 1500),
        "kdsp_ssvp_dml": (f"kdsp_ssvp_dml({graph}, {hard})", 2500),
        "kdsp_findkspd": (f"kdsp_findkspd({graph}, {start}, {end}, 10)", 2500),
        "kdsp_exact": (f"kdsp_exact({graph}, {start}, {end})", 3000),
        "kdsp_exact, theta = 0": (f"kdsp_exact({graph}, {start}, {end}, 3, 0)", 400),
        "emitting 1,000 routes": (f"kdsp_findkspd({graph}, {start}, {end}, 1000, 1)", 1500),
    }
    rows: list[list[object]] = []
    with connect() as db:
        db.execute("SET kdsp.graph_cache_limit = 0")
        for phase, (source, span) in phases.items():
            db.execute(f"SET kdsp.shared_graph_limit = {0 if 'checking' in phase else 'DEFAULT'}")
            delays = []
            count = bench.sample(6)
            for step in progress(range(count), phase):
                timeout = round(span * (step + 0.5) / count)
                before = time.perf_counter()
                try:
                    db.execute(
                        f"SET LOCAL statement_timeout = {timeout}; SELECT count(*) FROM {source}"
                    )
                except psycopg.errors.QueryCanceled:
                    delays.append((time.perf_counter() - before) * 1000 - timeout)
            rows.append([phase, len(delays), at_most(max(delays), 100) if delays else ""])
    return table(["Phase", "Calls stopped", "Worst delay, ms"], rows)
