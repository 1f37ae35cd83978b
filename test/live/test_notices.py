"""The notices that need PostGIS or workers. test/sql/notices.sql has the others."""

import psycopg
import pytest
from faults import listen

LONGITUDE, LATITUDE = 7.42, 43.73
START = f"ST_Point({LONGITUDE}, {LATITUDE}, 4326)"
END = f"ST_Point({LONGITUDE + 0.01}, {LATITUDE}, 4326)"
SWAPPED = f"ST_Point({LATITUDE}, {LONGITUDE}, 4326)"


@pytest.fixture(params=[4326, 32632])
def street(town, request):
    """One street in Monaco, in longitude and latitude or projected."""
    town.execute(f"""CREATE TABLE street AS
                     SELECT 1 id, 1 source, 2 target, 1 AS cost,
                            ST_Transform(ST_MakeLine({START}, {END}), {request.param}) AS geom""")
    return town


def test_a_swapped_point(street):
    notices = listen(street)
    middle = f"ST_Point({LONGITUDE + 0.005}, {LATITUDE}, 4326)"
    found = street.execute(f"""SELECT count(*) FROM generate_series(1, 5) k,
                               kdsp_lines_between('TABLE street', {SWAPPED}, {middle}, k,
                                                  directed => false)""")
    assert found.fetchone() == (5,)
    [notice] = notices
    assert "start_point snaps to edge 1 from 5" in notice
    assert "longitude and latitude swapped" in notice

    for network in ["'TABLE street'", "kdsp_prepare('TABLE street')"]:
        with pytest.raises(psycopg.errors.InvalidParameterValue, match="beyond max_snap") as caught:
            street.execute(f"SELECT FROM kdsp_alternative_lines({network}, {END}, {SWAPPED})")
        assert "longitude and latitude swapped" in caught.value.diag.message_hint


# Swapped, the last two lie beyond a pole, and where the projection has no place.
@pytest.mark.parametrize("point", ["-20, 44", "170, 60", "2, 89.9"])
def test_a_far_point_that_no_swap_mends(street, point):
    notices = listen(street)
    start = f"ST_Point({point}, 4326)"
    street.execute(f"SELECT FROM kdsp_lines_between('TABLE street', {start}, {END})")
    assert "start_point snaps" in notices[0] and "swapped" not in notices[0]
    with pytest.raises(psycopg.errors.InvalidParameterValue, match="beyond max_snap") as caught:
        street.execute(f"SELECT FROM kdsp_alternative_lines('TABLE street', {start}, {END})")
    assert "swapped" not in caught.value.diag.message_hint


def test_a_point_in_the_fields_is_not_far(street):
    notices = listen(street)
    start = f"ST_Point({LONGITUDE}, {LATITUDE + 0.03}, 4326)"
    found = street.execute(f"SELECT 1 FROM kdsp_lines_between('TABLE street', {start}, {END})")
    assert found.fetchall() and notices == []


def test_swapped_map_units(town):
    notices = listen(town)
    line = "'LINESTRING(500000 4800000,501000 4800000)'::geometry"
    town.execute(f"""SELECT FROM kdsp_lines_between(
                         $$SELECT 1 id, 1 source, 2 target, 1 AS cost, 1 reverse_cost, {line}$$,
                         'POINT(500500 4800000)', 'POINT(4800030 500900)')""")
    [notice] = notices
    assert "end_point snaps" in notice and "x and y swapped, it would be 30 map units" in notice


def test_lines_say_why_there_is_no_route(street):
    notices = listen(street)
    back = f"{END}, {START}, k"
    for item in ["kdsp_lines('TABLE street', 2, 1, k)",
                 f"kdsp_lines_between('TABLE street', {back})",
                 f"kdsp_alternative_lines('TABLE street', {back})",
                 f"kdsp_alternative_lines(kdsp_prepare('TABLE street'), {back})"]:
        notices.clear()
        assert not street.execute(f"SELECT FROM generate_series(1, 3) k, {item}").fetchall()
        [notice] = notices
        assert "no route" in notice and "every edge is one-way" in notice


def test_lines_name_unknown_edges(street):
    notices = listen(street)
    street.execute(f"""SELECT FROM kdsp_alternative_lines(
                           'TABLE street', {START}, {END},
                           avoid => '{{4000123}}')""")
    [notice] = notices
    assert "4000123" in notice and "osm_id" in notice


@pytest.mark.parametrize("leader", ["on", "off"])
@pytest.mark.parametrize("target", ["0", "CASE source WHEN 9000 THEN 0 ELSE source END"])
def test_one_process_speaks_for_a_parallel_query(db, leader, target):
    db.execute(f"""
        CREATE TABLE stored AS SELECT kdsp_build_graph(
            'SELECT i id, i source, i + 1 target, 1 AS cost FROM generate_series(0, 9999) i') graph;
        CREATE TABLE pairs WITH (parallel_workers = 2) AS SELECT generate_series(1, 9999) source;
        ANALYZE; SET parallel_leader_participation = {leader}""")
    query = f"SELECT count(*) FROM pairs, kdsp_routes((TABLE stored), source, {target})"
    assert "Gather" in str(db.execute(f"EXPLAIN {query}").fetchall())
    notices = listen(db)
    assert db.execute(query).fetchone() == (0,)
    assert len(notices) == 1


def test_each_statement_of_a_message_has_its_notice(db):
    notices = listen(db)
    db.execute("SELECT kdsp_exact('SELECT 1 id, 1 source, 2 target, 1 AS cost', 2, 1);" * 2)
    assert len(notices) == 2
