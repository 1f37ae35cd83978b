"""Importing an OpenStreetMap extract with osm2pgrouting."""

import gzip
import os
import shutil
import subprocess
import tempfile
from pathlib import Path

CAR_PROFILE = "/usr/share/osm2pgrouting/mapconfig_for_cars.xml"


def import_osm(extract: Path, database: str) -> None:
    """Fills the table ways in a database of the cluster that the environment names."""
    with extract.open("rb") as file:
        is_packed = file.read(2) == b"\x1f\x8b"
    with tempfile.TemporaryDirectory() as folder:
        # Under a name of ours, because osm2pgrouting passes the name to a shell.
        with (gzip.open(extract) if is_packed else extract.open("rb")) as source:
            with open(Path(folder, "map.osm"), "wb") as copy:
                shutil.copyfileobj(source, copy)
        result = subprocess.run(
            ["osm2pgrouting", "--file", "map.osm", "--conf", CAR_PROFILE, "--dbname", database,
             "--host", os.environ["PGHOST"], "--port", os.environ["PGPORT"],
             "--username", os.environ["PGUSER"], "--clean"],
            cwd=folder, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, errors="replace")
    if result.returncode != 0:
        last_lines = "\n".join(result.stdout.splitlines()[-3:])
        raise ValueError(f"osm2pgrouting could not import it as OSM XML:\n{last_lines}")
