"""Snapping points to edges, and cutting edges there."""

import math
import random

import psycopg
import pytest

SMALLEST, LARGEST = -2**63, 2**63 - 1
# A square of side 10. Its south side is edge 1, which the tests replace.
THREE_SIDES = [(2, 2, 3, 10, 10, "10 0,10 10"), (3, 3, 4, 10, 10, "10 10,0 10"),
               (4, 4, 1, 10, 10, "0 10,0 0")]
TWO_WAY = [(1, 1, 2, 10, 20, "0 0,10 0"), *THREE_SIDES]
ONE_WAY = [(1, 1, 2, 10, -1, "0 0,10 0"), *THREE_SIDES]
TWO_ROWS = [(5, 2, 1, 20, -1, "10 0,0 0"), *ONE_WAY]


def edges_sql(rows, srid=0):
    values = ", ".join(f"{row[:5]}"[:-1] + f", 'SRID={srid};LINESTRING({row[5]})'::geometry)"
                       for row in rows)
    return f"SELECT * FROM (VALUES {values}) AS e (id, source, target, cost, reverse_cost, geom)"


def between(db, rows, start, end, options="k => 1", srid=0, point_srid=0):
    return db.execute(
        f"""SELECT round(cost::numeric, 6)::float8, edges,
                   substring(ST_AsText(geom, 6) FROM '\\((.*)\\)')
            FROM kdsp_lines_between(%s, %s, %s, {options})""",
        [edges_sql(rows, srid), *(f"SRID={point_srid};POINT({p})" for p in (start, end))]
    ).fetchall()


def test_cost_and_line_are_cut_in_proportion(town):
    assert between(town, TWO_WAY, "6 -1", "11 3") == [(7, [1, 2], "6 0,10 0,10 3")]
    assert between(town, TWO_WAY, "11 3", "6 -1") == [(11, [2, 1], "10 3,10 0,6 0")]
    assert between(town, [(1, 1, 2, 8, 8, "0 0 0,4 0 40")], "1 1", "3 1") == [
        (4, [1], "1 0 10,3 0 30")]


def test_both_points_on_one_edge(town):
    assert between(town, TWO_WAY, "2 0", "7 0") == [(5, [1], "2 0,7 0")]
    assert between(town, TWO_WAY, "7 0", "2 0") == [(10, [1], "7 0,2 0")]
    assert between(town, ONE_WAY, "2 0", "7 0", "k => 3") == [(5, [1], "2 0,7 0")]
    assert between(town, ONE_WAY, "7 0", "2 0") == [
        (35, [1, 2, 3, 4, 1], "7 0,10 0,10 10,0 10,0 0,2 0")]
    assert between(town, ONE_WAY, "7 0", "2 0", "directed => false, k => 1") == [
        (5, [1], "7 0,2 0")]


def test_points_that_snap_to_one_place_give_no_rows(town):
    for start, end in [("2 0", "2 0"), ("2 1", "2 -1"), ("0 0", "-1 -1")]:
        assert between(town, TWO_WAY, start, end) == []


def test_a_point_on_a_vertex_takes_no_detour(town):
    assert between(town, ONE_WAY, "0 0", "0 4") == [(4, [4], "0 0,0 4")]
    assert between(town, ONE_WAY, "10 4", "10 0") == [(4, [2], "10 4,10 0")]
    assert between(town, ONE_WAY, "-1 -1", "11 -1") == [(10, [1], "0 0,10 0")]
    trips = town.execute("""
        SELECT ARRAY(SELECT (cost, edges)::text FROM kdsp_lines('TABLE roads', source, 200)),
               ARRAY(SELECT (cost, edges)::text FROM kdsp_lines_between('TABLE roads',
                   ST_Transform(ST_StartPoint(geom), 3857),
                   (SELECT ST_StartPoint(geom) FROM roads WHERE source = 200 LIMIT 1)))
        FROM roads WHERE id % 13 = 0""").fetchall()
    assert all(by_id == by_point for by_id, by_point in trips) and trips[0][0]


def test_a_street_of_two_rows_is_entered_and_left_both_ways(town):
    assert between(town, TWO_ROWS, "2 1", "7 1") == [(5, [1], "2 0,7 0")]
    assert between(town, TWO_ROWS, "7 1", "2 1") == [(10, [5], "7 0,2 0")]
    assert between(town, TWO_ROWS, "2 0", "0 3") == [(7, [5, 4], "2 0,0 0,0 3")]
    assert between(town, TWO_ROWS, "10 3", "8 0") == [(7, [2, 5], "10 3,10 0,8 0")]


def test_only_open_edges_with_a_line_are_snapped_to(town):
    closed = [(1, 1, 2, -1, -1, "0 0,10 0"), *THREE_SIDES]
    assert between(town, closed, "7 1", "10 5") == [(4, [2], "10 1,10 5")]
    assert town.execute("""SELECT edges FROM kdsp_lines_between(
        $$SELECT * FROM (VALUES (1, 1, 2, 1, 'LINESTRING(0 0,9 0)'::geometry), (2, 5, 6, 1, NULL),
            (3, 7, 8, 'Infinity'::float8, 'LINESTRING(0 1,9 1)'))
          AS e (id, source, target, cost, geom)$$, 'POINT(1 1)', 'POINT(2 1)')""").fetchall() == [
        ([1],)]


def test_a_point_halfway_between_two_roads_joins_only_one(town):
    for rows in (TWO_WAY, TWO_WAY[::-1]):
        assert between(town, rows, "5 5", "5 10") == [(20, [1, 2, 3], "5 0,10 0,10 10,5 10")]


def test_both_halves_of_a_loop_are_roads(town):
    rows = [(1, 1, 1, 40, 40, "0 0,10 0,10 10,0 10,0 0"), (2, 2, 1, 5, 5, "-5 0,0 0")]
    assert between(town, rows, "10 2", "-5 0", "k => 3") == [
        (17, [1, 2], "10 2,10 0,0 0,-5 0"), (33, [1, 2], "10 2,10 10,0 10,0 0,-5 0")]


def test_points_in_another_srid(town):
    rows = [(1, 1, 2, 100, 100, "500000 0,500000 1000")]
    assert between(town, rows, "9.001 0", "9 0.1", srid=32632, point_srid=4326) == [
        (100, [1], "500000 0,500000 1000")]


@pytest.mark.parametrize("srid", [4326, 4258])
def test_nearest_is_by_true_distance(town, srid):
    # At 80 degrees north the road 0.03 degrees east is 582 m away, and that 0.01 north 1,117 m.
    rows = [(1, 1, 2, 1, 1, "9 80.01,10.03 80.01"), (2, 2, 3, 1, 1, "10.03 80.01,10.03 79.9")]
    assert between(town, rows, "10 80", "10.03 79.9", srid=srid)[0][1] == [2]
    with pytest.raises(psycopg.errors.InvalidParameterValue, match=r"start_point is 581\.8\d* m "):
        between(town, rows, "10 80", "10.03 79.9", "max_snap => 580", srid)
    assert between(town, rows, "10 80", "10.03 79.9", "max_snap => 583", srid)


def test_snapping_agrees_with_postgis_far_from_the_equator(town):
    town.execute("UPDATE roads SET geom = ST_Translate(geom, 20, 70)")
    errors = town.execute("""
        SELECT ST_Distance(p::geography, ST_StartPoint(line.geom)::geography)
               - (SELECT min(ST_Distance(p::geography, geom::geography)) FROM roads)
        FROM generate_series(1, 30) AS i,
             ST_SetSRID(ST_Point(20.01 + 0.02 * sin(i), 70.007 + 0.009 * sin(7 * i)), 4326) AS p,
             kdsp_lines_between('TABLE roads', p, ST_Point(20.0052, 70.0081), 1) AS line""")
    assert [error for error, in errors] == pytest.approx([0] * 30, abs=0.01)


def test_grads_are_not_degrees(town):
    # 0.01 grads of latitude are 1,001 m there, and 95 grads are short of the pole.
    rows = [(1, 1, 2, 1, 1, "0 54,1 54")]
    with pytest.raises(psycopg.errors.InvalidParameterValue, match=r"is 100[01]\.\d* m "):
        between(town, rows, "0.5 54.01", "1 54", "max_snap => 1", 4807)
    rows = [(1, 1, 2, 4, 4, "199 95,-199 95")]
    assert between(town, rows, "199.5 95", "-199.5 95", srid=4807) == [
        (pytest.approx(2, rel=1e-4), [1], "199.5 95,-199.5 95")]


def test_round_lengths_give_round_costs(town):
    for start, end, cost in [(7, 10, 3), (2, 7, 5), (3, 0, 6), (7, 2, 10)]:
        assert town.execute("SELECT cost FROM kdsp_lines_between(%s, %s, %s, 1)", [
            edges_sql(TWO_WAY), f"POINT({start} 0)", f"POINT({end} 0)"]).fetchall() == [(cost,)]


def test_an_edge_across_the_antimeridian(town):
    rows = [(1, 1, 2, 4, 4, "179.998 0,-179.998 0")]
    assert between(town, rows, "179.999 0.001", "-179.999 0.001", srid=4326) == [
        (2, [1], "179.999 0,-179.999 0")]


def test_bad_points_and_max_snap(town):
    for start, options, srid, words in [
        ("POINT(5 -3)", "max_snap => 2.9", 0, "start_point is 3 map units"),
        ("POINT(5 0)", "max_snap => -1", 0, "max_snap must be"),
        ("POINT(5 0)", "max_snap => 'NaN'", 0, "max_snap must be"),
        ("POINT EMPTY", "k => 1", 0, "start_point is empty"),
        ("LINESTRING(0 0,1 1)", "k => 1", 0, "start_point is not a POINT"),
        ("SRID=4326;POINT(5 0)", "k => 1", 0, "the edges have none"),
        ("POINT(5 91)", "k => 1", 4326, "latitude 91"),
    ]:
        with pytest.raises(psycopg.errors.InvalidParameterValue, match=words):
            town.execute(f"SELECT kdsp_lines_between(%s, %s, 'POINT(0 0)', {options})",
                         [edges_sql(TWO_WAY, srid), start])
    assert between(town, TWO_WAY, "5 0", "10 0", "k => 1, max_snap => 0") == [(5, [1], "5 0,10 0")]


def random_streets(rng):
    """Streets (id, source, target, cost, reverse_cost, points) with loops and parallel ones."""
    vertices = rng.sample([SMALLEST, LARGEST, LARGEST - 1, -2, -1, 0, 1, 2, 3], 5)
    places = {vertex: (rng.uniform(0, 99), rng.uniform(0, 99)) for vertex in vertices}
    ends = [*zip(vertices, vertices[1:]), *(rng.choices(vertices, k=2) for _ in range(4))]
    ids = rng.sample([SMALLEST, LARGEST, *range(-4, 5)], len(ends))
    return [(id, source, target, rng.uniform(1, 9), rng.choice([-1, rng.uniform(1, 9)]),
             [places[source], *((rng.uniform(0, 99), rng.uniform(0, 99)) for _ in range(2)),
              places[target]]) for id, (source, target) in zip(ids, ends)]


def stored_rows(rng, streets):
    """The same streets, drawn either way, repeated, or as one row for each direction."""
    rows = []
    for id, source, target, cost, reverse_cost, points in streets:
        step = rng.choice([1, -1]) if source != target else 1
        line = ",".join(f"{x} {y}" for x, y in points[::step])
        if source != target and rng.random() < 0.3:
            rows += [(id, source, target, cost, -1, line),
                     (id, target, source, reverse_cost, -1, line)]
        else:
            rows += [(id, source, target, cost, reverse_cost, line)] * rng.choice([1, 2])
    return rng.sample(rows, len(rows))


def all_routes(streets, stops):
    """The cost and ids of every simple path between two (street, share of its length)."""
    arcs = []
    for street in streets:
        id, source, target, cost, reverse_cost, _ = street
        cuts = sorted((share, name) for name, (on, share) in zip("AB", stops) if on is street)
        marks = [(0, source), *cuts, (1, target)]
        for (low, tail), (high, head) in zip(marks, marks[1:]):
            arcs += [(tail, head, cost * (high - low), id),
                     (head, tail, reverse_cost * (high - low), id)]

    def walk(path, total, ids):
        if path[-1] == "B":
            yield total, ids
            return
        for tail, head, cost, id in arcs:
            if tail == path[-1] and head not in path and cost >= 0:
                yield from walk([*path, head], total + cost, [*ids, id])

    return sorted(walk(["A"], 0, []))


def test_random_networks_against_enumeration(town):
    rng = random.Random(4)
    routes_seen = 0
    for _ in range(300):
        streets = random_streets(rng)
        stops, points = [], []
        for street in rng.choices(streets, k=2):
            line, along = street[5], rng.random()
            lengths = [math.dist(a, b) for a, b in zip(line, line[1:])]
            stops.append((street, (lengths[0] + along * lengths[1]) / sum(lengths)))
            points.append([a + along * (b - a) for a, b in zip(line[1], line[2])])
        found = between(town, stored_rows(rng, streets), *(f"{x} {y}" for x, y in points),
                        "k => 200, theta => 1, method => 'findkspd'")
        expected = all_routes(streets, stops)
        assert [ids for _, ids, _ in found] == [ids for _, ids in expected]
        assert [row[0] for row in found] == pytest.approx([row[0] for row in expected], abs=1e-5)
        for _, ids, line in found:
            drawn = [[*map(float, point.split())] for point in line.split(",")]
            assert drawn[0] + drawn[-1] == pytest.approx(points[0] + points[1], abs=1e-5)
            assert len(drawn) == 3 * len(ids) - 1
        routes_seen += len(found)
    assert routes_seen > 500


def test_a_trip_without_routes_says_why(town):
    notices = []
    town.add_notice_handler(lambda n: notices.append((n.message_primary, n.message_detail)))
    apart = [(1, 1, 2, 1, 1, "0 0,1 0"), (2, 3, 4, 1, 1, "5 0,6 0")]
    assert between(town, apart, "0.5 1", "5.5 2") == []
    assert between(town, apart, "9 0", "10 0") == []
    assert between(town, [(1, 1, 2, -1, -1, "0 0,1 0")], "0 0", "1 0") == []
    assert [message for message, _ in notices] == [
        "no route joins the points", "both points snap to one place",
        "no open edge has a line to snap to"]
    assert "from edge 1, and end_point 2 from edge 2" in notices[0][1]
