"""From two points to lines, on a city that is prepared with its restrictions.

The points lie within 30 m of random roads, and the trip by vertices joins the nearer ends of those
roads. A trip is on the mainland if both points are within max_snap of the largest strongly
connected part. Others may have no route.
"""

import math
import random
from typing import NamedTuple

from scipy.spatial import KDTree

from bench.backends import connect, on_two_cores, timed
from bench.report import at_least, at_most, mean, median, percent, table
from bench.server import Bench, numbered, scan
from bench.suites.quality import roads_of
from bench.suites.restrictions import bans_of

CITIES = ["heidelberg_osm", "malta_osm", "milan_osm"]
OFF_ROAD_METRES = 30
MAX_SNAP_METRES = 1000
METRES_NORTH = 111_320  # in a degree
LARGEST_VALUE = 2**30


class Place(NamedTuple):
    lon: float
    lat: float
    vertex: int  # the nearer end of its road
    is_remote: bool  # too far from the mainland to be moved there

    def __str__(self) -> str:
        return f"ST_SetSRID(ST_MakePoint({self.lon}, {self.lat}), 4326)"


Trip = tuple[Place, Place]


def random_trips(bench: Bench, network: str, size: int) -> list[Trip]:
    """Between points near random open roads, however cut off."""
    chance, mainland = random.Random(bench.seed), roads_of(bench, network).mainland()
    roads = bench.db.execute(
        f"""
        SELECT ST_X(point), ST_Y(point), CASE WHEN share < 0.5 THEN source ELSE target END
        FROM {network}, abs(hashint8(id) % 1000 / 1000.0) share,
             ST_LineInterpolatePoint(geom, share) point
        WHERE can_snap AND greatest(cost, reverse_cost) >= 0 ORDER BY id"""
    ).fetchall()
    metres_east = METRES_NORTH * math.cos(math.radians(roads[0][1]))
    nearest = KDTree([(x * metres_east, y * METRES_NORTH) for x, y, v in roads if v in mainland])

    def place() -> Place:
        lon, lat, vertex = chance.choice(roads)
        off, angle = chance.uniform(0, OFF_ROAD_METRES), chance.uniform(0, math.tau)
        x, y = lon * metres_east + off * math.cos(angle), lat * METRES_NORTH + off * math.sin(angle)
        is_remote = nearest.query((x, y))[0] > MAX_SNAP_METRES
        return Place(round(x / metres_east, 6), round(y / METRES_NORTH, 6), vertex, is_remote)

    return [(place(), place()) for _ in range(bench.sample(size))]


def on_the_mainland(trip: Trip) -> bool:
    return not any(end.is_remote for end in trip)


def is_explained(query: str) -> bool:
    notices: list[object] = []
    with connect() as db:
        db.add_notice_handler(notices.append)
        db.execute(f"SET client_min_messages = notice; {query}")
    return bool(notices)


def soundness(bench: Bench, network: str, graph: str, trips: list[Trip]) -> list[object]:
    prepared, loaded = on_two_cores(
        [
            f"""
            SELECT n, edges, GeometryType(geom), md5(ST_AsBinary(geom))
            FROM {numbered(trips)}, kdsp_alternative_lines({edges}, source, target{options})
            ORDER BY n, path_id"""
            for edges, options in [
                (graph, ""),
                (f"'TABLE {network}'", f", restrictions_sql => 'TABLE {bench.turns(network)}'"),
            ]
        ]
    )
    routed, bans = {row[0] for row in prepared}, bans_of(bench, network)
    silent = sum(
        not is_explained(f"SELECT FROM kdsp_alternative_lines({graph}, {start}, {end})")
        for n, (start, end) in enumerate(trips)
        if n not in routed
    )
    faulty = sum(bans.forbid(edges) or kind != "LINESTRING" for _, edges, kind, _ in prepared)
    ours, theirs = ({(n, str(rest)) for n, *rest in rows} for rows in (prepared, loaded))
    return [
        percent(n in routed for n in range(len(trips))),
        at_least(percent(n in routed for n, t in enumerate(trips) if on_the_mainland(t)), 99),
        *(at_most(count, 0) for count in (silent, faulty, len({n for n, _ in ours ^ theirs}))),
    ]


def times(bench: Bench, network: str, graph: str, trips: list[Trip]) -> list[object]:
    queries = {
        "points": f"SELECT * FROM kdsp_alternative_lines({graph}, {{0}}, {{1}})",
        "vertices": f"SELECT * FROM kdsp_alternatives({graph}, {{0.vertex}}, {{1.vertex}})",
    }
    runs = bench.apart(network, queries, trips)
    both = [pair for pair in zip(*runs.values()) if all(run.rows for run in pair)]
    points, vertices = map(median, zip(*both))
    pairs = bench.create(f"{network}_trips", f"SELECT * FROM {numbered(trips)}")
    with connect() as db:
        db.execute(queries["points"].format(*reversed(trips[0])))
        join = f"SELECT r.* FROM {pairs}, kdsp_alternative_lines({graph}, source, target) r"
        lateral = timed(db, join).ms / len(trips)
    over_single = at_most(lateral / mean(runs["points"]), 1)
    return [vertices, points, at_most(points / vertices, 1.5), lateral, over_single]


def to_lines(bench: Bench) -> str:
    checked: list[list[object]] = []
    costs: list[list[object]] = []
    for network in CITIES:
        prepared, trips = bench.prepared(network, True), random_trips(bench, network, 1000)
        checked.append([network, len(trips), *soundness(bench, network, prepared.graph, trips)])
        edges = bench.value(scan(network))
        size = prepared.stored_bytes / edges
        sizes = [f"{edges:,}", size, LARGEST_VALUE / size / 1e6]
        costs.append([network, *times(bench, network, prepared.graph, trips), *sizes])
    faults = ["With neither route nor notice", "Illegal or broken lines", "Unlike Edges SQL"]
    speed = ["By vertices, ms", "By points, ms", "Ratio", "LATERAL, mean ms", "Over single calls"]
    return "\n\n".join(
        [
            table(["Network", *speed, "Rows", "Bytes a row", "Million rows in 1 GB"], costs),
            table(["Network", "Trips", "With a route, %", "On the mainland, %", *faults], checked),
        ]
    )
