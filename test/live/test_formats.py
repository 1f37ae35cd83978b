"""The lines of the stored graphs that test/sql pins, which need PostGIS to be seen."""

import re
from pathlib import Path

import pytest


def pinned(number):
    text = (Path(__file__).parents[1] / f"sql/format_{number}.sql").read_text()
    return "".join(re.findall(r"^    '(\w+)'$", text, re.MULTILINE))


@pytest.mark.parametrize("number", [2, 3])
def test_lines(town, number):
    graph = pinned(number)
    query = """SELECT round(cost::numeric, 2)::float8, ST_AsEWKT(geom, 5)
               FROM kdsp_alternative_lines(%s::text::kdsp_graph, %s, %s)"""
    # Each direction of edge 2 has its own line.
    assert town.execute(query, [graph, "POINT(0.0015 -0.0002)", "POINT(0.0005 0)"]).fetchall() == [
        (1.5, "SRID=4326;LINESTRING(0.0015 -0.0001,0.001 0,0.0005 0)")]
    # Edge 3 has Z and M. No point snaps to the turning circle, which is nearer.
    points = ["POINT(0.001 0.0013)", "POINT(0.001 0.0005)"]
    assert town.execute(query, [graph, *points]).fetchall() == [
        (0.75, "SRID=4326;LINESTRING(0.001 0.001 5 1,0.001 0.0005 2.5 1.5)")]


def test_odd_coordinates_of_format_3(town):
    assert town.execute("""
        SELECT ST_AsBinary(geom) = ST_AsBinary(
            'LINESTRING M(0.002 0 1,0.0025 0.00033333333333333332 NaN,0.003 0 3)'::geometry)
        FROM kdsp_alternative_lines(%s::text::kdsp_graph, 'POINT(0.002 0)', 'POINT(0.003 0)')""",
                        [pinned(3)]).fetchall() == [(True,)]
