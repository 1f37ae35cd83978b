"""The benchmark runs on a user's own edges."""

import os
import subprocess
from pathlib import Path

from faults import create_grid


def test_own_edges(db):
    create_grid(db, 40)
    command = [
        Path(__file__).parents[2] / "bench/run",
        "--edges-sql",
        "SELECT * FROM grid",
        "--scale",
        "0.2",
    ]
    output = subprocess.run(
        command,
        env={**os.environ, "PGDATABASE": db.info.dbname},
        capture_output=True,
        text=True,
        check=True,
    ).stdout
    alike = {
        cells[2].strip(): cells[-2].strip(" %")
        for cells in (line.split("|") for line in output.splitlines() if line.startswith("| own"))
    }
    assert set(alike) == {
        "kdsp_ssvp_greedy",
        "kdsp_ssvp_dml",
        "pgr_dijkstra",
        "pgr_KSP",
        "bare scan",
    }
    assert 0 < int(alike["kdsp_ssvp_dml"]) <= 50 < int(alike["pgr_KSP"])
