"""A database of an earlier release gives the same answers before an update, after it and restored.

The calls are made up from the catalog, so a new function is tested without a change here, unless
it needs an argument that ARGUMENTS lacks.
"""

import subprocess

import pytest
from faults import create_grid

EXTENSIONS = ["kdsp", "kdsp_postgis"]
ARGUMENTS = {
    "edges_sql": "'TABLE public.roads'",
    "graph": "(SELECT graph FROM stored)",
    "pairs_sql": "'SELECT 0 AS source, 24 AS target'",
    "lines_sql": "'TABLE public.roads'",
    "start_vid": "0",
    "end_vid": "24",
    "start_point": "'POINT(0.3 0)'::geometry",
    "end_point": "'POINT(4 3.6)'::geometry",
}
MEMBERS = """pg_depend member JOIN pg_extension e ON member.refobjid = e.oid
             AND member.deptype = 'e' AND e.extname ~ '^kdsp'"""


def create_views(db):
    """One for each function that SQL can call. Those of the type itself serve the dump."""
    functions = db.execute(f"""
        SELECT p.oid, proname, coalesce(proargnames[:pronargs - pronargdefaults], '{{}}')
        FROM {MEMBERS} JOIN pg_proc p ON p.oid = member.objid
        WHERE (proargnames IS NOT NULL OR pronargs = 0)
          AND to_regclass('answer_' || p.oid) IS NULL""").fetchall()
    for oid, name, needed in functions:
        arguments = dict(ARGUMENTS)
        if {"graph", "start_point"} <= set(needed):  # only this kind of graph has lines
            arguments["graph"] = f"kdsp_prepare({ARGUMENTS['edges_sql']})"
        call = f"{name}({', '.join(arguments[argument] for argument in needed)})"
        db.execute(f"CREATE VIEW answer_{oid} AS SELECT '{name}' AS name, r::text FROM {call} r")


def answers(db):
    views = db.execute("SELECT viewname FROM pg_views WHERE viewname ~ '^answer_'").fetchall()
    found = {view: db.execute(f"TABLE {view}").fetchall() for view, in views}
    assert all(found.values()), found
    return found


def definitions(db):
    return db.execute(f"""
        SELECT extname, extversion, pg_describe_object(classid, objid, 0),
               obj_description(objid, classid::regclass::name),
               pg_get_functiondef(p.oid), proacl::text, typstorage, typalign
        FROM {MEMBERS} LEFT JOIN pg_proc p ON p.oid = objid LEFT JOIN pg_type t ON t.oid = objid
        ORDER BY 1, 3""").fetchall()


def grants(db):
    return db.execute("""SELECT proname, proacl::text FROM pg_proc
                         WHERE proname ~ '^kdsp' AND proacl IS NOT NULL ORDER BY 1""").fetchall()


@pytest.mark.parametrize("version, functions", [("0.1.0", 17), ("0.2.0", 22)])
def test_update_dump_and_restore(connect, version, functions):
    db = connect()
    db.execute("CREATE EXTENSION postgis")
    for name in EXTENSIONS:
        db.execute(f"CREATE EXTENSION {name} VERSION '{version}'")
    create_grid(db, 5)
    db.execute("""CREATE TABLE roads AS
                  SELECT *, ST_MakeLine(ST_Point(source % 5, source / 5),
                                        ST_Point(target % 5, target / 5)) AS geom FROM grid""")
    create_views(db)
    for function in ("kdsp_batch", "kdsp_lines"):
        for signature, in db.execute(
                f"SELECT oid::regprocedure FROM pg_proc WHERE proname = '{function}'").fetchall():
            db.execute(f"""REVOKE ALL ON FUNCTION {signature} FROM PUBLIC;
                           GRANT ALL ON FUNCTION {signature} TO pg_monitor""")
    old, granted = answers(db), grants(db)
    assert len(old) == functions and len(granted) == 3

    for name in EXTENSIONS:
        db.execute(f"ALTER EXTENSION {name} UPDATE")
    assert answers(connect()) == old and set(granted) <= set(grants(db))
    create_views(db)
    new, updated = answers(db), definitions(db)
    assert version not in {now for _, now, *_ in updated}

    dump = subprocess.run(["pg_dump", db.info.dbname], check=True, capture_output=True).stdout
    db.execute("DROP EXTENSION kdsp CASCADE; DROP TABLE roads, grid, stored")
    assert answers(db) == {}
    subprocess.run(["psql", "-qX", "-v", "ON_ERROR_STOP=1", db.info.dbname], input=dump, check=True)
    restored = connect()
    assert answers(restored) == new
    # A dump names no version, so these come from a fresh CREATE EXTENSION.
    assert definitions(restored) == updated


@pytest.fixture
def owner(db):
    """A role that owns the database, which has PostGIS and nothing else."""
    name = db.info.dbname
    db.execute(f"""DROP EXTENSION kdsp; CREATE EXTENSION postgis; CREATE ROLE {name};
                   ALTER DATABASE {name} OWNER TO {name}; GRANT ALL ON SCHEMA public TO {name};
                   SET ROLE {name}""")
    yield db
    db.execute(f"""RESET ROLE; ALTER DATABASE {name} OWNER TO CURRENT_USER;
                   DROP OWNED BY {name} CASCADE; DROP ROLE {name}""")


@pytest.mark.parametrize("version", ["0.1.0", "0.2.0"])
def test_an_update_leaves_the_owners_members_alone(owner, version):
    for name in EXTENSIONS:
        owner.execute(f"""
            CREATE EXTENSION {name} VERSION '{version}';
            CREATE FUNCTION {name}_own() RETURNS SETOF int LANGUAGE plpgsql AS 'BEGIN END';
            CREATE FUNCTION kdsp_lines({name} {'int' if name == 'kdsp' else 'text'}) RETURNS int
            RETURN 1;
            CREATE VIEW {name}_view AS SELECT 1;
            ALTER EXTENSION {name} ADD FUNCTION {name}_own;
            ALTER EXTENSION {name} ADD VIEW {name}_view""")
    own = "SELECT xmin::text, * FROM pg_proc WHERE proowner = current_user::regrole ORDER BY oid"
    before = owner.execute(own).fetchall()
    for name in EXTENSIONS:
        owner.execute(f"ALTER EXTENSION {name} UPDATE")
    assert owner.execute(own).fetchall() == before and len(before) == 4


@pytest.mark.parametrize("types, arguments", [
    ("", ""), ("int", "1"), ("int, text", "1, 'a'"), ("int, int", "(SELECT 1), 2")])
def test_planner_support_ignores_other_functions(db, types, arguments):
    """An update to 0.2.0 by that release's script gave it to any member of kdsp_postgis."""
    db.execute(f"""
        CREATE FUNCTION other({types}) RETURNS SETOF int LANGUAGE plpgsql STABLE PARALLEL SAFE
        SUPPORT kdsp_planner_support AS 'BEGIN RETURN NEXT 7; END';
        CREATE TEMP TABLE scratch ();
        CREATE TABLE many AS SELECT generate_series(1, 1000);
        SET parallel_setup_cost = 0; SET parallel_tuple_cost = 0;
        SET min_parallel_table_scan_size = 0""")
    query = f"SELECT (SELECT count(*) FROM many), * FROM other({arguments})"
    assert db.execute(query).fetchall() == [(1000, 7)]
    assert "Gather" in str(db.execute(f"EXPLAIN {query}").fetchall())
