"""Loading a network from a CSV file, for the benchmarks and the tests alike."""

import gzip
from pathlib import Path
from typing import Any

import psycopg

COLUMNS = "id bigint, source bigint, target bigint, cost float8, reverse_cost float8"


def load_csv(db: psycopg.Connection[Any], table: str, file: Path, columns: str = COLUMNS) -> None:
    """Makes a table of a .csv or .csv.gz file that has a header."""
    data = file.read_bytes()
    db.execute(f"CREATE UNLOGGED TABLE {table} ({columns})")
    with db.cursor().copy(f"COPY {table} FROM STDIN (FORMAT csv, HEADER)") as copy:
        copy.write(gzip.decompress(data) if file.suffix == ".gz" else data)
