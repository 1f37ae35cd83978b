"""kdsp_alternative_lines beside a routing server, on the same points of the same extract."""

import itertools
import json
import math

from bench import peer
from bench.backends import Run
from bench.checks import overlaps
from bench.report import at_least, average, median, percent, percentile, table
from bench.server import Bench
from bench.suites.points import Trip, on_the_mainland, random_trips

CITIES = ["malta_osm", "milan_osm"]
DEFAULT_THETA = 0.7


def segments(line: peer.Line) -> dict[tuple[float, ...], float]:
    """Each with its length, in degrees of latitude."""
    squeeze = math.cos(math.radians(line[0][1]))
    return {
        (*a, *b): math.hypot((a[0] - b[0]) * squeeze, a[1] - b[1])
        for a, b in itertools.pairwise(line)
    }


def overlap(runs: list[Run]) -> float:
    shares = [share for run in runs for share in overlaps([segments(row[1]) for row in run.rows])]
    return sum(shares) / max(1, len(shares))


def ours(bench: Bench, network: str, trips: list[Trip], theta: float) -> list[Run]:
    graph = bench.prepared(network, restricted=True).graph
    query = f"""
        SELECT cost, ST_AsGeoJSON(geom, 6)
        FROM kdsp_alternative_lines({graph}, {{0}}, {{1}}, 3, {theta})"""
    return [
        Run(run.ms, [(cost, json.loads(line)["coordinates"]) for cost, line in run.rows])
        for run in bench.apart(f"{network}, theta = {theta}", {"": query}, trips)[""]
    ]


def matching_theta(bench: Bench, network: str, trips: list[Trip], wanted: float) -> float:
    """By bisection, the theta at which kdsp's routes overlap as much as wanted."""
    low, high = 0.2, 0.84
    for _ in range(5):
        middle = round((low + high) / 2, 2)
        if overlap(ours(bench, network, trips, middle)) > wanted:
            high = middle
        else:
            low = middle
    return round((low + high) / 2, 2)


def describe(runs: list[Run]) -> list[object]:
    # Valhalla's first route need not be its fastest.
    seconds = [sorted(row[0] for row in run.rows) for run in runs]
    return [
        len(runs),
        *(percent(len(run.rows) >= count for run in runs) for count in (1, 2, 3)),
        average(time / times[0] for times in seconds for time in times[1:] if times[0]),
        overlap(runs),
        median(runs),
        percentile(runs, 99),
    ]


def side_by_side(bench: Bench) -> str:
    has_peer = peer.install()
    rows: list[list[object]] = []
    for network in CITIES:
        trips = list(filter(on_the_mainland, random_trips(bench, network, 300)))
        dijkstra, thetas = median(bench.dijkstra(network)), [DEFAULT_THETA]
        theirs = peer.route(bench.extract(network), trips) if has_peer else []
        if theirs:
            label = f"Valhalla {peer.VERSION}"
            rows.append([network, label, *describe(theirs), 1, dijkstra / median(theirs)])
            thetas.append(matching_theta(bench, network, trips, overlap(theirs)))
        for theta in thetas:
            runs = ours(bench, network, trips, theta)
            goals = (5, 30) if theta == DEFAULT_THETA else (None, None)
            gains = [
                at_least(median(theirs) / median(runs), goals[0]) if theirs else "",
                at_least(dijkstra / median(runs), goals[1]),
            ]
            rows.append([network, f"kdsp, theta = {theta}", *describe(runs), *gains])
    found = ["A route, %", "Two, %", "Three, %", "Mean stretch", "Overlap, %"]
    speed = ["Median ms", "p99 ms", "Times faster than Valhalla", "Than pgr_dijkstra"]
    report = table(["Network", "Tool", "Trips", *found, *speed], rows)
    return report if has_peer else f"{report}\n\nValhalla was left out: it needs Node.js and npm."
