"""Connections to the benchmark's server, and the time and memory that a query takes in one."""

import json
import re
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any, NamedTuple, Sequence

import psycopg
from psycopg.adapt import Loader

Connection = psycopg.Connection[tuple[Any, ...]]
Rows = list[tuple[Any, ...]]


class Run(NamedTuple):
    ms: float
    rows: Rows


class NumberArray(Loader):
    """psycopg's own parser takes longer over a route than kdsp takes to find it."""

    def load(self, data: Any) -> Any:
        return json.loads(b"[" + bytes(data)[1:-1] + b"]")


def connect() -> Connection:
    connection = psycopg.connect(autocommit=True, prepare_threshold=None)
    connection.execute(
        """
        SET max_parallel_workers_per_gather = 0;
        SET synchronize_seqscans = off;
        SET client_min_messages = error"""
    )
    for element in ("int8", "float8"):
        array = connection.adapters.types[element].array_oid
        connection.adapters.register_loader(array, NumberArray)
    return connection


def timed(db: Connection, query: str) -> Run:
    """The clock stops when the last row has arrived, before Python converts any."""
    start = time.perf_counter()
    results = db.execute(query)
    ms = (time.perf_counter() - start) * 1000
    return Run(ms, results.fetchall())


def capped(db: Connection, query: str, limit_ms: int) -> Run:
    """A stopped query has no rows, and counts with the limit however late it heeded it."""
    try:
        with db.transaction():
            db.execute(f"SET LOCAL statement_timeout = {limit_ms}")
            return timed(db, query)
    except psycopg.errors.QueryCanceled:
        return Run(float(limit_ms), [])


def on_two_cores(queries: Sequence[str]) -> list[Rows]:
    """Each query's rows, for checks that are not timed."""

    def rows(query: str) -> Rows:
        with connect() as db:
            return db.execute(query).fetchall()

    with ThreadPoolExecutor(2) as pool:
        return list(pool.map(rows, queries))


def memory_bytes(db: Connection, file: str, field: str) -> int:
    """From one of the backend's files in /proc."""
    text = Path(f"/proc/{db.info.backend_pid}/{file}").read_text()
    return int(re.findall(field + r":\s*(\d+)", text)[0]) * 1024


def private_bytes(db: Connection, field: str = "VmRSS") -> int:
    """The backend's resident memory without shared buffers: now, or with VmHWM at its peak."""
    return memory_bytes(db, "status", field) - memory_bytes(db, "status", "RssShmem")


def with_peak(network: str, query: str, settings: str = "") -> tuple[Run, int]:
    """Runs a query in a new backend that has mapped the table. Also gives its rise in memory."""
    with connect() as db:
        db.execute(f"SELECT kdsp_version(), pgr_version(), count(reverse_cost) FROM {network}")
        db.execute(settings)
        before = private_bytes(db)
        return timed(db, query), private_bytes(db, "VmHWM") - before
