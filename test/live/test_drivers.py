"""kdsp_alternative_lines with bound parameters from psycopg, JDBC and node-postgres. Each asks for
one trip with every option set and then with every option NULL, and must get what literals give."""

import json
import os
import socket
import subprocess
from datetime import timedelta
from pathlib import Path
from select import select
from threading import Thread

import pytest

HERE = Path(__file__).parent
START, END, *STOPS = (f"SRID=4326;POINT({place})" for place in (
    "0.002 0.0119", "0.0207 0.0021", "0.006 0.004", "0.016 0.011"))
CALL = """SELECT cost, edges, ST_AsGeoJSON(geom)::json AS line
          FROM kdsp_alternative_lines((SELECT graph FROM town.road_graph), {}) ORDER BY path_id"""
BOUND = CALL.format("""{}::geometry, {}::geometry, k => {}, theta => {}, method => {},
    via => {}::text[]::geometry[], avoid => {}, fill => {}, time_limit => {}::interval""")


@pytest.fixture
def trip(town):
    """An edge to avoid, which the best route would take, and the rows of the two calls."""
    def routes(options=""):
        return [*map(list, town.execute(CALL.format(f"'{START}', '{END}'{options}")))]

    town.execute((HERE.parents[1] / "tools/demo_app/town_import.sql").read_text())
    options = f""", k => 2, theta => 0.8, method => 'ssvp_dml', fill => true, time_limit => '5 s',
                  via => ARRAY{STOPS}::geometry[]"""
    edge = routes(options)[0][1][4]
    with_options, plain = routes(f"{options}, avoid => '{{{edge}}}'"), routes()
    assert (len(with_options), len(plain)) == (2, 3) and edge not in with_options[0][1]
    return edge, with_options + plain


def rows_of(*command, **variables):
    output = subprocess.check_output(command, env={**os.environ, **variables}, timeout=120)
    return [json.loads(line) for line in output.splitlines()]


@pytest.mark.parametrize("binary", [False, True])
def test_psycopg(town, trip, binary):
    edge, expected = trip
    options = [2, 0.8, "ssvp_dml", STOPS, [edge], True, timedelta(seconds=5)]
    assert [list(row) for values in (options, [None] * 7) for row in town.execute(
        BOUND.replace("{}", "%s"), [START, END, *values], prepare=True, binary=binary)] == expected


def test_node_postgres(town, trip, set_up):
    edge, expected = trip
    # Unpacked, because Debian's node-pg cannot be installed beside a Node.js from elsewhere.
    set_up("need_packages drivers && unpack_packages build/node-pg node-pg node-split2 node-xtend")
    assert rows_of("node", HERE / "drivers/routes.js",
                   BOUND.format(*(f"${number}" for number in range(1, 10))), START, END, *STOPS,
                   str(edge), NODE_PATH=str(HERE.parents[1] / "build/node-pg/usr/share/nodejs"),
                   PGDATABASE=town.info.dbname) == expected


def relay(listener, path):
    """Passes one connection on to the server's socket, since JDBC speaks only TCP."""
    with listener.accept()[0] as client, socket.socket(socket.AF_UNIX) as server:
        server.connect(path)
        while True:
            for source in select([client, server], [], [])[0]:
                if not (data := source.recv(1 << 16)):
                    return
                (server if source is client else client).sendall(data)


def test_jdbc(town, trip, set_up):
    edge, expected = trip
    set_up("need_packages drivers")
    with socket.create_server(("127.0.0.1", 0)) as listener:
        Thread(target=relay, args=[listener, f"{town.info.host}/.s.PGSQL.{town.info.port}"],
               daemon=True).start()
        url = (f"jdbc:postgresql://127.0.0.1:{listener.getsockname()[1]}/{town.info.dbname}"
               f"?user={town.info.user}&sslmode=disable&prepareThreshold=1")
        assert rows_of("java", "-cp", "/usr/share/java/postgresql.jar",
                       HERE / "drivers/Routes.java", url, BOUND.replace("{}", "?"), START, END,
                       *STOPS, str(edge)) == expected
