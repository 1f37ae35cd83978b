"""kdsp_alternative_lines. Each trip must be the same on Edges SQL and on a prepared graph."""

import json
import math
import random

import psycopg
import pytest
from test_lines_between import ONE_WAY, TWO_ROWS, TWO_WAY, edges_sql, random_streets, stored_rows

CAR_PARK = (9, 8, 9, 2, 2, "4 1,6 1")


class Trips:
    def __init__(self, db):
        self.db = db
        self.notices = []
        db.add_notice_handler(lambda notice: self.notices.append(notice.message_primary))

    def __call__(self, edges, *points, options="k => 1", turns=None, directed=True, srid=0):
        """Returns (cost, edges, line) of each route, and keeps the notices of the prepared call."""
        sql = edges if isinstance(edges, str) else edges_sql(edges, srid)
        start, *via, end = [f"POINT({point})" for point in points]

        def call(kind, network, more="", *values):
            return self.db.execute(
                f"""SELECT round(cost::numeric, 6)::float8, edges,
                           substring(ST_AsText(geom, 6) FROM '\\((.*)\\)'), r::text
                    FROM kdsp_alternative_lines(%s::{kind}, %s, %s, via => %s::text[]::geometry[],
                                                {options}{more}) r""",
                [network, start, end, via, *values]).fetchall()

        direct = call("text", sql, ", directed => %s, restrictions_sql => %s", directed, turns)
        graph, = self.db.execute("SELECT kdsp_prepare(%s, %s, %s)",
                                 [sql, turns, directed]).fetchone()
        self.notices.clear()
        assert call("kdsp_graph", graph) == direct
        return [row[:3] for row in direct]

    def moved(self):
        return [notice.split(" moved")[0] for notice in self.notices if " moved " in notice]


@pytest.fixture
def trip(town):
    return Trips(town)


def test_known_map_cases(town, data_dir):
    cases = [case for case in json.loads((data_dir / "answers/map_cases.json").read_text())
             if "_lines" in case["query_sql"]]
    assert len(cases) >= 10
    for case in cases:
        with town.transaction(force_rollback=True):
            town.execute(case["setup_sql"])
            try:
                found = [list(row) for row in town.execute(case["query_sql"])]
            except psycopg.Error as error:
                found = error.sqlstate
        assert found == case["expect"], case["name"]


def test_stops(trip):
    assert trip(TWO_WAY, "2 0", "5 0", "10 3") == [(11, [1, 2], "2 0,10 0,10 3")]
    assert trip(TWO_WAY, "2 0", "5 0", "2 0") == [(9, [1, 1], "2 0,5 0,2 0")]
    assert trip(TWO_WAY, "2 0", "5 0", "2 0", directed=False) == [(6, [1, 1], "2 0,5 0,2 0")]
    assert trip(TWO_ROWS, "2 0", "5 1", "5 -1", "3 0") == [(7, [1, 5], "2 0,5 0,3 0")]
    assert trip(ONE_WAY, "5 0", "2 0", "3 0") == [
        (38, [1, 2, 3, 4, 1], "5 0,10 0,10 10,0 10,0 0,3 0")]
    backwards = [(1, 1, 2, 10, 20, "10 0,0 0"), *TWO_WAY[1:]]
    assert trip(backwards, "0 0", "10 0", "0 0") == [(30, [1, 1], "0 0,10 0,0 0")]
    assert trip(TWO_WAY, "2 0", "2 1", "2 -1") == []
    assert trip.notices == ["all points snap to one place"]


def test_points_keep_off_avoided_edges_and_those_that_cannot_be_snapped_to(trip):
    assert trip(TWO_WAY, "4 0", "10 3", options="avoid => '{1}'") == [
        (27, [4, 3, 2], "0 0,0 10,10 10,10 3")]
    motorway = f"SELECT *, nullif(id <> 1, true) AS can_snap FROM ({edges_sql(TWO_WAY)}) e"
    assert trip(motorway, "4 0", "10 3") == [(13, [1, 2], "0 0,10 0,10 3")]
    assert trip(TWO_WAY, "4 0", "10 3", options="avoid => '{1,2,3,4}'") == []
    assert trip.notices == ["no open edge has a line to snap to"]


def test_a_point_on_an_island_moves_unless_the_trip_stays_there(trip):
    rows = [*TWO_WAY, CAR_PARK]
    assert trip(rows, "5 2", "10 3") == [(8, [1, 2], "5 0,10 0,10 3")]
    assert trip.notices == [
        "start_point moved to edge 1, 2 map units away, since its nearest place gives no route"]
    assert trip(rows, "4.5 1", "5.5 1") == [(1, [9], "4.5 1,5.5 1")] and not trip.notices
    assert trip(rows, "4.5 1", "5.5 1", "10 3") == [(8.5, [1, 2], "4.5 0,10 0,10 3")]
    assert trip.moved() == ["start_point", "via point 1"]
    assert trip(rows, "5 2", "10 3", options="max_snap => 1.5") == []
    assert trip.notices == ["no route joins the points"]
    assert trip(rows, "0 3", "10 3", "5 2", options="max_snap => 1.5") == []
    assert trip.notices == ["leg 2 of 2, from via point 1 to end_point, has no route"]


def test_a_one_way_trap_moves_only_the_point_that_it_traps(trip):
    way_in, way_out = (7, 1, 7, 1, -1, "0 0,3 4"), (8, 8, 2, 1, -1, "7 4,10 0")
    rows = [*TWO_WAY, way_in, way_out]
    assert trip(rows, "7 4", "3 4")[0][1] == [8, 1, 7] and not trip.notices
    assert trip(rows, "3 4", "10 3")[0][2] == "0 4,0 0,10 0,10 3"
    assert trip.moved() == ["start_point"]
    assert trip(rows, "3 4", "7 4")[0][2] == "0 4,0 0,10 0,10 4"
    assert trip.moved() == ["start_point", "end_point"]


def test_avoided_edges_and_bans_make_islands_too(trip):
    rows = [*TWO_WAY, CAR_PARK, (7, 1, 8, 5, 5, "0 0,4 1")]
    assert trip(rows, "5 1", "10 3")[0][1] == [9, 7, 1, 2]
    for how in [{"options": "k => 1, avoid => '{7}'"}, {"turns": "SELECT ARRAY[9, 7] AS path"}]:
        assert trip(rows, "5.5 1", "10 3", **how) == [(7.5, [1, 2], "5.5 0,10 0,10 3")]
        assert trip.moved() == ["start_point"]
    assert trip(rows, "10 3", "5.5 1", turns="SELECT ARRAY[7, 9] AS path")[0][1] == [2, 1]
    assert trip.moved() == ["end_point"]


def test_a_cut_edge_keeps_its_restrictions_and_its_share_of_weight(trip, town):
    assert trip(TWO_WAY, "8 0", "10 3", turns="SELECT ARRAY[1, 2] AS path")[0][:2] == (
        43, [1, 4, 3, 2])
    assert trip(TWO_WAY, "8 0", "10 3", turns="SELECT ARRAY[1, 2] AS path, 6 AS cost")[0][:2] == (
        11, [1, 2])
    assert trip(TWO_WAY, "2 0", "8 0", "10 3", turns="SELECT ARRAY[1, 2] AS path")[0][:2] == (
        49, [1, 1, 4, 3, 2])
    fork = edges_sql([(1, 1, 2, 1, -1, "0 0,10 0"), (2, 2, 3, 1, -1, "10 0,20 0"),
                      (3, 2, 3, 1, -1, "10 0,15 5,20 0")])
    assert town.execute(
        """SELECT costs, max_similarity, path_size
           FROM kdsp_alternative_lines(%s, 'POINT(7.5 0)', 'POINT(20 0)')""",
        [f"SELECT *, CASE id WHEN 1 THEN 8 ELSE 6 END AS overlap_weight FROM ({fork}) e"]
    ).fetchall() == [([0.25, 1], 0.25, 0.875)] * 2


def test_heights(trip):
    floors = [(1, 1, 2, 10, 10, "0 0 0,10 0 0"), (2, 3, 4, 10, 10, "0 0 4,10 0 4"),
              (3, 1, 3, 20, 20, "0 0 4,0 0 0")]
    assert trip(floors, "5 1 1", "5 1 3") == [(30, [1, 3, 2], "5 0 0,0 0 0,0 0 4,5 0 4")]
    assert trip(floors, "0 0 1", "0 0 4") == [(15, [3], "0 0 1,0 0 4")]
    assert trip(floors, "5 1", "5 -1") == []
    with pytest.raises(psycopg.errors.InvalidParameterValue, match="end_point is 5 map units"):
        trip(floors, "5 0 0", "5 3 8", options="max_snap => 4")
    # On the Earth the tunnel is 11 m from the point on the map, and the road above it 17 m.
    tunnel = [(1, 1, 2, 1, 1, "0 0.00015 0,1 0.00015 0"),
              (2, 3, 4, 1, 1, "0 0.0001 -20,1 0.0001 -20")]
    assert trip(tunnel, "0.2 0 0", "0.4 0 0", srid=4326)[0][1] == [1]
    assert trip(tunnel, "0.2 0", "0.4 0", srid=4326)[0][1] == [2]


def test_nulls_and_errors(town):
    def call(arguments):
        try:
            return [*town.execute(f"SELECT r::text FROM kdsp_alternative_lines({arguments}) r")]
        except psycopg.Error as error:
            return error.sqlstate

    ends = "'POINT(0 0)', 'POINT(0.02 0.01)'"
    for network in ["'TABLE roads'", "kdsp_prepare('TABLE roads')"]:
        assert call(f"{network}, {ends}" + ", NULL" * 11) == call(f"{network}, {ends}")
        assert len(call(f"{network}, {ends}")) == 3
        assert call(f"{network}, NULL, 'POINT(0 0)'") == call(f"{network}, {ends}, 0") == []
        for rest, sqlstate in [
            ("via => ARRAY[NULL::geometry]", "22004"), ("avoid => '{NULL}'", "22004"),
            ("via => ARRAY['LINESTRING(0 0,1 1)'::geometry]", "22023"),
            ("via => ARRAY[ST_Point(0, -0.01)]", "22023"),  # 1,100 m away
            ("via => array_fill(ST_Point(0, 0), '{101}')", "54000"),
            ("via => ARRAY[ST_Point(0, 0)], method => 'exact'", "0A000"),
        ]:
            assert call(f"{network}, {ends}, {rest}") == sqlstate, rest
    bare = "'SELECT id, source, target, cost{} FROM roads'".format
    for network, sqlstate in [
        ("NULL::text", "22004"), ("NULL::kdsp_graph", "22004"),
        ("kdsp_build_graph('TABLE roads')", "22023"), (f"kdsp_prepare({bare('')})", "22023"),
        (f"kdsp_prepare({bare(', 1 AS geom')})", "22023"), (bare(""), "42703"),
        (f"kdsp_prepare({bare(', geom AS a, geom AS b')})", "42703"),
        (bare(", geom, 1 AS can_snap"), "42804"),
        (f"kdsp_prepare({bare(', ST_SetSRID(geom, 4326 * (id % 2)::int) AS geom')})", "22023"),
    ]:
        assert call(f"{network}, {ends}") == sqlstate, network


def test_an_edge_without_a_line_is_reported_by_both_forms(trip):
    sql = f"SELECT * FROM ({edges_sql(TWO_WAY)}) e UNION ALL SELECT 7, 8, 9, 1, 1, NULL"
    report = ["no point can snap to edge 7, whose geometry is NULL"]
    assert trip(sql, "2 0", "7 0") and trip.notices == report
    trip.db.execute("SELECT kdsp_prepare(%s)", [sql])
    trip.db.execute("SELECT kdsp_alternative_lines(%s, 'POINT(2 0)', 'POINT(7 0)')", [sql])
    assert trip.notices == report * 3


@pytest.mark.parametrize("lon, lat, width",
                         [(180, 10, 0.02), (0, 89.985, 360), (180, -89.985, 360)])
def test_the_index_finds_the_nearest_line_at_the_antimeridian_and_poles(town, lon, lat, width):
    town.execute("SELECT setseed(0.5)")
    place = f"""ST_SetSRID(ST_Point(({lon} + {width} * (random() - 0.5) + 540)::numeric % 360 - 180,
                                    {lat} + 0.028 * (random() - 0.5)), 4326)"""
    town.execute(f"""
        CREATE TABLE e AS
        SELECT id, 2 * id AS source, 2 * id + 1 AS target, 1 AS cost, ST_Segmentize(ST_MakeLine(
                   p, ST_Project(p::geography, 90, 7 * random())::geometry)::geography, 2) AS line
        FROM (SELECT id, {place} AS p FROM generate_series(1, 300) id) AS starts;
        CREATE TABLE g AS SELECT kdsp_prepare('TABLE e') AS graph""")
    for point, distance in town.execute(f"""
            SELECT p, (SELECT min(ST_Distance(p::geography, line)) FROM e)
            FROM (SELECT {place} AS p FROM generate_series(1, 25)) AS points""").fetchall():
        with pytest.raises(psycopg.errors.InvalidParameterValue) as caught:
            town.execute("SELECT kdsp_alternative_lines((TABLE g), %s, %s, max_snap => 0)",
                         [point, point])
        assert float(str(caught.value).split()[2]) == pytest.approx(distance, abs=0.02)


def test_random_networks_store_alike_in_any_row_order_and_give_whole_lines(trip):
    rng = random.Random(14)
    routes_seen = 0
    for _ in range(100):
        streets = random_streets(rng)
        rows = stored_rows(rng, streets)
        # A repeated row, at the same cost, whose line takes another way.
        tips = rows[0][5].split(",")
        rows.append((*rows[0][:5], f"{tips[0]},50 50,60 40,{tips[-1]}"))
        directed = rng.random() < 0.7
        turns = rng.choice([None, "SELECT ARRAY[a, b] AS path FROM generate_series(-4, 4) a, "
                                  "generate_series(-4, 4) b WHERE (a + 2 * b) % 5 = 0"])
        assert len({trip.db.execute("SELECT kdsp_prepare(%s, %s, %s)", [
            edges_sql(rng.sample(rows, len(rows))), turns, directed]).fetchone()
            for _ in range(3)}) == 1

        points = [f"{rng.uniform(0, 99)} {rng.uniform(0, 99)}" for _ in range(rng.randint(2, 4))]
        routes = trip(rows, *points, options="max_stretch => 9", turns=turns, directed=directed)
        assert routes or trip.notices
        for _, ids, line in routes:
            segments = [segment for row in rows if row[0] in ids for segment in segments_of(row[5])]
            for tail, head in segments_of(line):
                assert any(lies_on(tail, *segment) and lies_on(head, *segment)
                           for segment in segments)
        routes_seen += len(routes)
    assert routes_seen > 100


def segments_of(line):
    points = [[*map(float, point.split())] for point in line.split(",")]
    return [*zip(points, points[1:])]


def lies_on(point, start, end):
    return math.dist(start, point) + math.dist(point, end) < math.dist(start, end) + 1e-4


def test_parallel_workers_share_a_table_of_points(town):
    town.execute("""
        CREATE TABLE g AS SELECT kdsp_prepare('TABLE roads') AS graph;
        CREATE TABLE pairs WITH (parallel_workers = 2) AS
        SELECT ST_Transform(ST_Centroid(geom), 3857) AS a, ST_Point(0.01, 0.005) AS b FROM roads;
        ANALYZE pairs; SET client_min_messages = warning""")
    query = "SELECT r::text FROM pairs, kdsp_alternative_lines((TABLE g), a, b) r"
    town.execute("SET max_parallel_workers_per_gather = 0")
    serial = sorted(town.execute(query))
    town.execute("SET max_parallel_workers_per_gather = 2; SET parallel_leader_participation = off")
    assert "Gather" in town.execute(f"EXPLAIN {query}").fetchone()[0]
    assert sorted(town.execute(query)) == serial and len(serial) > 500
