"""The lines of the stored graph that test/sql/format_2.sql pins, which need PostGIS to be seen."""

import re
from pathlib import Path


def test_lines_of_format_2(town):
    pinned = (Path(__file__).parents[1] / "sql/format_2.sql").read_text()
    graph = "".join(re.findall(r"^    '(\w+)'$", pinned, re.MULTILINE))
    query = """SELECT round(cost::numeric, 2)::float8, ST_AsEWKT(geom, 5)
               FROM kdsp_alternative_lines(%s::text::kdsp_graph, %s, %s)"""
    # Each direction of edge 2 has its own line.
    assert town.execute(query, [graph, "POINT(0.0015 -0.0002)", "POINT(0.0005 0)"]).fetchall() == [
        (1.5, "SRID=4326;LINESTRING(0.0015 -0.0001,0.001 0,0.0005 0)")]
    # Edge 3 has Z and M. No point snaps to the turning circle, which is nearer.
    points = ["POINT(0.001 0.0013)", "POINT(0.001 0.0005)"]
    assert town.execute(query, [graph, *points]).fetchall() == [
        (0.75, "SRID=4326;LINESTRING(0.001 0.001 5 1,0.001 0.0005 2.5 1.5)")]
