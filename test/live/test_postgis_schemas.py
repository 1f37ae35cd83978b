"""kdsp_postgis wherever it is installed, and whoever calls it."""

import subprocess

import pytest

LINE = "SRID=4258;LINESTRING(0 0,0.001 0,0.002 0)"
SET_UP = """
    CREATE SCHEMA "Geo %s"; CREATE SCHEMA "%core"; CREATE SCHEMA lines; CREATE SCHEMA mine;
    CREATE EXTENSION postgis SCHEMA "Geo %s";
    CREATE EXTENSION kdsp SCHEMA "%core";

    -- Namesakes of what the extension uses, in the schema that it goes into.
    CREATE TABLE lines.geometry ();
    CREATE TABLE lines.spatial_ref_sys ();
    CREATE FUNCTION lines.format(text, regnamespace) RETURNS text RETURN (1 / (random() * 0))::text;
    CREATE FUNCTION lines.st_transform("Geo %s".geometry, integer) RETURNS "Geo %s".geometry
    RETURN $1;
    CREATE FUNCTION lines.never(integer, integer) RETURNS boolean RETURN false;
    CREATE OPERATOR lines.= (FUNCTION = lines.never, LEFTARG = integer, RIGHTARG = integer);
    CREATE EXTENSION kdsp_postgis SCHEMA lines;

    CREATE TABLE mine.e (id int, source int, target int, cost int, geom "Geo %s".geometry);
    INSERT INTO mine.e VALUES (1, 1, 2, 1, 'SRID=4258;LINESTRING(0 0,0.001 0)'),
                              (2, 2, 3, 1, 'SRID=4258;LINESTRING(0.001 0,0.002 0)');
    CREATE VIEW mine.trip AS SELECT * FROM lines.kdsp_lines('TABLE e', 1, 3)"""


@pytest.fixture
def spread(connect):
    db = connect()
    db.execute(SET_UP)
    return db


def check_calls(db, schema="lines"):
    db.execute("SET search_path = mine, lines, pg_catalog")
    for source in ["trip", f"{schema}.kdsp_lines('TABLE e', 1, 3)",
                   f"""{schema}.kdsp_lines_between('TABLE e', 'SRID=3857;POINT(-9 0)',
                                                   'SRID=3857;POINT(230 0)', max_snap => 10)""",
                   f"""{schema}.kdsp_alternative_lines('TABLE e', 'SRID=3857;POINT(-9 0)',
                                                       'SRID=3857;POINT(230 0)')"""]:
        assert db.execute(f"""SELECT "Geo %s".ST_AsEWKT(geom) FROM {source}""").fetchall() == [
            (LINE,)]
    assert db.execute("SHOW search_path").fetchone() == ("mine, lines, pg_catalog",)


def test_any_schemas_and_moving_them(spread):
    check_calls(spread)
    spread.execute("""ALTER EXTENSION kdsp SET SCHEMA public;
                      ALTER EXTENSION kdsp_postgis SET SCHEMA "%core" """)
    check_calls(spread, '"%core"')


def test_dump_and_restore(spread):
    dump = subprocess.run(["pg_dump", spread.info.dbname], capture_output=True, check=True).stdout
    spread.execute("""DROP SCHEMA "Geo %s", "%core", lines, mine CASCADE""")
    subprocess.run(["psql", "-Xq", "-v", "ON_ERROR_STOP=1", spread.info.dbname], input=dump,
                   stdout=subprocess.DEVNULL, check=True)
    check_calls(spread)


def test_a_plain_role_in_a_read_only_transaction(spread):
    role = spread.info.dbname
    with spread.transaction(force_rollback=True):
        spread.execute(f"""CREATE ROLE {role};
                           GRANT USAGE ON SCHEMA "Geo %s", lines, mine TO {role};
                           GRANT SELECT ON ALL TABLES IN SCHEMA mine TO {role};
                           SET ROLE {role}; SET TRANSACTION READ ONLY""")
        check_calls(spread)


def test_functions_have_comments_and_the_callers_rights(town):
    assert town.execute("""
        SELECT proname, prosecdef, proisstrict, obj_description(p.oid, 'pg_proc') IS NOT NULL
        FROM pg_depend JOIN pg_extension AS e ON refobjid = e.oid
        LEFT JOIN pg_proc AS p ON objid = p.oid
        WHERE extname = 'kdsp_postgis' AND deptype = 'e' ORDER BY 1""").fetchall() == [
        *[("kdsp_alternative_lines", False, False, True)] * 2,
        *[("kdsp_disjoint_lines", False, False, True)] * 2,
        ("kdsp_lines", False, True, True), ("kdsp_lines_between", False, True, True),
        ("kdsp_topology", False, False, True)]
