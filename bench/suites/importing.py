"""kdsp-import-osm: how fast it is, and whether its routes obey the map."""

import json
import os
import statistics
import subprocess
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

from bench import peer
from bench.report import at_most, percent, table
from bench.road_signs import RoadSigns
from bench.server import Bench, progress
from bench.suites.points import CITIES, on_the_mainland, random_trips

FIXED_BYTES = 100e6
ID_STEP = 10**10
DEGREES_APART = 0.5


class Usage(NamedTuple):
    seconds: float
    peak_bytes: int


def measured(*command: object) -> Usage:
    """GNU time stands between, since a child of this process would inherit its peak."""
    start = time.perf_counter()
    words = ["/usr/bin/time", "-f", "%M", *map(str, command)]
    output = subprocess.run(words, check=True, capture_output=True, text=True).stderr
    return Usage(time.perf_counter() - start, 1024 * int(output.split()[-1]))


def write_copies(extract: Path, count: int, file: Path) -> None:
    """Side by side from west to east, each with ids of its own."""
    text = subprocess.run(
        ["osmium", "cat", "-f", "opl,add_metadata=false", extract], check=True, capture_output=True
    ).stdout
    shift = r"""
        s/(^|\sN|\sM|,)([nwr])(\d+)(?=[ ,@]|$)/$1 . $2 . ($3 + $ENV{ID})/ge;
        s/ x(-?[\d.]+) y/sprintf(" x%.7f y", $1 + $ENV{EAST})/e"""
    command = ["osmium", "cat", "-F", "opl", "-O", "-o", str(file)]
    with subprocess.Popen(command, stdin=subprocess.PIPE) as writer:
        for number in progress(range(count), "copying"):
            offsets = {"ID": str(number * ID_STEP), "EAST": str(number * DEGREES_APART)}
            subprocess.run(["perl", "-pe", shift], input=text, stdout=writer.stdin, check=True,
                           env=os.environ | offsets)


def speed_and_size(bench: Bench) -> str:
    milan = bench.extract("milan_osm")
    importer = ["kdsp-import-osm", "--replace", "--prefix", "trial_"]
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder, "copy.osm.pbf")
        rounds = [
            (measured(*importer, milan), measured("osmium", "cat", "-O", "-o", copy, milan))
            for _ in range(5)
        ]
        ours, cat = (statistics.median(run.seconds for run in runs) for runs in zip(*rounds))
        others = [["osmium cat", cat, at_most(ours / cat, 6)]]
        if peer.install():
            tiles = peer.seconds_to_build(milan)
            others.append([f"Valhalla {peer.VERSION}", tiles, at_most(ours / tiles, 0.5)])

        sizes: list[list[object]] = []
        for count in (1, bench.sample(10), bench.sample(100)):
            if count > 1:
                write_copies(milan, count, copy)
            run = measured(*importer, copy) if count > 1 else Usage(ours, rounds[0][0].peak_bytes)
            edges = bench.value("SELECT count(*) FROM trial_roads")
            beyond = max(0, run.peak_bytes - FIXED_BYTES) / edges
            sizes.append([count, f"{edges:,}", run.seconds,
                          at_most(run.seconds / count / ours, 1.5),
                          run.peak_bytes / 1e6, at_most(float(beyond), 200)])
    bench.db.execute("DROP TABLE trial_roads, trial_restrictions, trial_road_graph")
    memory = ["Peak MB", "Bytes an edge beyond 100 MB"]
    return "\n\n".join(
        [
            table(["Copies of Milan", "Edges", "Seconds", "A copy, over one", *memory], sizes),
            table(["Tool, on Milan", "Seconds", "The import, over that"], others),
        ]
    )


def judge(bench: Bench, network: str) -> list[object]:
    graph = bench.prepared(network, restricted=True).graph
    signs = RoadSigns(bench.extract(network))
    trips = list(filter(on_the_mainland, random_trips(bench, network, 400)))[: bench.sample(300)]
    query = f"""
        SELECT cost, ST_AsGeoJSON(geom, 7),
               ARRAY(SELECT osm_id FROM unnest(edges) WITH ORDINALITY AS step (id, number)
                     JOIN {network} USING (id) ORDER BY number)
        FROM kdsp_alternative_lines({graph}, {{0}}, {{1}})"""
    runs = bench.interleave(network, {"": query}, trips)[""]
    routes = [route for run in runs for route in run.rows]
    row: list[object] = [
        network,
        len(trips),
        len(routes),
        at_most(sum(signs.passes_a_barrier(ways, json.loads(line)["coordinates"])
                    for _, line, ways in routes), 0),
        at_most(sum(signs.uses_a_closed_way(route[2]) for route in routes), 0),
        at_most(percent(signs.cuts_through(route[2]) for route in routes), 1),
        percent(signs.has_a_local_street_inside(route[2]) for route in routes),
    ]
    if not peer.install():
        return [*row, ""]
    ratio = statistics.median(
        ours.rows[0][0] / min(seconds for seconds, _ in theirs.rows)
        for ours, theirs in zip(runs, peer.route(bench.extract(network), trips))
        if ours.rows and theirs.rows
    )
    return [*row, at_most(100 * abs(ratio - 1), 15, "% under" if ratio < 1 else "% over")]


def legal_routes(bench: Bench) -> str:
    faults = ["Past a barrier", "On a closed way", "Cutting through, %", "Local in mid-trip, %"]
    header = ["Network", "Trips", "Routes", *faults, "Median time against Valhalla's"]
    return table(header, [judge(bench, network) for network in CITIES])
