"""kdsp_disjoint and kdsp_disjoint_lines. The unit tests hold them against brute force."""

import csv
import random

import psycopg
import pytest

from bench.networks import load_csv
from faults import (
    BAN, FLAT_KB, SIGNALS, create_grid, fail_each_allocation, growth_kb, interrupt, listen, rows)

# A square of 10 by 10, with the edges 1 to 4 from vertex 1 round, and a tail from vertex 1 to 5.
RING = """CREATE TABLE ring AS
          SELECT *, ST_Length(geom) AS cost, ST_Length(geom) AS reverse_cost
          FROM (VALUES (1, 1, 2, 'LINESTRING(0 0, 10 0)'::geometry),
                       (2, 2, 3, 'LINESTRING(10 0, 10 10)'), (3, 3, 4, 'LINESTRING(10 10, 0 10)'),
                       (4, 4, 1, 'LINESTRING(0 10, 0 0)'), (5, 5, 1, 'LINESTRING(-5 0, 0 0)'))
               AS edges (id, source, target, geom)"""
# Every edge of a grid shares a risk with some far-off ones.
SCATTERED = "risks_sql => 'SELECT abs(hashint8(id)) % 300 AS risk, id AS edge FROM grid'"


@pytest.fixture(scope="module")
def ring(module_town):
    module_town.execute(RING)
    return module_town


def test_known_answers(db, load_network, data_dir):
    for network in ("coronet", "citta_studi", "surat"):
        load_network(network)
    load_csv(db, "risks", data_dir / "networks/coronet_risks.csv.gz", "risk text, edge bigint")
    for row in csv.DictReader((data_dir / "answers/disjoint.csv").read_text().splitlines()):
        assert db.execute("""
            SELECT count(*), max(exposure), sum(cost), max(gap)
            FROM kdsp_disjoint('TABLE ' || %(network)s, %(start_vid)s, %(end_vid)s, %(k)s,
                               %(disjoint)s,
                               CASE WHEN %(risks)s::boolean THEN 'TABLE risks' END)
            """, row).fetchone() == (
            int(row["k"]), int(row["exposure"]),
            pytest.approx(float(row["total_cost"]), abs=1e-3), 0)


def test_a_city_gives_the_same_backwards_and_prepared(db, load_network, data_dir):
    """No search treats the two ends alike, so an unsound bound would show."""
    load_network("heidelberg")
    load_csv(db, "turns", data_dir / "networks/heidelberg_turns.csv.gz", "path bigint[]")
    db.execute("""
        CREATE TABLE graphs AS SELECT kdsp_prepare('TABLE heidelberg', 'TABLE turns') AS graph,
            kdsp_prepare('SELECT id, target AS source, source AS target, cost, reverse_cost
                          FROM heidelberg',
                          'SELECT ARRAY[path[2], path[1]] AS path FROM turns') AS back;
        CREATE TABLE pairs AS SELECT a.source, b.target FROM heidelberg a
        JOIN heidelberg b ON b.id = 1 + abs(hashint8(a.id)) % 21000 WHERE a.id % 250 = 0""")
    calls = ("(SELECT graph FROM graphs), source, target",
             "(SELECT back FROM graphs), target, source",
             "'TABLE heidelberg', source, target, restrictions_sql => 'TABLE turns'")
    for options in ("", ", disjoint => 'edges'"):
        there, back, plain = (db.execute(f"""
            SELECT source, target, max(exposure), round(sum(cost)::numeric, 6), max(gap)
            FROM pairs, kdsp_disjoint({call}{options}) GROUP BY 1, 2 ORDER BY 1, 2
            """).fetchall() for call in calls)
        assert there == back == plain and len(there) > 50 and {row[4] for row in there} == {0}


@pytest.mark.parametrize("arguments, expected", [
    ("1, 3", [([1, 2], 0, [], [], []), ([4, 3], 0, [], [], [])]),
    ("5, 2", [([5, 1], 2, [5], [1], []), ([5, 4, 3, 2], 2, [5], [1], [])]),
    ("5, 2, disjoint => 'edges'", [([5, 1], 1, [5], [1], []), ([5, 4, 3, 2], 1, [5], [1], [])]),
    ("5, 1, 3", [([5], 3, [5], [], [])] * 3),
    ("5, 2, 3, strict => true", [([5, 1], 0, [], [], [])]),
    ("1, 2, 1, existing => '{1}'", [([4, 3, 2], 0, [], [], [])]),
    ("5, 2, 1, existing => '{5}', strict => true", []),
    ("1, 3, other_ends => '{2}'", [([1], 0, [], [], []), ([4, 3], 0, [], [], [])]),
    ("1, 2, max_stretch => 2", [([1], 1, [1], [], [])] * 2),
    ("1, 2, avoid => '{3}'", [([1], 1, [1], [], [])] * 2),
    ("""1, 3, risks_sql => $$SELECT * FROM (VALUES ('z', 1), ('a', 2), ('b', 1), ('z', 4), ('a', 4),
                             ('b', 3), ('c', 3), (NULL, 1), ('c', NULL)) AS r (risk, edge)$$""",
     [([1, 2], 3, [], [], ["b", "z", "a"]), ([4, 3], 3, [], [], ["a", "z", "b"])]),
    ("1, 1", []), ("1, 3, 0", []), ("NULL, 3", []),
    ("1, 3, " + ", ".join(["NULL"] * 11), [([1, 2], 0, [], [], []), ([4, 3], 0, [], [], [])])])
def test_rows(ring, arguments, expected):
    for edges in ("'TABLE ring'", "kdsp_prepare('TABLE ring')", "kdsp_build_graph('TABLE ring')"):
        found = ring.execute(f"""
            SELECT edges, exposure, shared_edges, shared_nodes, shared_risks, close_length,
                   status, gap
            FROM kdsp_disjoint({edges}, {arguments})""").fetchall()
        assert found == [(*row, None, "finished", 0) for row in expected]


@pytest.mark.parametrize("arguments, words", [
    ("1, 3", []), ("5, 3", ["exposure is 2"]), ("1, 3, apart => 1, end_zone => 0", ["close"]),
    ("1, 9", ["end_vid 9"]), ("1, 3, other_ends => '{9}'", ["other_ends 9", "exposure is 1"]),
    ("1, 3, avoid => '{1, 4}'", ["no route"]),
    ("5, 2, existing => '{5}', strict => true", ["keeps clear"]),
    ("1, 3, 1, existing => '{8, 9}', risks_sql => 'SELECT 1 AS risk, 7 AS edge', avoid => '{6}'",
     ["id in avoid", "2 ids in existing", "1 id in Risks SQL"])])
def test_notices(ring, arguments, words):
    with psycopg.connect(dbname=ring.info.dbname) as db:
        notices = listen(db)
        db.execute(f"SELECT FROM kdsp_disjoint('TABLE ring', {arguments})")
    assert len(notices) == len(words) and all(map(str.__contains__, notices, words))


def test_an_existing_route_that_returns_to_its_first_edge(ring):
    edges = """SELECT id, 1 AS source, 2 AS target, 1 AS cost, 1 AS reverse_cost, geom::geometry
               FROM (VALUES (1, 'LINESTRING(0 0, 9 0)'), (2, 'LINESTRING(0 0, 5 5, 9 0)'))
                    AS e (id, geom)"""
    assert ring.execute("""
        SELECT edges, exposure
        FROM kdsp_disjoint_lines(%s::text, 'POINT(2 0)', 'POINT(6 0)', 1, existing => '{1, 2, 1}')
        """, [edges]).fetchall() == [([1], 0)]


def test_a_closed_edge_of_the_existing_route_is_reported(ring):
    with psycopg.connect(dbname=ring.info.dbname) as db:
        notices = listen(db)
        db.execute("""SELECT FROM kdsp_disjoint(
            'SELECT id, source, target, id - 2 AS cost, id - 2 AS reverse_cost FROM ring', 1, 3,
            k => 1, existing => '{1, 2}')""")
    assert len(notices) == 1 and "1 id in existing" in notices[0]


@pytest.mark.parametrize("arguments, state", [
    ("k => 17", "54000"), ("k => -1", "22023"), ("disjoint => 'arcs'", "22023"),
    ("apart => -1", "22023"), ("apart => 'NaN'", "22023"), ("end_zone => -1", "22023"),
    ("apart => 1", "22023"), ("existing => '{NULL}'", "22004"),
    ("other_ends => ARRAY(SELECT generate_series(1, 1001))", "54000"),
    ("risks_sql => 'SELECT 1 AS risk'", "42703"), ("risks_sql => 'SELECT 1 AS edge'", "42703"),
    ("risks_sql => 'SELECT 1 AS risk, 1.5 AS edge'", "22023"),
    ("risks_sql => $$SELECT 1 AS risk, 'a' AS edge$$", "42804"),
    ("risks_sql => 'DELETE FROM ring RETURNING 1 AS risk, id AS edge'", "25006")])
def test_errors(ring, arguments, state):
    with pytest.raises(psycopg.Error) as error:
        ring.execute(f"""SELECT FROM kdsp_disjoint('SELECT id, source, target, cost FROM ring',
                                                   1, 3, {arguments})""")
    assert error.value.sqlstate == state


def test_apart_needs_the_lines_of_its_routes(ring):
    with pytest.raises(psycopg.errors.NullValueNotAllowed, match="edge 2"):
        ring.execute("""SELECT FROM kdsp_disjoint('SELECT id, source, target, cost, reverse_cost,
                            CASE WHEN id <> 2 THEN geom END FROM ring', 1, 3, apart => 1)""")


ON_1 = "risks_sql => 'SELECT 7 AS risk, unnest(ARRAY[1{}]) AS edge'"


@pytest.mark.parametrize("end, options, expected", [
    ("6 10", ON_1.format(""), [([1, 4, 3], 0, "EMPTY"), ([1, 2, 3], 0, "EMPTY")]),
    ("10 10", ON_1.format(", 2"),
     [([1, 2], 1, "(LINESTRING(4 0,10 0),LINESTRING(10 0,10 10))"),
      ([1, 4, 3], 1, "(LINESTRING(0 0,4 0))")]),
    ("6 10", "k => 1, existing => '{1, 2, 3}'", [([1, 4, 3], 0, "EMPTY")]),
    ("6 10", "k => 1, existing => '{3, 2, 1}'", [([1, 4, 3], 0, "EMPTY")]),
    ("10 0", "k => 1, existing => '{1}'", [([1, 4, 3, 2], 0, "EMPTY")]),
    ("0 5", "k => 1, existing => '{1, 2, 3, 4}'", [([1, 4], 0, "EMPTY")]),
    ("7 0", "k => 1, existing => '{1, 4, 3, 2, 1}'", [([1], 0, "EMPTY")]),
    ("10 10", "k => 1, existing => '{1, 2}', other_ends => ARRAY['POINT(10 5)'::geometry]",
     [([1, 4, 3], 1, "(POINT(10 10))")]),
    ("7 0", "k => 1, existing => '{1}'", [([1, 4, 3, 2, 1], 0, "EMPTY")]),
    ("10 5", "other_ends => ARRAY['POINT(0 3)'::geometry]",
     [([1, 4], 0, "EMPTY"), ([1, 2], 0, "EMPTY")]),
    ("-2 0", "k => 2", [([1, 5], 2, "(POINT(0 0),LINESTRING(-2 0,0 0))"),
                        ([1, 2, 3, 4, 5], 2, "(POINT(0 0),LINESTRING(-2 0,0 0))")]),
    ("6 10", "apart => 3, end_zone => 1",
     [([1, 4, 3], 0, "(LINESTRING(2 0,3 0),LINESTRING(5 10,4 10))"),
      ([1, 2, 3], 0, "(LINESTRING(5 0,6 0),LINESTRING(8 10,7 10))")])])
def test_points_on_edges(ring, end, options, expected):
    found = ring.execute(f"""
        SELECT edges, exposure, trim(substr(ST_AsText(shared_geom, 6), 19))
        FROM kdsp_disjoint_lines('TABLE ring', 'POINT(4 0)', 'POINT({end})',
                                 {options})""").fetchall()
    assert found == expected


@pytest.fixture(scope="module")
def city(module_town, import_osm, data_dir):
    import_osm(module_town, "--schema", "osm", data_dir / "networks/heidelberg.osm.pbf")
    module_town.execute("""
        CREATE TABLE projected AS SELECT kdsp_prepare(
            'SELECT id, source, target, cost, reverse_cost, can_snap,
                    ST_Transform(geom, 32632) AS geom
             FROM osm.roads', 'TABLE osm.restrictions') AS graph""")
    return module_town


@pytest.mark.parametrize("graph, k, apart, zone, error", [
    ("projected", 2, 50, "NULL", 1e-3), ("projected", 3, 120, 30, 1e-3),
    ("osm.road_graph", 2, 200, 100, 5e-3)])
def test_postgis_agrees_on_what_is_close(city, graph, k, apart, zone, error):
    """Buffers are polygons, so those a little smaller and larger must lie on either side.

    GEOS 3.15 can get the buffer of a whole route wrong, so it is made of pieces.
    """
    chance = random.Random(k)
    places = city.execute("""SELECT ST_LineInterpolatePoint(geom, 0.3) FROM osm.roads
                             WHERE highway = 'tertiary' AND can_snap ORDER BY id""").fetchall()
    close = []
    for _ in range(8):
        ends = [place for place, in chance.sample(places, 2)]
        found = city.execute(f"""
            WITH routes AS MATERIALIZED (
                SELECT path_id, close_length, gap, ST_Transform(geom, 32632) AS geom,
                       ST_Transform(shared_geom, 32632) AS shared
                FROM kdsp_disjoint_lines((TABLE {graph}), %s::geometry, %s::geometry, {k},
                                         apart => {apart}, end_zone => {zone},
                                         time_limit => '300 ms')),
            rests AS MATERIALIZED (
                SELECT *, ST_Difference(geom, ST_Buffer(
                    ST_Collect(ST_StartPoint(geom), ST_EndPoint(geom)),
                    coalesce({zone}, 3 * {apart}) / scale, 64)) AS rest
                FROM routes, unnest(ARRAY[1 - {error}, 1 + {error}]) AS scale),
            parts AS (
                SELECT *, ST_Intersection(rest, (
                    SELECT ST_Union(ST_Buffer(piece.geom, {apart} * own.scale, 64))
                    FROM rests, ST_Subdivide(rest, 20) AS piece (geom)
                    WHERE scale = own.scale AND path_id <> own.path_id)) AS part
                FROM rests AS own)
            SELECT min(ST_Length(part)), close_length, max(ST_Length(part)), max(gap),
                   bool_and(scale > 1 OR ST_IsEmpty(part)
                            OR ST_Covers(ST_Buffer(shared, 0.5), part))
            FROM parts GROUP BY path_id, close_length""", ends).fetchall()
        for least, length, most, gap, is_drawn in found:
            assert least * (1 - error) <= length <= most * (1 + error) and is_drawn
            assert length == 0 or gap is None
            close.append(length > 0)
    assert any(close) and (zone != "NULL" or not all(close))


def test_strict_routes_keep_apart_from_an_existing_one(ring):
    call = """SELECT edges, close_length FROM kdsp_disjoint('TABLE ring', 1, 2, 1, apart => {},
                  end_zone => 6, existing => '{{1}}', strict => true)"""
    assert ring.execute(call.format(20)).fetchall() == [([4, 3, 2], 0)]
    assert ring.execute(call.format(20).replace("6", "4")).fetchall() == []


def test_long_lines_are_measured_on_the_earth(ring):
    """Two cables along parallels a degree apart, across the antimeridian."""
    cables = """$$SELECT id, 1 AS source, 2 AS target, 1 AS cost, ST_SetSRID(ST_MakeLine(ARRAY[
                      ST_Point(170, 60), ST_Point(170, y), ST_Point(-170, y),
                      ST_Point(-170, 60)]), 4326)
                  FROM (VALUES (1, 59.5), (2, 60.5)) AS cables (id, y)$$"""
    lengths = "SELECT close_length FROM kdsp_disjoint({}, 1, 2, apart => {}, end_zone => 56000)"
    assert ring.execute(lengths.format(cables, 111_000)).fetchall() == [(0,), (0,)]
    assert ring.execute(lengths.format(cables, 112_000)).fetchall() == [
        (pytest.approx(km * 1000, rel=0.005),) for km in (1122, 1089)]


def test_a_join_reads_risks_once_unless_they_are_volatile(db):
    create_grid(db, 5)
    db.execute("""CREATE FUNCTION noisy() RETURNS bigint STABLE LANGUAGE plpgsql
                  AS $$ BEGIN RAISE NOTICE 'read'; RETURN 0; END $$""")
    notices = listen(db)
    call = """generate_series(6, 8) AS target, kdsp_disjoint({}, 0, target,
              risks_sql => 'SELECT 1 AS risk, noisy() AS edge')"""
    for edges in ("'TABLE grid'", "(TABLE stored)"):
        assert len(rows(db, call.format(edges))) == 6
    assert len(notices) == 2
    db.execute("ALTER FUNCTION noisy VOLATILE")
    assert rows(db, call.format("(TABLE stored)")) and len(notices) == 5


def test_many_risks_on_the_same_edges(ring):
    assert ring.execute("""
        SELECT exposure, cardinality(shared_risks), gap FROM kdsp_disjoint('TABLE ring', 1, 3,
            risks_sql => 'SELECT n / 2 AS risk, 1 + n % 2 * 2 AS edge
                          FROM generate_series(0, 199999) n')
        ORDER BY 1""").fetchall() == [(100000, 100000, 0)] * 2


def test_a_stopped_search_is_truly_described(db):
    create_grid(db, 40)
    for setting, limit, status in [("1GB", "30 ms", "time_limit"), ("2MB", "0", "memory_limit")]:
        db.execute(f"SET kdsp.memory_limit = '{setting}'")
        found = db.execute(f"""
            SELECT status, gap, exposure,
                   cardinality(shared_edges) + cardinality(shared_nodes) + cardinality(shared_risks)
            FROM kdsp_disjoint('TABLE grid', 0, 1599, {SCATTERED.replace('300', '60')},
                               time_limit => '{limit}')""").fetchall()
        assert found == [(status, None, found[0][2], found[0][2])] * 2


@pytest.mark.parametrize("signal", SIGNALS)
def test_interrupts(connect, db, signal):
    create_grid(db, 40)
    many = "risks_sql => 'SELECT n AS risk, n % 999 AS edge FROM generate_series(1, 3000000) n'"
    for options in (f"4, {SCATTERED}", many):
        call = f"kdsp_disjoint('TABLE grid', 0, 1599, {options}, time_limit => '0')"
        assert interrupt(db, connect(), signal, call) == SIGNALS[signal]


def test_failed_allocations_leak_nothing(ring):
    create_grid(ring, 3)
    calls = [
        f"kdsp_disjoint('TABLE grid', 0, 8, restrictions_sql => {BAN}, "
        f"{SCATTERED.replace('300', '7')})",
        "kdsp_disjoint((TABLE stored), 0, 8, 3, other_ends => '{5}', strict => true)",
        f"""kdsp_disjoint_lines('TABLE ring', 'POINT(4 0)', 'POINT(-2 0)', 1, apart => 3,
                                existing => '{{2}}', {ON_1.format(', 3')})"""]
    for call in calls:
        fail_each_allocation(ring, call)
    assert growth_kb(ring, lambda: [rows(ring, call) for call in calls * 300]) < FLAT_KB
