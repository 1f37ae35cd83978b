"""One trip's routes from kdsp and from pgr_KSP."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import psycopg

Point = tuple[float, float]
Connection = psycopg.Connection[Any]

MAX_SNAP = 1000  # metres


@dataclass
class Route:
    path_id: int
    cost: float
    stretch: float
    max_similarity: float
    line: list[Point]


def run_script(db: Connection, name: str) -> None:
    db.execute(Path(__file__).with_name(name).read_bytes())


def kdsp_query(start: Point, end: Point) -> str:
    points = ",\n    ".join(f"'SRID=4326;POINT({lon} {lat})'" for lon, lat in (start, end))
    return f"kdsp_lines_between('SELECT * FROM roads',\n    {points}, max_snap => {MAX_SNAP})"


def kdsp_routes(db: Connection, start: Point, end: Point) -> list[Route]:
    rows = db.execute(f"""SELECT path_id, cost, stretch, max_similarity,
                                 ST_AsGeoJSON(geom, 15)::json -> 'coordinates'
                          FROM {kdsp_query(start, end)}""")
    return [Route(*row) for row in rows]


def jaccard(one: dict[Any, float], other: dict[Any, float]) -> float:
    shared = sum(cost for step, cost in one.items() if step in other)
    return shared / (sum(one.values()) + sum(other.values()) - shared)


def ksp_routes(db: Connection, start: Point, end: Point) -> list[Route]:
    """The three shortest routes between two places that lie on roads."""
    db.execute("CREATE TEMP TABLE stops (id integer, place geometry, vertex bigint)")
    db.execute("""INSERT INTO stops VALUES (1, ST_SetSRID(ST_Point(%s, %s), 4326)),
                                           (2, ST_SetSRID(ST_Point(%s, %s), 4326))""",
               [*map(float, start), *map(float, end)])
    run_script(db, "trip.sql")
    rows = db.execute("""
        SELECT array_agg(edge ORDER BY seq), array_agg(node ORDER BY seq),
               array_agg(step.cost ORDER BY seq),
               ST_AsGeoJSON(ST_MakeLine(CASE node WHEN source THEN geom ELSE ST_Reverse(geom) END
                                        ORDER BY seq), 15)::json -> 'coordinates'
        FROM pgr_KSP('SELECT * FROM trip_roads', (SELECT vertex FROM stops WHERE id = 1),
                     (SELECT vertex FROM stops WHERE id = 2), 3) AS step
        JOIN trip_roads ON id = edge GROUP BY path_id ORDER BY path_id""").fetchall()
    paths = [dict(zip(zip(edges, nodes), costs)) for edges, nodes, costs, _ in rows]
    return [Route(number, sum(path.values()), sum(path.values()) / sum(paths[0].values()),
                  max((jaccard(path, other) for other in paths if other is not path), default=0),
                  row[-1])
            for number, (path, row) in enumerate(zip(paths, rows), 1)]
