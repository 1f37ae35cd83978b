"""Random trips on osm2pgrouting's imports, checked with PostGIS and pgr_withPoints."""

import random

import pytest

METRES = """SELECT gid AS id, source, target, sign(cost) * length_m AS cost,
                   sign(reverse_cost) * length_m AS reverse_cost, the_geom FROM ways"""
TRIPS = 200


@pytest.fixture(params=["monaco", "krems"])
def osm(request, town, data_dir, import_osm):
    """Has the table ways, with the column names of osm2pgrouting 2."""
    import_osm(town, "--replace", "--keep-ways", data_dir / f"networks/{request.param}.osm.gz")
    if "gid" not in [column.name for column in town.execute("TABLE ways LIMIT 0").description]:
        town.execute("ALTER TABLE ways RENAME id TO gid; ALTER TABLE ways RENAME geom TO the_geom")
    return town


def random_stop(db, rng, ways):
    """A point up to 20 m from a road, and its nearest way, place and share of that way's length."""
    way, share, east, north = rng.choice(ways), rng.random(), rng.random(), rng.random()
    return db.execute("""
        SELECT point, gid, ARRAY[ST_X(place), ST_Y(place)],
               ST_Length(ST_LineSubstring(the_geom, 0, along)::geography) / length_m
        FROM (SELECT ST_Translate(ST_LineInterpolatePoint(the_geom, %s), %s, %s) AS point
              FROM ways WHERE gid = %s) AS chosen,
             LATERAL (SELECT * FROM ways WHERE the_geom && ST_Expand(point, 0.0005)
                      ORDER BY ST_Distance(the_geom::geography, point::geography) LIMIT 1) AS way,
             LATERAL (SELECT ST_Distance(point::geography, ST_Translate(point, 1e-4, 0))
                             / ST_Distance(point::geography, ST_Translate(point, 0, 1e-4))
                     ) AS flat (squeeze),
             ST_Scale(ST_ClosestPoint(ST_Scale(the_geom, squeeze, 1), ST_Scale(point, squeeze, 1)),
                      1 / squeeze, 1) AS place,
             ST_LineLocatePoint(the_geom, place) AS along""",
                      [share, (east - 0.5) / 4000, (north - 0.5) / 4000, way]).fetchone()


def check_line(line, edges, ways):
    """Every step must follow the next stretch of a way, in a direction that is open."""
    def lies_on(point, start, end):
        step, to_point = complex(*end) - complex(*start), complex(*point) - complex(*start)
        share = to_point / step
        return abs(share.imag * step) < 1e-9 and -1e-6 < share.real < 1 + 1e-6

    def follows(tail, head, edge):
        return any(lies_on(tail, *arc) and lies_on(head, *arc)
                   and abs(complex(*tail) - complex(*arc[0]))
                   < abs(complex(*head) - complex(*arc[0])) for arc in ways[edge])

    positions = {0}  # several, where ways lie on each other
    for tail, head in zip(line, line[1:]):
        positions = {at for last in positions for at in (last, last + 1)
                     if at < len(edges) and follows(tail, head, edges[at])}
    assert len(edges) - 1 in positions


def open_arcs(db, key="gid", geom="the_geom", table="ways"):
    ways = {}
    for gid, forward, backward, line in db.execute(f"""
            SELECT {key}, cost >= 0, reverse_cost >= 0,
                   ST_AsGeoJSON({geom}, 15)::json -> 'coordinates' FROM {table} ORDER BY 1"""):
        arcs = [(a, b) for a, b in zip(line, line[1:]) if a != b]
        ways[gid] = arcs * forward + [arc[::-1] for arc in arcs] * backward
    return ways


def with_points_cost(db, stops):
    """A stop on a vertex is passed as that vertex, where pgr_withPoints would make detours."""
    ids, points = [], []
    for number, (_, way, _, share) in enumerate(stops, 1):
        ends = db.execute("SELECT source, target FROM ways WHERE gid = %s", [way]).fetchone()
        on_vertex = min(share, 1 - share) < 1e-7
        ids.append(ends[round(share)] if on_vertex else -number)
        points.append(f"({number}, {way}, {0.5 if on_vertex else share}::float8)")
    points_sql = f"SELECT * FROM (VALUES {', '.join(points)}) AS p (pid, edge_id, fraction)"
    return db.execute("SELECT sum(cost) FROM pgr_withPoints(%s, %s, %s::bigint, %s::bigint)",
                      [METRES, points_sql, *ids]).fetchone()[0]


def test_random_trips(osm):
    rng = random.Random(2018)
    ways = open_arcs(osm)
    routed = 0
    for trip in range(TRIPS):
        start, end = stops = [random_stop(osm, rng, list(ways)) for _ in range(2)]
        routes = osm.execute(
            """SELECT cost, ST_Length(geom::geography), ST_SRID(geom), edges,
                      ST_AsGeoJSON(geom, 15)::json -> 'coordinates'
               FROM kdsp_lines_between(%s, %s, %s, method => %s)""",
            [METRES, start[0], end[0], ("ssvp_greedy", "findkspd")[trip % 4 == 0]]).fetchall()
        assert (routes[0][0] if routes else None) == pytest.approx(with_points_cost(osm, stops),
                                                                   abs=0.01)
        for cost, length, srid, edges, line in routes:
            assert cost == pytest.approx(length, abs=0.001) and srid == 4326
            assert line[0] + line[-1] == pytest.approx(start[2] + end[2], abs=5e-8, rel=0)
            check_line(line, edges, ways)
        routed += bool(routes)
    assert routed > TRIPS * 0.7

    # The table needs no column list, as osm2pgrouting 2 names its columns or as 3 does.
    query = """SELECT line.* FROM ways AS a JOIN ways AS b ON b.source = a.source + 100,
                      kdsp_lines('SELECT * FROM ways', a.source, b.source) AS line
               WHERE a.source <= 10 ORDER BY line"""
    lines = osm.execute(query).fetchall()
    osm.execute("ALTER TABLE ways RENAME gid TO id; ALTER TABLE ways RENAME the_geom TO geom")
    assert osm.execute(query).fetchall() == lines and len(lines) > 10
