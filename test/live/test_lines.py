"""kdsp_lines, and what it shares with kdsp_lines_between: Edges SQL and geometries."""

import psycopg
import pytest

ROUTE_COLUMNS = "path_id, cost, stretch, max_similarity, edges, status, gap"
# Both go from (0 0) to (2 0), which are vertices 1 and 3.
CALLS = ["kdsp_lines(%s, 1, 3, method => 'exact')",
         "kdsp_lines_between(%s, ST_Point(0, 0), ST_Point(2, 0), method => 'exact')"]
STRAIGHT, BENT = "LINESTRING(0 0,1 0,2 0)", "LINESTRING(0 0,1 1,2 0)"


@pytest.fixture
def gis(town):
    town.execute("""
        CREATE TABLE e (id bigint, source bigint, target bigint, cost float8, reverse_cost float8,
                        geom geometry);
        INSERT INTO e VALUES (1, 1, 2, 1, 1, 'LINESTRING(0 0,1 0)'),
                             (2, 2, 3, 1, 1, 'LINESTRING(1 0,2 0)'),
                             (3, 1, 3, 3, 3, 'LINESTRING(0 0,1 1,2 0)')""")
    return town


def lines(db, sql, call=CALLS[0]):
    return [line for line, in db.execute(f"SELECT ST_AsEWKT(geom) FROM {call}", [sql])]


def failure(db, sql, call):
    with pytest.raises(psycopg.Error) as caught:
        lines(db, sql, call)
    return caught.value.sqlstate, caught.value.diag.message_primary


def test_every_form_of_edges_sql(gis):
    gis.execute("""PREPARE streets AS TABLE e; CREATE DOMAIN shape AS geometry;
                   CREATE TEMP VIEW seen AS TABLE e""")
    forms = [
        "SELECT * FROM e;", "SELECT * FROM e -- all", "streets", "EXECUTE streets", "TABLE seen",
        "WITH w AS (TABLE e) SELECT * FROM w",
        'SELECT id "ID", source "Source", target "TARGET", cost "Cost", geom "GEOM" FROM e',
        "SELECT geom AS the_geom, id AS gid, source, target, cost FROM e",
        "SELECT id::numeric, source::float8, target::int2, cost::int, geom::shape FROM e",
        "SELECT id, source, target, cost, geom AS wkb_geometry FROM e",
        "SELECT *, ST_Centroid(geom) AS middle FROM e",
        "SELECT id, source, target, cost, ST_ForceCurve(geom) AS geom FROM e",
        "SELECT *, 'no' AS can_snap, -1 AS overlap_weight FROM e",
        "SELECT e.* FROM e, generate_series(1, 3)",
        "SELECT 7 AS id, source, target, cost, geom FROM e",
        "SELECT id - 9223372036854775809 AS id, source, target, cost, geom FROM e",
        "TABLE e UNION ALL SELECT id, target, source, reverse_cost, cost, geom FROM e",
        "SELECT id, source, target, cost, reverse_cost, NULL AS geom FROM e UNION ALL TABLE e",
        "SELECT id, source, target, 9 AS cost, 9 AS reverse_cost, ST_Translate(geom, 0, 5) AS geom "
        "FROM e UNION ALL TABLE e",
        "SELECT id, source, target, cost, ST_Multi(geom) AS geom FROM e",
        "SELECT id, source, target, cost, ST_Reverse(geom) AS geom FROM e",
        "SELECT id, target AS source, source AS target, -1 AS cost, cost AS reverse_cost, geom "
        "FROM e",
    ]
    for call in CALLS:
        for sql in forms:
            assert lines(gis, sql, call) == [STRAIGHT, BENT], sql
        assert lines(gis, "SELECT * FROM e WHERE false", call) == []
        assert lines(gis, "SELECT id, source, target, -1 AS cost, geom FROM e", call) == []


def test_bad_edges_sql(gis):
    columns = "SELECT {}, source, target, {}, {} FROM e".format
    cases = [
        (columns("NULL::int id", "cost", "geom"), "22004"),
        (columns("id", "NULL::float8 AS cost", "geom"), "22004"),
        (columns("id", "'NaN'::float8 AS cost", "geom"), "22023"),
        (columns("id + 0.5 AS id", "cost", "geom"), "22023"),
        (columns("id", "1e308::float8 AS cost", "geom"), "22003"),
        (columns("id", "cost", "geom::text AS shape"), "42703"),
        (columns("id", "cost", "geom AS a, geom::geography AS b"), "42703"),
        (columns("id", "cost AS price", "geom"), "42703"),
        (columns("id", "cost::text", "geom"), "42804"),
        (columns("id", "cost", "geom::text"), "42804"),
        ("DELETE FROM e RETURNING *", "25006"),
        ("TABLE e; DROP TABLE e", "42601"),
    ]
    for call in CALLS:
        for sql, sqlstate in cases:
            assert failure(gis, sql, call)[0] == sqlstate, sql
        assert failure(gis, "TABLE e", call[:-1] + ", k => 1001)")[0] == "54000"
        assert failure(gis, "TABLE e", call[:-1] + ", theta => 2)")[0] == "22023"
        assert lines(gis, "TABLE e", call[:-1] + ", k => 0)") == []
        assert lines(gis, "TABLE e", call) == [STRAIGHT, BENT]


def test_broken_geometry_is_an_error_only_on_a_route(gis):
    for geometry, sqlstate, words in [
        (None, "22004", "is NULL"),
        ("LINESTRING EMPTY", "22023", "is empty"),
        ("MULTILINESTRING EMPTY", "22023", "is empty"),
        ("POINT(1 0)", "22023", "is not a LINESTRING"),
        ("MULTILINESTRING((1 0,1.4 0),(1.6 0,2 0))", "22023", "has several parts"),
        ("LINESTRING(1 0,NaN 0,2 0)", "22023", "not finite"),
        ("SRID=3857;LINESTRING(1 0,2 0)", "22023", "has SRID 3857"),
    ]:
        gis.execute("UPDATE e SET geom = %s WHERE id = 2", [geometry])
        for call in CALLS:
            state, message = failure(gis, "TABLE e", call)
            assert state == sqlstate and "edge 2" in message and words in message
        assert lines(gis, "TABLE e", "kdsp_lines(%s, 1, 2, k => 1)") == ["LINESTRING(0 0,1 0)"]


def test_lines_run_in_travel_order_however_they_are_drawn(gis):
    for drawn_backwards in range(8):
        sql = f"""SELECT id, source, target, cost, reverse_cost,
                         CASE ({drawn_backwards} >> id::int - 1) & 1 WHEN 1 THEN ST_Reverse(geom)
                         ELSE geom END AS geom FROM e"""
        assert lines(gis, sql) == [STRAIGHT, BENT]
        assert lines(gis, sql, "kdsp_lines(%s, 3, 1, method => 'exact')") == [
            "LINESTRING(2 0,1 0,0 0)", "LINESTRING(2 0,1 1,0 0)"]


def test_srid_z_and_m_are_kept(gis):
    for shape, line in [
        ("ST_SetSRID(ST_Force3DZ(geom, 5), 32632)", "SRID=32632;LINESTRING(0 0 5,1 1 5,2 0 5)"),
        ("ST_Multi(ST_Force3DM(geom, 6))", "LINESTRINGM(0 0 6,1 1 6,2 0 6)"),
        ("ST_Force4D(geom, 5, 6)", "LINESTRING(0 0 5 6,1 1 5 6,2 0 5 6)"),
    ]:
        for call in CALLS:
            sql = f"SELECT id, source, target, cost, {shape} AS geom FROM e"
            assert lines(gis, sql, call)[1] == line


def test_a_small_gap_is_bridged(gis):
    gis.execute("UPDATE e SET geom = 'LINESTRING(1.01 0,2 0)' WHERE id = 2")
    assert lines(gis, "TABLE e")[0] == "LINESTRING(0 0,1 0,1.01 0,2 0)"


def test_an_unknown_vertex_gives_a_notice(gis):
    notices = []
    gis.add_notice_handler(lambda notice: notices.append(notice.message_primary))
    assert lines(gis, "TABLE e", "kdsp_lines(%s, 1, 99)") == []
    assert notices == ["end_vid 99 is not a vertex of the graph"]


def test_options_mean_what_they_do_in_kdsp_routes(town):
    for options in ["k => 5, theta => 0.3", "directed => false, similarity => 'shorter'",
                    "method => 'exact', k => 2", "method => 'findkspd', max_stretch => 1.01",
                    "method => 'ssvp_greedy', theta => 0, k => 4, fill => true"]:
        ours, expected = (
            town.execute(f"SELECT {ROUTE_COLUMNS} FROM {name}('TABLE roads', 26, 130, {options})")
            .fetchall() for name in ("kdsp_lines", "kdsp_routes"))
        assert ours == expected and ours


@pytest.mark.parametrize("call", ["kdsp_lines(%s, 1, 384)",
                                  "kdsp_lines_between(%s, ST_Point(0, 0), ST_Point(1, 1))"])
def test_volatile_edges_sql_gives_lines_of_the_rows_that_were_routed(town, call):
    town.execute("SELECT setseed(0.25)")
    sql = """SELECT row_number() OVER () AS id, source, target, geom,
                    ST_Length(geom::geography) AS cost, ST_Length(geom::geography) AS reverse_cost
             FROM (SELECT source, target, ST_MakeLine(ARRAY[
                       ST_StartPoint(geom), ST_Translate(ST_Centroid(geom), random() / 1000, 0),
                       ST_EndPoint(geom)]) AS geom
                   FROM roads WHERE random() < 0.97 ORDER BY random()) AS shuffled"""
    query = f"SELECT cost, ST_Length(geom::geography) FROM {call}"
    rows = [row for _ in range(5) for row in town.execute(query, [sql])]
    assert len({cost for cost, _ in rows}) > 9
    assert all(cost == pytest.approx(length, rel=1e-6) for cost, length in rows)


def test_geometries_beyond_work_mem_and_in_toast(town):
    town.execute("""CREATE TABLE dense AS
                    SELECT id, source, target, cost, reverse_cost,
                           ST_Segmentize(geom, CASE id % 20 WHEN 0 THEN 2e-7 ELSE 1e-4 END) AS geom
                    FROM roads""")
    query = "SELECT edges, geom::bytea FROM kdsp_lines(%s, 1, 384, k => 8)"
    town.execute("SET work_mem = '256MB'")
    expected = town.execute(query, ["TABLE dense"]).fetchall()
    assert any(edge % 20 == 0 for edges, _ in expected for edge in edges)
    town.execute("SET work_mem = '64kB'")
    for sql in ["TABLE dense", "SELECT d.* FROM dense d, generate_series(1, 3)",
                "SELECT id, source, target, cost, reverse_cost, ST_Force2D(ST_Force3D(geom)) geom "
                "FROM dense WHERE random() < 2"]:
        assert town.execute(query, [sql]).fetchall() == expected
    assert town.execute("SELECT count(*) FROM pg_ls_tmpdir()").fetchone() == (0,)


def test_a_query_that_varies_without_being_volatile(town):
    town.execute("""
        CREATE FUNCTION drift() RETURNS float8 STABLE LANGUAGE plpgsql
        AS 'BEGIN RETURN 1 + random(); END';
        SET work_mem = '64kB'""")
    sql = """SELECT id, source, target, ST_Length(geom) AS cost, geom,
                    ST_Length(geom) AS reverse_cost
             FROM (SELECT id, source, target,
                          ST_Scale(ST_Segmentize(geom, 1e-5), (SELECT drift()), 1) AS geom
                   FROM roads OFFSET 0) AS stretched"""
    rows = town.execute("SELECT cost, ST_Length(geom) FROM kdsp_lines(%s, 1, 384)", [sql])
    assert [length / cost for cost, length in rows] == pytest.approx([1, 1, 1])


def test_memory_limit_holds(town):
    town.execute("SET kdsp.memory_limit = '64kB'")
    sql = "SELECT r.* FROM roads r, generate_series(1, 20)"
    assert failure(town, sql, CALLS[0])[0] == failure(town, sql, CALLS[1])[0] == "53200"


@pytest.mark.parametrize("call", ["kdsp_lines(%s, 1, 2)",
                                  "kdsp_lines_between(%s, ST_Point(0.2, 1), ST_Point(0.7, 1))"])
def test_a_hundred_thousand_parallel_edges(town, call):
    sql = """SELECT i AS id, 1 AS source, 2 AS target, i AS cost,
                    'LINESTRING(0 0,1 0)'::geometry AS geom FROM generate_series(1, 100000) AS i"""
    assert town.execute(f"SELECT edges FROM {call}", [sql]).fetchall() == [([1],), ([2],), ([3],)]


def test_parts_and_curves_are_drawn_and_snapped_to(gis):
    for geometry in ["MULTILINESTRING((1 0,1.5 0),(1.5 0,2 0))",
                     "MULTILINESTRING((1.5 0,2 0),EMPTY,(1.5 0,1 0))",
                     "MULTICURVE((1.5 0,2 0),(1 0,1.5 0))",
                     "COMPOUNDCURVE((1 0,1.5 0),(1.5 0,2 0))",
                     "GEOMETRYCOLLECTION(LINESTRING(1 0,1.5 0),LINESTRING(1.5 0,2 0))"]:
        gis.execute("UPDATE e SET geom = %s WHERE id = 2", [geometry])
        assert lines(gis, "TABLE e")[0] == "LINESTRING(0 0,1 0,1.5 0,2 0)"
        call = "kdsp_lines_between(%s, 'POINT(1.25 -1)', 'POINT(2 0)', 1)"
        assert lines(gis, "TABLE e", call) == ["LINESTRING(1.25 0,1.5 0,2 0)"]
    gis.execute("UPDATE e SET geom = 'CIRCULARSTRING(1 0,1.5 -0.5,2 0)' WHERE id = 2")
    assert gis.execute("""
        SELECT ST_AsText(ST_StartPoint(geom), 6), ST_NPoints(geom) > 30
        FROM kdsp_lines_between('TABLE e', 'POINT(1.5 -0.5)', 'POINT(2 0)', 1)""").fetchall() == [
        ("POINT(1.5 -0.5)", True)]


def test_geography_and_several_geometry_columns(gis):
    for shape in ["geom::geography", "ST_Multi(geom)::geography AS way"]:
        for call in CALLS:
            assert lines(gis, f"SELECT id, source, target, cost, {shape} FROM e", call) == [
                f"SRID=4326;{STRAIGHT}", f"SRID=4326;{BENT}"]
    sql = "SELECT id, source, target, cost, geom AS way, geom::geography AS \"Way\" FROM e"
    assert failure(gis, sql, CALLS[0])[1].endswith('"way", "Way"')


def test_lifts_are_turned_and_measures_are_kept(gis):
    for first, second, line in [
        ("LINESTRING Z(5 0 0,0 0 0)", "LINESTRING Z(0 0 4,0 0 0)", "LINESTRING(5 0 0,0 0 0,0 0 4)"),
        ("LINESTRING Z(0 0 4,0 0 8)", "LINESTRING Z(0 0 4,0 0 0)", "LINESTRING(0 0 8,0 0 4,0 0 0)"),
        ("LINESTRING M(0 0 1,1 0 2,1 0 9)", "MULTILINESTRING M((1 0 9,2 0 10),(2 0 10,3 0 11))",
         "LINESTRINGM(0 0 1,1 0 2,1 0 9,2 0 10,3 0 11)"),
    ]:
        gis.execute("UPDATE e SET geom = (%s::text[]::geometry[])[id]", [[first, second]])
        assert lines(gis, "SELECT * FROM e WHERE id < 3") == [line]


def test_a_closed_edge_shows_which_way_its_neighbour_is_drawn(gis):
    sql = """SELECT id, source, target, 3 - 2 * id AS cost, ST_Reverse(geom) AS geom
             FROM e WHERE id < 3"""
    assert lines(gis, sql, "kdsp_lines(%s, 1, 2)") == ["LINESTRING(0 0,1 0)"]


def test_a_line_that_misses_its_vertex_is_bridged_with_one_warning(gis):
    warnings = []
    gis.add_notice_handler(lambda n: warnings.append((n.severity, n.message_primary)))
    gis.execute("""UPDATE e SET geom = 'LINESTRING(50 50,51 50)' WHERE id = 2;
                   INSERT INTO e VALUES (4, 1, 2, 1.5, 1.5, 'LINESTRING(0 0,1 0)')""")
    assert lines(gis, "TABLE e") == ["LINESTRING(0 0,1 0,50 50,51 50)"] * 2 + [BENT]
    assert warnings == [("WARNING", "the geometries of edge 1 and edge 2 do not meet")]


def test_a_lateral_call_reads_its_edges_once(gis):
    reads = []
    gis.add_notice_handler(reads.append)
    gis.execute("""CREATE FUNCTION noted() RETURNS SETOF e STABLE LANGUAGE plpgsql
                   AS $$BEGIN RAISE NOTICE 'read'; RETURN QUERY TABLE e; END$$""")
    for call in ["kdsp_lines(%s, i, 3, 1)",
                 "kdsp_lines_between(%s, ST_Point(i - 1, 0), 'POINT(2 0)', 1)",
                 "kdsp_alternative_lines(%s, ST_Point(i - 1, 0), 'POINT(2 0)', 1)"]:
        reads.clear()
        assert lines(gis, "SELECT * FROM noted()", f"generate_series(1, 2) i, {call}") == [
            STRAIGHT, "LINESTRING(1 0,2 0)"]
        assert len(reads) == 1
