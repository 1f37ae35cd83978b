"""kdsp_topology: where lines meet, what it says, and the manual's way from a file to routes."""

import random
import re
import subprocess
from pathlib import Path

import psycopg
import pytest
from psycopg import sql

from faults import SIGNALS, fail_each_allocation, interrupt, listen

ROAD = "LINESTRING(0 0, 10 0)"


def lines_sql(*lines, more=""):
    rows = ", ".join(f"({id}, {sql.quote(line)}::geometry)" for id, line in enumerate(lines, 1))
    return sql.quote(f"SELECT *{more} FROM (VALUES {rows}) AS lines (id, geom)")


def edges(db, *lines, options=""):
    """Each as "line:source-target"."""
    return " ".join(text for text, in db.execute(f"""
        SELECT format('%s:%s-%s', line_id, source, target)
        FROM kdsp_topology({lines_sql(*lines)}{options}) ORDER BY id"""))


@pytest.mark.parametrize("lines, options, expected", [
    ([ROAD, "LINESTRING(10 0, 10 5)"], "", "1:1-2 2:2-3"),
    ([ROAD, "LINESTRING(4 0, 4 5)"], "", "1:1-2 1:2-3 2:2-4"),
    (["LINESTRING(0 0, 3 1)", "LINESTRING(1 0.3333333333333333, 1 5)"], "", "1:1-2 1:2-3 2:2-4"),
    ([ROAD, "LINESTRING(4 -1, 4 5)"], "", "1:1-2 2:3-4"),
    ([ROAD, "LINESTRING(4 -1, 4 0, 4 5)"], "", "1:1-2 2:3-4"),
    ([ROAD, "LINESTRING(4 -1, 4 5)"], ", 0, true", "1:1-2 1:2-3 2:4-2 2:2-5"),
    ([ROAD, "LINESTRING(3 1, 4 0, 5 1)"], ", 0, true", "1:1-2 1:2-3 2:4-2 2:2-5"),
    ([ROAD, "LINESTRING(4 -1, 4 5)", "LINESTRING(1 -1, 7 1)"], ", 0, true",
     "1:1-2 1:2-3 2:4-2 2:2-5 3:6-2 3:2-7"),
    (["LINESTRING(0 0, 4 0, 10 0)", "LINESTRING(4 -1, 4 0, 4 5)"], "", "1:1-2 1:2-3 2:4-2 2:2-5"),
    (["LINESTRING(0 0, 1 0, 1 0, 2 0, 2 1, 2 1)"], ", 0, true", "1:1-2"),
    (["LINESTRING(0 0, 2 0, 3 1, 2 1, 2 0, 2 -1)"], "", "1:1-2 1:2-2 1:2-3"),
    (["LINESTRING(0 0, 4 0, 4 2, 2 2, 2 -1)"], ", 0, true", "1:1-2 1:2-2 1:2-3"),
    (["LINESTRING(0 0, 4 0, 4 2, 2 2, 2 0.1)"], ", 0.2", "1:1-2 1:2-2"),
    (["LINESTRING(0 0, 1 0, 1 1, 0 0)"], "", "1:1-1"),
    ([ROAD, ROAD], "", "1:1-2 2:1-2"),
    ([ROAD, "LINESTRING(2 0, 12 0)"], "", "1:1-2 1:2-3 2:2-3 2:3-4"),
    ([ROAD, "LINESTRING(4 0.2, 4 5)"], ", 0.1", "1:1-2 2:3-4"),
    ([ROAD, "LINESTRING(4 0.2, 4 5)"], ", 0.2", "1:1-2 1:2-3 2:2-4"),
    ([ROAD, "LINESTRING(4 -0.1, 4 5)"], ", 0.2, true", "1:1-2 1:2-3 2:2-4"),
    ([ROAD, "LINESTRING(4 0.1, 4 5)", "LINESTRING(4.1 -0.1, 4 -5)"], ", 0.3",
     "1:1-2 1:2-3 2:2-4 3:2-5"),
    ([ROAD, "LINESTRING(9.9 0.1, 10 5)"], ", 0.3", "1:1-2 2:2-3"),
    (["LINESTRING(0 0, 0.05 0, 0.1 0, 0.15 0, 5 0)", "LINESTRING(7 0, 7.1 0)"], ", 0.3",
     "1:1-2 2:3-3"),
    (["MULTILINESTRING((0 0, 1 0), (5 0, 6 0), (6 0, 7 0))"], "", "1:1-2 1:3-4 1:4-5"),
    (["CIRCULARSTRING(0 0, 1 1, 2 0)", "LINESTRING(2 0, 3 0)"], "", "1:1-2 2:2-3"),
    (["LINESTRING(0 0 0, 4 0 0, 9 0 0)", "LINESTRING(4 -1 5, 4 0 5, 4 5 5)"], ", 1, true",
     "1:1-2 2:3-4"),
    (["LINESTRING(0 0 0, 10 0 10)", "LINESTRING(4 0 4, 4 5 4)", "LINESTRING(6 0 4, 6 5 4)"], "",
     "1:1-2 1:2-3 2:2-4 3:5-6"),
    (["LINESTRING(0 0 0, 0 0 9)", "LINESTRING(0 0 3, 5 0 3)"], "", "1:1-2 1:2-3 2:2-4"),
    (["LINESTRING(0 0 7, 10 0 7)", "LINESTRING(4 0, 4 5)"], "", "1:1-2 1:2-3 2:2-4"),
    (["SRID=4326;LINESTRING(8 60, 9 60)", "SRID=4326;LINESTRING(9.00001 60, 10 60)"], ", 0.6",
     "1:1-2 2:2-3"),
    (["SRID=4326;LINESTRING(8 60, 9 60)", "SRID=4326;LINESTRING(9.00001 60, 10 60)"], ", 0.5",
     "1:1-2 2:3-4"),
    (["SRID=4326;LINESTRING(179 0, -179 0)", "SRID=4326;LINESTRING(-179.5 -1, -179.5 1)",
      "SRID=4326;LINESTRING(0 -1, 0 1)"], ", 0, true", "1:1-2 1:2-3 2:4-2 2:2-5 3:6-7")])
def test_where_lines_meet(module_town, lines, options, expected):
    assert edges(module_town, *lines, options=options) == expected


@pytest.mark.parametrize("more, costs", [
    ("", [(2, 2), (6, 6), (2, 2)]), (", 5 AS cost", [(1, -1), (3, -1), (1, -1)]),
    (", -1 AS cost, 20 AS reverse_cost", [(-1, 4), (-1, 12), (-1, 4)]),
    (", -1 AS reverse_cost", [(2, -1), (6, -1), (2, -1)])])
def test_costs_are_shared_out_over_all_parts(module_town, more, costs):
    query = lines_sql("MULTILINESTRING M((0 0 0, 8 0 80), (0 9 0, 2 9 0))",
                      "LINESTRING(2 0, 2 1)", more=more)
    found = module_town.execute(f"""SELECT cost, reverse_cost, component, ST_AsText(geom)
                                    FROM kdsp_topology({query}) WHERE line_id = 1""").fetchall()
    assert [row[:2] for row in found] == costs and [row[2] for row in found] == [1, 1, 2]
    assert found[1][3] == "LINESTRING M (2 0 20,8 0 80)"


def test_notices(town):
    notices = listen(town)
    lines = [ROAD, None, "POINT(1 1)", "LINESTRING EMPTY", "LINESTRING(1 1, 1 1)"]
    query = lines_sql(*lines, more=", ST_Length(geom) AS cost")
    assert town.execute(f"SELECT FROM kdsp_topology({query})").rowcount == 1
    assert len(notices) == 1 and "4 rows" in notices[0] and "line 2 is NULL" in notices[0]
    edges(town, "LINESTRING(0 5, 1 5)", ROAD, "LINESTRING(4 0, 4 1)")
    assert re.search("2 components.* 75% .*tolerance.*join_crossings", notices[1])
    edges(town, "LINESTRING(8 49, 8.001 49)", options=", 0.3")
    assert "both ends of 1 of the 1" in notices[2]
    assert not town.execute("SELECT FROM kdsp_topology('TABLE roads LIMIT 0')").rowcount


@pytest.mark.parametrize("call, state, words", [
    ("kdsp_topology(NULL)", "22004", "lines_sql"),
    ("kdsp_topology('SELECT geom FROM roads')", "42703", "ogc_fid"),
    ("kdsp_topology('SELECT id FROM roads')", "42703", "Lines SQL"),
    ("kdsp_topology('SELECT id::text, geom FROM roads')", "42804", "Cast it"),
    ("kdsp_topology('SELECT NULL::int AS id, geom FROM roads')", "22004", "row 1"),
    ("kdsp_topology('SELECT id, geom, NULL::real AS cost FROM roads')", "22004", "line 1"),
    (f"kdsp_topology({lines_sql(ROAD, f'SRID=4326;{ROAD}')})", "22023", "SRID"),
    *((f"kdsp_topology('TABLE roads', '{bad}')", "22023", "tolerance")
      for bad in ("-1", "NaN", "Infinity")),
    ("kdsp_routes('SELECT 1 AS fid, geom FROM roads', 1, 2)", "42703", "kdsp_topology"),
    ("kdsp_prepare('SELECT id, id::text AS source, geom FROM roads')", "42703", "kdsp_topology")])
def test_errors(module_town, call, state, words):
    with pytest.raises(psycopg.Error, match=words) as error:
        module_town.execute(f"SELECT FROM {call}")
    assert error.value.sqlstate == state


def test_crossings_are_those_of_postgis_in_any_order(module_town):
    chance = random.Random(1)
    points = (", ".join(f"{chance.random()} {chance.random()}" for _ in range(3))
              for _ in range(40))
    query = lines_sql(*(f"LINESTRING({text})" for text in points))
    noded = module_town.execute(f"""SELECT ST_NumGeometries(ST_Union(geom)), sum(ST_Length(geom))
                                    FROM ({query[1:-1].replace("''", "'")}) lines""").fetchone()
    call = "kdsp_topology(replace({}, 'SELECT *', 'SELECT id % 7 AS id, geom') || '{}', 0, true)"
    rows = [module_town.execute(f"SELECT * FROM {call.format(query, order)}").fetchall()
            for order in ("", " ORDER BY random()")]
    assert rows[0] == rows[1]
    assert (len(rows[0]), sum(row[4] for row in rows[0])) == pytest.approx(noded)


def test_faults(town):
    fail_each_allocation(
        town, f"kdsp_topology({lines_sql(ROAD, 'LINESTRING(4 -1, 4 5)')}, 1, true)")
    # Each end is near all lines.
    slow = """kdsp_topology('SELECT id, ST_MakeLine(ST_Point(id, 0), ST_Point(id, 1)) AS geom
                             FROM generate_series(1, 30000) id', 1e6)"""
    for signal, state in SIGNALS.items():
        with psycopg.connect(dbname=town.info.dbname, autocommit=True) as victim:
            assert interrupt(town, victim, signal, slow) == state
    town.execute("SET kdsp.memory_limit = '1MB'")
    with pytest.raises(psycopg.errors.OutOfMemory):
        town.execute(f"SELECT FROM {slow}")


@pytest.mark.parametrize("moved, tolerance", [(0, 0), (0.14, 0.3)])
def test_maltas_whole_streets_give_the_distances_of_their_segments(
        module_town, import_osm, data_dir, moved, tolerance):
    db = module_town
    if moved == 0:
        import_osm(db, "--schema", "malta", data_dir / "networks/malta.osm.pbf")
    db.execute(f"""
        DROP TABLE IF EXISTS segments, streets, made;
        CREATE TEMP TABLE segments AS
        SELECT id, hashtextextended(ST_AsText(ST_StartPoint(geom)), 0) AS source,
               hashtextextended(ST_AsText(ST_EndPoint(geom)), 0) AS target, ST_Length(geom) AS cost,
               name, geom
        FROM (SELECT row_number() OVER () AS id, coalesce(name, osm_id::text) AS name, segment.geom
              FROM malta.roads, ST_DumpSegments(ST_Transform(geom, 32633)) segment) pieces;
        CREATE TEMP TABLE streets AS
        SELECT row_number() OVER () AS id, geom
        FROM (SELECT (ST_Dump(ST_LineMerge(ST_Collect(geom)))).geom FROM segments GROUP BY name) s;
        SELECT setseed(0.5);
        UPDATE streets SET geom = ST_SetPoint(ST_SetPoint(geom,
            0, ST_Translate(ST_StartPoint(geom), (random() - 0.5) * {moved * 2**0.5},
                                                 (random() - 0.5) * {moved * 2**0.5})),
            -1, ST_Translate(ST_EndPoint(geom), (random() - 0.5) * {moved * 2**0.5},
                                                (random() - 0.5) * {moved * 2**0.5}));
        CREATE TEMP TABLE made AS SELECT * FROM kdsp_topology('TABLE streets', {tolerance})""")
    assert db.execute("SELECT count(*) FROM streets").fetchone()[0] < 20000
    trips = db.execute("""
        WITH places AS (
            SELECT row_number() OVER () AS n, ST_LineInterpolatePoint(geom, 0.4) AS place
            FROM (SELECT geom FROM segments WHERE cost > 30 ORDER BY hashint8(id) LIMIT 120) few)
        SELECT theirs.cost, ours.cost FROM places a JOIN places b ON b.n = a.n + 1
        LEFT JOIN kdsp_lines_between('TABLE segments', a.place, b.place, 1, directed => false)
            AS theirs ON true
        LEFT JOIN kdsp_lines_between('TABLE made', a.place, b.place, 1) AS ours ON true
        """).fetchall()
    assert sum(theirs is not None for theirs, _ in trips) > 60
    for theirs, ours in trips:
        assert ours == (theirs and pytest.approx(theirs, rel=1e-3 if moved else 1e-9))


@pytest.mark.parametrize("name, options", [
    ("roads.gpkg", []), ("roads.shp", ["-t_srs", "EPSG:32631"])])
def test_the_manuals_three_commands(town, tmp_path, name, options):
    streets = "SELECT ST_LineMerge(ST_Collect(geom)) AS geom FROM roads GROUP BY id / 100"
    subprocess.run(["ogr2ogr", *options, "-nlt", "MULTILINESTRING", tmp_path / name,
                    f"PG:dbname={town.info.dbname}", "-sql", streets], check=True)
    best = town.execute("""SELECT cost FROM kdsp_lines_between(
        'SELECT id, source, target, ST_Length(geom::geography) AS cost, geom FROM roads',
        ST_Point(0.002, 0.0119), ST_Point(0.0207, 0.0021), 1, directed => false)""").fetchone()[0]
    page = (Path(__file__).parents[2] / "doc/topology.md").read_text()
    commands = re.search(r"```sh\n(.*?)```", page, re.DOTALL)[1]
    commands = commands.replace("roads.gpkg", name).replace("maps", town.info.dbname)
    printed = subprocess.run(["bash", "-ec", commands], cwd=tmp_path, check=True, text=True,
                             stdout=subprocess.PIPE).stdout
    costs = [float(cost) for cost in re.findall(r"^ +\d \| +(\d+) \|", printed, re.MULTILINE)]
    assert len(costs) == 3 and costs[0] == pytest.approx(best, rel=0.003)
