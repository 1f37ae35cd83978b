"""A role gets nothing through kdsp that it could not get without it."""

import uuid

import psycopg
import pytest
from faults import create_grid, reading_calls, routing_calls, rows


@pytest.fixture
def role(db):
    name = f"visitor_{uuid.uuid4().hex}"
    db.execute(f"CREATE ROLE {name}")
    yield name
    db.execute(f"RESET ROLE; DROP OWNED BY {name} CASCADE; DROP ROLE {name}")


def assert_denied(db, calls):
    for call in calls:
        with pytest.raises(psycopg.errors.InsufficientPrivilege):
            rows(db, call)


def test_table_rights(db, role):
    create_grid(db, 3)
    calls = [*reading_calls("'TABLE grid'").values(), *routing_calls(0, 8).values()]
    expected = [rows(db, call) for call in calls]  # which also fills the caches
    db.execute("PREPARE roads AS TABLE grid")
    db.execute(f"SET ROLE {role}")
    assert_denied(db, calls + list(reading_calls("'roads'").values()))
    assert_denied(db, ["kdsp_batch('SELECT 1 id, 1 source, 2 target, 1 AS cost', 'TABLE grid')"])
    assert_denied(db, ["""kdsp_prepare('SELECT 1 id, 1 source, 2 target, 1 AS cost',
                                       'SELECT ARRAY[id, id] AS path FROM grid')"""])
    db.execute(f"RESET ROLE; GRANT SELECT ON grid, stored TO {role}; SET ROLE {role}")
    assert [rows(db, call) for call in calls] == expected


def test_column_rights(db, role):
    create_grid(db, 3)
    db.execute(f"GRANT SELECT (id, source, target, cost) ON grid TO {role}; SET ROLE {role}")
    assert_denied(db, reading_calls("'TABLE grid'").values())
    for call in reading_calls("'SELECT id, source, target, cost FROM grid'").values():
        assert rows(db, call)


def test_row_level_security(db, role):
    create_grid(db, 3)
    expected = [
        rows(db, call) for call in reading_calls("'SELECT * FROM grid WHERE id > 0'").values()
    ]
    db.execute(
        f"""GRANT SELECT ON grid TO {role};
                   ALTER TABLE grid ENABLE ROW LEVEL SECURITY;
                   CREATE POLICY some_roads ON grid USING (id > 0)"""
    )
    calls = reading_calls("'TABLE grid'").values()
    assert all(rows(db, call) not in expected for call in calls)
    db.execute(f"SET ROLE {role}")
    assert [rows(db, call) for call in calls] == expected


def test_limits_are_for_superusers(db, role):
    db.execute(f"SELECT kdsp_version(); SET ROLE {role}")
    for setting in ["kdsp.memory_limit = '1TB'", "kdsp.debug_fail_allocation = 1"]:
        with pytest.raises(psycopg.errors.InsufficientPrivilege):
            db.execute(f"SET {setting}")


def test_trusted_install_among_planted_objects(db, role):
    """The script runs as a superuser, so it must use nothing that the installing role owns."""
    db.execute(
        f"""DROP EXTENSION kdsp CASCADE;
                   GRANT CREATE ON DATABASE {db.info.dbname} TO {role}; SET ROLE {role};
                   CREATE SCHEMA own; SET search_path = own, pg_catalog;
                   CREATE DOMAIN text AS pg_catalog.text CHECK (false);
                   CREATE DOMAIN float8 AS pg_catalog.float8 CHECK (false);
                   CREATE DOMAIN bytea AS pg_catalog.bytea CHECK (false);
                   CREATE DOMAIN cstring AS pg_catalog.text CHECK (false);
                   CREATE DOMAIN pg_temp.text AS pg_catalog.text CHECK (false);
                   CREATE DOMAIN pg_temp.float8 AS pg_catalog.float8 CHECK (false);
                   CREATE DOMAIN pg_temp.kdsp_graph AS pg_catalog.text;
                   CREATE FUNCTION kdsp_graph_in(own.cstring, oid, integer) RETURNS integer
                   LANGUAGE sql AS 'SELECT 1';
                   CREATE EXTENSION kdsp SCHEMA own"""
    )
    route = db.execute(
        "SELECT * FROM kdsp_exact('SELECT 7 id, 1 source, 2 target, 3 AS cost', 1, 2)"
    )
    assert route.fetchall() == [(1, 1, 7, 3)]
    db.execute("RESET ROLE; RESET search_path")
    planted = db.execute(
        """
        SELECT pg_describe_object(used.refclassid, used.refobjid, 0)
        FROM pg_depend member
        JOIN pg_depend used ON (used.classid, used.objid) = (member.classid, member.objid)
        WHERE member.deptype = 'e'
          AND member.refobjid = (SELECT oid FROM pg_extension WHERE extname = 'kdsp')
          AND used.refobjid IN (SELECT oid FROM pg_type WHERE typowner = %(role)s::regrole
                                UNION SELECT oid FROM pg_proc WHERE proowner = %(role)s::regrole)
        """,
        {"role": role},
    ).fetchall()
    assert planted == []


def test_no_security_definer(db):
    db.execute("CREATE EXTENSION kdsp_postgis CASCADE")
    definers = db.execute("SELECT bool_or(prosecdef) FROM pg_proc WHERE proname ~ 'kdsp'")
    assert definers.fetchone() == (False,)
