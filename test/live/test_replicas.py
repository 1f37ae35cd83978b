"""The recipe in doc/replicas.md, on a primary and two standbys on loopback."""

import re
import secrets
from pathlib import Path

import psycopg
import pytest
from faults import create_grid, reading_calls, routing_calls, rows, wait_until
from servers import Standby

ROOT = Path(__file__).parents[2]
SET_UP, RUN = re.findall(r"```pgsql\n(.*?)```", (ROOT / "doc/replicas.md").read_text(), re.S)


@pytest.fixture
def standbys(db):
    password = secrets.token_hex()
    servers = [Standby(db), Standby(db)]
    db.execute(f"SET synchronous_commit = on; CREATE ROLE router LOGIN PASSWORD '{password}'")
    try:
        create_grid(db, 20)
        db.execute("CREATE VIEW roads AS TABLE grid")
        script = SET_UP.replace("secret", password).replace(
            r"\i doc/replicas.sql", (ROOT / "doc/replicas.sql").read_text()
        )
        for number, server in enumerate(servers):
            script = script.replace(
                f"host=standby{number} dbname=gis",
                f"host=127.0.0.1 port={server.port} dbname={db.info.dbname}",
            )
        db.execute(script)
        db.execute(
            """CREATE TABLE pairs AS SELECT i * 7 % 40 AS source, i * 31 % 390 AS target
                      FROM generate_series(1::bigint, 300) i, generate_series(1, 2)"""
        )
        for server in servers:
            server.create()
            server.start("127.0.0.1")
        yield servers
    finally:
        for server in servers:
            server.remove()
        db.execute("DROP OWNED BY router; DROP ROLE router")


def test_recipe(db, standbys):
    def assert_same_as_one_server():
        expected = db.execute("SELECT * FROM kdsp_batch('TABLE grid', 'TABLE pairs')").fetchall()
        assert len(expected) > 800
        assert sorted(db.execute(RUN).fetchall()) == sorted(expected)

    assert_same_as_one_server()

    with standbys[0].connect() as standby:
        assert standby.execute("SELECT pg_is_in_recovery()").fetchone() == (True,)
        for call in [*reading_calls("'TABLE grid'").values(), *routing_calls(0, 63).values()]:
            assert rows(standby, call) == rows(db, call)

        standby.execute("SELECT pg_wal_replay_pause()")
        wait_until(standby, "SELECT pg_get_wal_replay_pause_state() = 'paused'")
        db.execute("UPDATE grid SET cost = cost + id % 3; REFRESH MATERIALIZED VIEW road_graph")
        with pytest.raises(psycopg.Error, match="does not have the graph"):
            db.execute(RUN)
        standby.execute("SELECT pg_wal_replay_resume()")
    for server in standbys:
        server.catch_up()
    assert_same_as_one_server()

    standbys[1].stop()
    with pytest.raises(psycopg.Error, match="PL/Proxy function"):
        db.execute(RUN)


def test_lines_on_a_standby(town):
    calls = ["kdsp_lines('SELECT r.* FROM roads r, generate_series(1, 9)', 1, 384)",
             "kdsp_lines_between('TABLE roads', 'SRID=3857;POINT(90 0)', 'POINT(0.02 0.01)')",
             "kdsp_alternative_lines((TABLE g), 'SRID=3857;POINT(90 0)', 'POINT(0.02 0.01)')"]
    town.execute("CREATE TABLE g AS SELECT kdsp_prepare('TABLE roads')")
    with Standby(town) as server:
        server.create()
        server.start()
        with server.connect() as standby:
            standby.execute("SET work_mem = '64kB'")
            for query in (f"SELECT * FROM {call}" for call in calls):
                expected = town.execute(query).fetchall()
                assert standby.execute(query).fetchall() == expected and len(expected) == 3
