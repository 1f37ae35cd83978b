"""Trips between random points of real cities, with their restrictions, checked with PostGIS."""

import os
import re

import pytest
from test_lines_osm import check_line, open_arcs

TRIPS = int(os.environ.get("KDSP_CITY_TRIPS", 40))
# Up to 50 m from a road.
CREATE_TRIPS = """
    SELECT setseed(0.14);
    CREATE TEMP TABLE trips AS
    WITH points AS (
        SELECT row_number() OVER () - 1 AS n,
               ST_Project(ST_LineInterpolatePoint(geom, random())::geography, 50 * random(),
                          2 * pi() * random())::geometry AS point
        FROM (SELECT geom FROM (SELECT geom FROM roads WHERE can_snap ORDER BY id) AS ordered
              ORDER BY random() LIMIT 2 * {}) AS chosen)
    SELECT a.n / 2 AS trip, a.point AS a, b.point AS b
    FROM points AS a JOIN points AS b ON a.n % 2 = 0 AND b.n = a.n + 1"""
NEAREST = """(SELECT min(ST_Distance({0}::geography, geom::geography)) FROM roads
              WHERE can_snap AND greatest(cost, reverse_cost) >= 0
                    AND geom && ST_Expand({0}, 0.001 + 2 * ST_Distance({0}, {1})))"""
ROUTES = f"""
    SELECT r::text, edges, ST_AsGeoJSON(geom, 15)::json -> 'coordinates',
           ARRAY[ST_Distance(a::geography, first::geography),
                 ST_Distance(b::geography, last::geography)],
           ARRAY[{NEAREST.format("a", "first")}, {NEAREST.format("b", "last")}]
    FROM trips, kdsp_alternative_lines((SELECT graph FROM road_graph), a, b) AS r,
         ST_StartPoint(geom) AS first, ST_EndPoint(geom) AS last
    WHERE trip = %s ORDER BY path_id"""

# The extracts have islands, real or cut off by their borders, from which no point may move so far.
CREATE_MAINLAND = """
    CREATE EXTENSION IF NOT EXISTS pgrouting;
    CREATE TEMP TABLE parts AS
    SELECT * FROM pgr_strongComponents('SELECT id, source, target, cost, reverse_cost FROM roads');
    DELETE FROM parts
    WHERE component <> (SELECT mode() WITHIN GROUP (ORDER BY component) FROM parts);
    ANALYZE parts;
    CREATE TEMP TABLE mainland AS
    SELECT geom::geography AS line
    FROM roads JOIN parts AS a ON a.node = source JOIN parts AS b ON b.node = target
    WHERE can_snap AND greatest(cost, reverse_cost) >= 0;
    CREATE INDEX ON mainland USING gist (line)"""
OUT_OF_REACH = """
    SELECT count(DISTINCT trip) FROM trips, LATERAL (VALUES (a), (b)) AS ends (point)
    WHERE trip = ANY (%s) AND 1000 < (SELECT ST_Distance(line, point::geography) FROM mainland
                                      ORDER BY line <-> point::geography LIMIT 1)"""


def check_trips(db, count):
    """Counts the trips with a route, those of them that moved, and those that cannot have one."""
    db.execute(CREATE_TRIPS.format(count))
    arcs = open_arcs(db, "id", "geom", "roads")
    bans = {tuple(path) for path, in db.execute("SELECT path FROM restrictions")}
    lengths = {len(ban) for ban in bans}
    from_sql = dict(db.execute("""
        SELECT trip, array_agg(r::text ORDER BY path_id)
        FROM trips, kdsp_alternative_lines('TABLE roads', a, b,
                                           restrictions_sql => 'TABLE restrictions') AS r
        GROUP BY trip""").fetchall())
    notices = []
    db.add_notice_handler(lambda notice: notices.append(notice.message_primary))
    moved = 0
    for trip in range(count):
        notices.clear()
        routes = db.execute(ROUTES, [trip]).fetchall()
        assert [route[0] for route in routes] == from_sql.get(trip, [])
        if not routes:
            assert notices[-1] in ["no route joins the points", "both points snap to one place"]
            continue
        moves = dict(re.match(r"(\w+) moved to edge \d+, (\S+) m", text).groups()
                     for text in notices)
        moved += bool(moves)
        for _, edges, line, distances, nearest in routes:
            check_line(line, edges, arcs)
            assert not any(tuple(edges[at:at + length]) in bans
                           for length in lengths for at in range(len(edges)))
            assert distances == pytest.approx(
                [float(moves.get(name, least))
                 for name, least in zip(["start_point", "end_point"], nearest)], abs=0.05)
    db.execute(CREATE_MAINLAND)
    failed = [trip for trip in range(count) if trip not in from_sql]
    return len(from_sql), moved, db.execute(OUT_OF_REACH, [failed]).fetchone()[0]


@pytest.mark.parametrize("city", ["heidelberg", "malta", "milan"])
def test_random_trips(connect, data_dir, import_osm, city):
    db = connect()
    import_osm(db, data_dir / f"networks/{city}.osm.pbf")
    routed, _, out_of_reach = check_trips(db, TRIPS)
    assert routed >= 0.99 * (TRIPS - out_of_reach) > TRIPS / 2
