"""A country with a real network's separators: copies of Milan in a square, each joined to its
neighbours at a few places."""

import math

import random

from bench.server import Bench, Pair
from bench.suites.quality import roads_of

CITY = "milan_osm"
SIDE = 12
JOINS = 6
JOIN_SPEED = 20  # metres a second
# Above every id of the city. A copy's ids are the city's plus its number times this.
STRIDE = 100_000


def side_of(bench: Bench) -> int:
    return max(2, round(SIDE * math.sqrt(min(1, bench.scale))))


def mainland(bench: Bench) -> list[int]:
    return sorted(roads_of(bench, bench.load(CITY)).mainland())


def create(bench: Bench) -> str:
    """Makes the tables country and country_turns."""
    side = side_of(bench)
    # For each axis, the outermost vertices of each band across it.
    bench.db.execute(
        f"""
        CREATE TEMP TABLE gates AS
        WITH places AS (SELECT DISTINCT source AS id, ST_StartPoint(geom) AS point FROM {CITY}
                        WHERE source = ANY (ARRAY{mainland(bench)})),
             banded AS (SELECT *, ntile({JOINS}) OVER (PARTITION BY axis ORDER BY across, id) band
                        FROM places, LATERAL (VALUES (0, ST_X(point), ST_Y(point)),
                                                     (1, ST_Y(point), ST_X(point))
                                             ) a(axis, along, across))
        SELECT axis, band, array_agg(id ORDER BY along, id) AS ids,
               array_agg(point ORDER BY along, id) AS points, count(*) AS last
        FROM banded GROUP BY axis, band;
        CREATE TEMP TABLE copies AS
        SELECT n, n * {STRIDE} AS shift, n % {side} * width AS dx, n / {side} * height AS dy
        FROM generate_series(0::bigint, {side * side - 1}) n,
             (SELECT ST_XMax(box) - ST_XMin(box) AS width, ST_YMax(box) - ST_YMin(box) AS height
              FROM (SELECT ST_Extent(geom) AS box FROM {CITY}) b) s"""
    )
    bench.create(
        "country",
        f"""
        SELECT id + shift AS id, source + shift AS source, target + shift AS target, cost,
               reverse_cost, can_snap, ST_Translate(geom, dx, dy) AS geom
        FROM copies, {CITY}
        UNION ALL
        SELECT a.shift + {STRIDE} - 2 * band + axis, a.shift + ids[last], b.shift + ids[1],
               seconds, seconds, false, geom
        FROM gates, copies a, copies b,
             ST_MakeLine(ST_Translate(points[last], a.dx, a.dy),
                         ST_Translate(points[1], b.dx, b.dy)) geom,
             LATERAL (SELECT ST_Length(geom::geography) / {JOIN_SPEED} AS seconds) s
        WHERE b.n = a.n + CASE axis WHEN 0 THEN 1 ELSE {side} END AND (axis = 1 OR b.dy = a.dy)""",
    )
    bench.create(
        "country_turns",
        f"""
        SELECT ARRAY(SELECT id + shift FROM unnest(path) id) AS path
        FROM copies, {bench.turns(CITY)}""",
    )
    bench.db.execute("DROP TABLE gates, copies")
    return "country"


def pairs(bench: Bench, size: int) -> list[Pair]:
    """Uniformly random among the vertices that are joined to each other."""
    chance, vertices, side = random.Random(bench.seed), mainland(bench), side_of(bench)

    def vertex() -> int:
        return chance.randrange(side * side) * STRIDE + chance.choice(vertices)

    return [(vertex(), vertex()) for _ in range(bench.sample(size))]
