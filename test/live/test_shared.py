"""One graph for all connections, on a server that the tests may fill, crash and promote."""

import fcntl
import os
import re
import signal
import subprocess
import time
import uuid
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path

import psycopg
import pytest
from faults import BAN, backend_kb, create_grid, listen, rows, wait_until, wait_until_busy
from servers import Server, Standby

SIDE = 40
# A star has few edges and many turns, so its image is large and slow to write.
STAR = """kdsp_prepare('SELECT i AS id, -1 AS source, i AS target, 1 AS cost, 1 AS reverse_cost
                        FROM generate_series(0, 2000) i', 'SELECT ARRAY[1, 2] AS path')"""


@pytest.fixture(scope="module")
def server(admin):
    with Server(admin) as own:
        own.create()
        own.start()
        with own.connect("template1") as db:
            db.execute("CREATE EXTENSION kdsp")
            create_grid(db, SIDE)
            db.execute("""
                CREATE TABLE graphs AS SELECT n, kdsp_prepare(format(
                    'SELECT id, source, target, cost + %s AS cost, reverse_cost FROM grid',
                    n + 1)) AS graph
                FROM generate_series(0, 3) n""")
        yield own


@pytest.fixture
def connect(server):
    """To a new database, on a server that shares nothing yet."""
    server.database = f"test_{uuid.uuid4().hex}"
    with server.connect("postgres") as db:
        db.execute(f"CREATE DATABASE {server.database}")
    for file in files(server):
        file.unlink()
    with ExitStack() as stack:
        yield lambda: stack.enter_context(closing(server.connect()))


@pytest.fixture
def db(connect):
    return connect()


def files(server, pattern="*"):
    return sorted(server.data.glob(f"base/pgsql_tmp/*.kdsp/{pattern}"))


def trip(n=0):
    return f"kdsp_alternatives((SELECT graph FROM graphs WHERE n = {n}), 0, {SIDE * SIDE - 1})"


def expected(db, n=0):
    edges = f"'SELECT id, source, target, cost + {n + 1} AS cost, reverse_cost FROM grid'"
    found = rows(db, f"kdsp_alternatives({edges}, 0, {SIDE * SIDE - 1})")
    assert len(found) == 3
    return found


def assert_routes(db, n=0):
    assert rows(db, trip(n)) == expected(db, n)


def mapped(db):
    """The shared files that a backend maps."""
    folder = Path(f"/proc/{db.info.backend_pid}")
    return re.findall(r"\.kdsp/(.*)", (folder / "maps").read_text())


def allow_graphs(db, server, count):
    size = files(server)[0].stat().st_size
    db.execute(f"SET kdsp.shared_graph_limit = {int(size * count) // 1024}")


def limit_process(server, db, option):
    subprocess.run(["prlimit", f"--pid={db.info.backend_pid}", option], check=True,
                   user=server.owner, group=os.stat(f"/proc/{db.info.backend_pid}").st_gid)


def age(file, seconds):
    os.utime(file, (time.time() - seconds,) * 2)


@contextmanager
def stopped_builder(server, builder):
    """Holds a backend still in the midst of writing an image."""
    builder.execute(f"CREATE TABLE star AS SELECT {STAR}")
    builder.pgconn.send_query(b"SELECT FROM kdsp_routes((TABLE star), 1, 3)")
    deadline = time.monotonic() + 60
    while not any(file.stat().st_size for file in files(server, "*.part")):
        assert time.monotonic() < deadline
    pid = builder.info.backend_pid
    os.kill(pid, signal.SIGSTOP)
    try:
        assert files(server, "*.part")
        yield pid
    finally:
        os.kill(pid, signal.SIGCONT)


def outcome(db):
    """The SQLSTATE of a query that was sent, or else its number of rows."""
    result = list(iter(db.pgconn.get_result, None))[0]
    state = result.error_field(psycopg.pq.DiagnosticField.SQLSTATE)
    return state.decode() if state else result.ntuples


def test_connections_that_ask_at_once_build_once(server, connect, db):
    db.execute(f"CREATE TABLE star AS SELECT {STAR}")
    backends = [connect() for _ in range(16)]
    messages = [listen(backend) for backend in backends]

    def ask(backend):
        backend.execute("SET client_min_messages = debug1; SET kdsp.memory_limit = '8MB'")
        return backend.execute("SELECT edges FROM kdsp_routes((TABLE star), 1, 3)").fetchall()

    with ThreadPoolExecutor(16) as pool:
        assert list(pool.map(ask, backends)) == [[([1, 3],)]] * 16
    assert sum("built shared graph" in text for own in messages for text in own) == 1
    [file] = files(server)
    assert file.stat().st_size > 100e6
    assert all(mapped(own) == [file.name] and backend_kb(own) < 30_000 for own in backends)


def test_workers_build_once(server, db):
    messages = listen(db)
    db.execute("""CREATE TABLE pairs WITH (parallel_workers = 2) AS
                  SELECT i % 1600 AS source, (i + 45) % 1600 AS target
                  FROM generate_series(1, 900) i;
                  ANALYZE pairs; SET client_min_messages = debug1""")
    query = "SELECT count(*), sum(cost::numeric) FROM pairs, kdsp_routes({}, source, target, 1)"
    stored = query.format("(TABLE stored)")
    assert "Gather" in str(db.execute(f"EXPLAIN {stored}").fetchall())
    assert db.execute(stored).fetchall() == db.execute(query.format("'TABLE grid'")).fetchall()
    assert sum("built shared graph" in text for text in messages) == len(files(server)) == 1


def test_refresh_under_load(server, connect, db):
    answers = [expected(db, n) for n in range(4)]
    db.execute("""CREATE TABLE version AS SELECT 0 AS n;
                  CREATE MATERIALIZED VIEW current AS SELECT 1 AS key, n, graph
                  FROM graphs JOIN version USING (n);
                  CREATE UNIQUE INDEX ON current (key)""")
    assert_routes(db)
    limit = files(server)[0].stat().st_size * 3 // 2048  # so the new graph evicts the old
    query = f"SELECT n, r::text FROM current, kdsp_alternatives(graph, 0, {SIDE * SIDE - 1}) r"
    seen = [0, 0, 0]

    def route(number):
        backend = connect()
        backend.execute(f"SET kdsp.shared_graph_limit = {limit}")
        while not done:
            found = backend.execute(query).fetchall()
            assert [(row,) for _, row in found] == answers[found[0][0]]
            seen[number] = found[0][0]

    done = False
    with ThreadPoolExecutor(3) as pool:
        readers = [pool.submit(route, number) for number in range(3)]
        try:
            for step in range(1, 13):
                db.execute(f"""UPDATE version SET n = {step % 4}; REFRESH MATERIALIZED VIEW
                               {'CONCURRENTLY' if step % 2 else ''} current""")
                while set(seen) != {step % 4} and not any(own.done() for own in readers):
                    time.sleep(0.001)
        finally:
            done = True
        for reader in readers:
            reader.result()
    assert len(files(server, "*[0-9a-f]")) == 1


@pytest.mark.parametrize("how, state", [(signal.SIGINT, "57014"), (signal.SIGTERM, "57P01")])
def test_a_waiter_takes_over_from_a_stopped_builder(server, connect, db, how, state):
    builder, waiter = connect(), connect()
    with stopped_builder(server, builder) as pid:
        assert db.execute("SELECT is_ready FROM kdsp_shared_graphs").fetchall() == [(False,)]
        with pytest.raises(psycopg.errors.QueryCanceled):
            db.execute("SET LOCAL statement_timeout = 50; SELECT kdsp_graph_info((TABLE star))")
        assert_routes(db)  # other graphs wait for nothing
        waiter.pgconn.send_query(b"SELECT FROM kdsp_routes((TABLE star), 1, 3)")
        wait_until(db, "SELECT wait_event_type = 'Extension' FROM pg_stat_activity WHERE pid = %s",
                   waiter.info.backend_pid)
        os.kill(pid, how)
    assert (outcome(builder), outcome(waiter)) == (state, 1)
    assert len(files(server)) == 2 and not files(server, "*.part")


@pytest.mark.parametrize("removes_files", ["on", "off"])
def test_a_killed_builder_and_the_restart(server, connect, db, removes_files):
    db.execute(f"ALTER SYSTEM SET remove_temp_files_after_crash = {removes_files}")
    db.execute("SELECT pg_reload_conf()")
    assert_routes(db)
    builder = connect()
    with stopped_builder(server, builder) as pid:
        old = files(server)
        os.kill(pid, signal.SIGKILL)
    with pytest.raises(psycopg.OperationalError):
        db.execute("SELECT pg_sleep(60)")
    for _ in range(6000):
        try:
            db = connect()
            break
        except psycopg.OperationalError:
            time.sleep(0.01)
    assert files(server) == (old if removes_files == "off" else [])

    for file in files(server):
        age(file, 90)
    assert_routes(db)
    assert len(rows(db, "kdsp_routes((TABLE star), 1, 3)")) == 1
    assert len(files(server)) == 2 and not set(files(server)) & set(old)


def test_a_restart_removes_the_files(server, connect, db):
    assert_routes(db)
    db.close()
    server.stop()
    server.start()
    assert not files(server)
    assert_routes(connect())


def test_a_failing_write_gives_a_private_copy(server, db):
    limit_process(server, db, "--fsize=100000")
    warnings = listen(db)
    assert_routes(db)
    assert not files(server) and not warnings


def test_a_full_disk(server, connect, db):
    folder = server.data / "base/pgsql_tmp"
    folder.mkdir(exist_ok=True)
    os.chown(folder, server.owner, -1)
    if subprocess.run(["mount", "-t", "tmpfs", "-o", f"size=1200k,uid={server.owner}", "tmpfs",
                       folder], capture_output=True).returncode != 0:
        pytest.skip("mounting a small disk needs root")
    try:
        for n in range(4):
            assert_routes(db, n)
            assert 0 < sum(file.stat().st_size for file in files(server)) <= 0.9 * 1200 * 1024
        db.execute(f"CREATE TABLE star AS SELECT {STAR}")
        assert len(rows(connect(), "kdsp_routes((TABLE star), 1, 3)")) == 1
        assert files(server, "*.needs")
        for file in files(server):
            file.unlink()
        with open(folder / "other", "wb", buffering=0) as other, pytest.raises(OSError):
            while True:
                other.write(bytes(4096))
        db = connect()
        warnings = listen(db)
        db.execute("SET kdsp.graph_cache_limit = 0")
        assert_routes(db)
        assert not mapped(db) and "make room on that disk" in warnings[0]
    finally:
        subprocess.run(["umount", "--lazy", folder], check=True)


def test_the_least_recently_used_goes_even_from_idle_connections(server, connect, db):
    idle = connect()
    assert_routes(idle, 0)
    [first] = files(server)
    allow_graphs(db, server, 2.5)
    assert_routes(db, 1)
    [second] = set(files(server)) - {first}
    age(first, 20)
    age(second, 10)
    assert_routes(idle, 0)
    assert_routes(db, 2)
    assert first in files(server) and second not in files(server)

    with open(first, "rb") as evicted:
        assert_routes(db, 3)
        assert first not in files(server) and len(files(server)) == 2
        assert mapped(idle) == [f"{first.name} (deleted)"] and not evicted.read(1)
    assert_routes(idle, 0)
    assert mapped(idle) == [first.name]


def test_eviction_while_in_use(server, connect, db):
    user = connect()
    query = "SELECT (SELECT sum(cost) FROM kdsp_routes({}, 0, i)) FROM generate_series(1, 50) i"
    with user.transaction():
        user.execute(f"DECLARE trips CURSOR FOR {query.format('(TABLE stored)')}")
        found = user.execute("FETCH 1 FROM trips").fetchall()
        [file] = files(server)
        with open(file, "rb") as evicted:
            allow_graphs(db, server, 2.5)
            for n in range(4):
                assert_routes(db, n)
            assert not file.exists() and evicted.read(1)
            found += user.execute("FETCH ALL FROM trips").fetchall()
            user.execute("CLOSE trips")
            assert os.fstat(evicted.fileno()).st_size == 0
    assert found == db.execute(query.format("'TABLE grid'")).fetchall()


def test_graphs_that_are_gone_are_swept(server, connect, db):
    with server.connect("postgres") as admin:
        admin.execute("CREATE DATABASE doomed")
        with server.connect("doomed") as doomed:
            assert_routes(doomed)
        admin.execute("DROP DATABASE doomed")
    [dropped] = files(server)
    assert_routes(db, 0)
    assert dropped not in files(server)
    [kept] = files(server)

    assert_routes(db, 1)
    assert rows(db, "kdsp_graph_info((TABLE stored))")
    db.execute("DELETE FROM graphs WHERE n = 1; DROP TABLE stored")
    assert len(files(server)) == 3
    for file in files(server):
        age(file, 90)
    assert_routes(db, 0)
    assert files(server) == [kept]


def test_backup_standby_and_promotion(server, db):
    assert_routes(db)
    with Standby(db) as standby:
        standby.create()
        assert not files(standby)
        standby.start()
        with standby.connect() as reader:
            assert_routes(reader)
            assert mapped(reader) == [file.name for file in files(standby)] != []
            db.execute(
                "UPDATE graphs SET graph = (SELECT graph FROM graphs WHERE n = 1) WHERE n = 0")
            standby.catch_up()
            assert rows(reader, trip(0)) == expected(db, 1)
            reader.execute("SELECT pg_promote()")
            assert rows(reader, trip(0)) == expected(db, 1) and len(files(standby)) == 2
            reader.execute("UPDATE graphs SET graph = (SELECT graph FROM graphs WHERE n = 2)")
            assert rows(reader, trip(0)) == expected(db, 2)


def test_a_new_library_leaves_old_files_alone_until_they_are_idle(server, connect, db):
    assert_routes(db)
    [old] = files(server)
    [(folder,)] = db.execute("SELECT setting FROM pg_config WHERE name = 'PKGLIBDIR'")
    library, count = re.subn(rb"kdsp build \d", b"kdsp build x",
                             Path(folder, "kdsp.so").read_bytes())
    assert count > 0
    (server.home / "new.so").write_bytes(library)
    db.execute("UPDATE pg_proc SET probin = %s WHERE probin ~ 'kdsp'", [str(server.home / "new")])
    db = connect()
    assert_routes(db)
    [new] = set(files(server)) - {old}
    assert old.exists() and mapped(db) == [new.name]
    for file in (old, new):
        age(file, 90)
    assert_routes(db)
    assert files(server) == [new]


@pytest.mark.parametrize("size", [0, 5, 100_000])
def test_a_file_that_is_cut_short_is_built_again(server, connect, db, size):
    assert_routes(db)
    [file] = files(server)
    whole = file.stat().st_size
    os.truncate(file, size)
    assert_routes(db)
    assert file.stat().st_size == whole


def test_a_file_that_stays_locked_keeps_nobody_from_a_cancel(server, connect, db):
    assert_routes(db)
    waiter = connect()
    with open(files(server)[0], "rb") as file:
        fcntl.flock(file, fcntl.LOCK_EX)
        waiter.pgconn.send_query(f"SELECT FROM {trip()}".encode())
        wait_until_busy(db, waiter.info.backend_pid)
        waiter.cancel()
        assert outcome(waiter) == "57014"


def test_a_graph_that_is_too_large_evicts_the_others_once(server, connect, db):
    db.execute(f"CREATE TABLE star AS SELECT {STAR}; SET kdsp.shared_graph_limit = '1MB'")
    db.execute("SET kdsp.graph_cache_limit = '20MB'")
    warnings = listen(db)
    for attempt in range(2):
        assert len(rows(db, "kdsp_routes((TABLE star), 1, 3)")) == 1
        assert len(warnings) == attempt + 1 and "kdsp.shared_graph_limit" in warnings[-1]
        assert len(db.execute("TABLE kdsp_shared_graphs").fetchall()) == attempt
        assert_routes(db)
    db.execute("SET kdsp.memory_limit = '20MB'")
    with pytest.raises(psycopg.errors.OutOfMemory, match="does not fit kdsp.shared_graph_limit"):
        rows(db, "kdsp_routes((TABLE star), 1, 3)")
    db.execute("RESET kdsp.shared_graph_limit")
    assert len(rows(db, "kdsp_routes((TABLE star), 1, 3)")) == 1 and len(warnings) == 2


def test_a_private_copy_gives_way_once_there_is_room(server, db):
    db.execute("SET kdsp.shared_graph_limit = '100kB'")
    assert_routes(db)
    assert not mapped(db)
    db.execute("RESET kdsp.shared_graph_limit")
    assert_routes(db)
    assert mapped(db) == [file.name for file in files(server)] != []


def test_only_the_servers_own_limit_sweeps_graphs_away(server, connect, db):
    assert_routes(db)
    db.execute(f"ALTER DATABASE {server.database} SET kdsp.shared_graph_limit = 0")
    assert_routes(connect())
    assert len(files(server)) == 1
    try:
        db.execute("ALTER SYSTEM SET kdsp.shared_graph_limit = 0")
        db.execute("SELECT pg_reload_conf()")
        wait_until(db, "SELECT current_setting('kdsp.shared_graph_limit') = '0'")
        assert_routes(db)
        assert not files(server)
    finally:
        db.execute("ALTER SYSTEM RESET kdsp.shared_graph_limit")
        db.execute("SELECT pg_reload_conf()")
        wait_until(db, "SELECT current_setting('kdsp.shared_graph_limit') <> '0'")


def test_many_small_graphs_do_not_crowd_out_a_large_one(server, db):
    db.execute("""CREATE TABLE many AS SELECT kdsp_build_graph('TABLE grid LIMIT ' || 900 + n)
                   AS graph FROM generate_series(1, 200) n""")
    assert len(rows(db, "many, kdsp_routes(graph, 0, 1, 1)")) == 200
    assert len(files(server)) == 128
    db.execute("DROP TABLE grid, stored")
    create_grid(db, 200)
    assert rows(db, "kdsp_graph_info((TABLE stored))") and len(files(server)) == 129


def test_building_keeps_no_lines_in_memory(server, connect, db):
    db.execute("""
        CREATE EXTENSION kdsp_postgis CASCADE; SET kdsp.memory_limit = '16MB';
        CREATE TABLE long AS SELECT kdsp_prepare($$
            SELECT i AS id, i AS source, i + 1 AS target, 1 AS cost,
                   ST_Segmentize(ST_MakeLine(ST_Point(i * 2048, 0),
                                             ST_Point(i * 2048 + 2048, 0)), 1)
            FROM generate_series(1, 2500) i$$)""")
    db = connect()
    call = "kdsp_alternative_lines((TABLE long), ST_Point(2048, 0), ST_Point(2048 * 2501, 0))"
    limit_process(server, db, "--data=60000000:")
    db.execute("SELECT kdsp_graph_info((TABLE long))")
    assert files(server)[0].stat().st_size > 80e6
    limit_process(server, db, "--data=unlimited")
    assert db.execute(f"SELECT ST_Length(geom) FROM {call}").fetchall() == [(2048 * 2500,)]


def test_graphs_that_evict_each_other_give_a_warning(server, db):
    assert_routes(db)
    allow_graphs(db, server, 1.5)
    warnings = listen(db)
    for n in [1, 0, 1]:
        assert_routes(db, n)
    assert not warnings
    assert_routes(db, 0)
    assert len(warnings) == 1 and "kdsp.shared_graph_limit" in warnings[0]


@pytest.mark.parametrize("graph, remedy", [
    ("(TABLE own)", "another table"), ("(TABLE stored)::text::kdsp_graph", "sub-select")])
def test_what_cannot_be_shared_is_private(server, db, graph, remedy):
    db.execute("CREATE TEMP TABLE own AS TABLE stored")
    warnings = listen(db)
    call = f"generate_series(1, 5) i, kdsp_routes({graph}, 0, i)"
    answer = rows(db, "generate_series(1, 5) i, kdsp_routes('TABLE grid', 0, i)")
    assert all(rows(db, call) == answer for _ in range(4)) and not warnings
    db.execute("SET kdsp.graph_cache_limit = '100kB'")
    assert all(rows(db, call) == answer for _ in range(2)) and not files(server)
    assert len(warnings) == 1 and remedy in warnings[0] and "graph_cache_limit" in warnings[0]


def test_the_view_and_the_setting_are_not_for_everyone(server, db):
    assert_routes(db)
    role = server.database
    db.execute(f"CREATE ROLE {role}; SET ROLE {role}")
    for query in ["TABLE kdsp_shared_graphs", "SELECT kdsp_shared_files()",
                  "SET kdsp.shared_graph_limit = 0", f"SELECT FROM {trip()}"]:
        with pytest.raises(psycopg.errors.InsufficientPrivilege):
            db.execute(query)
    db.execute(f"RESET ROLE; GRANT pg_monitor TO {role}; SET ROLE {role}")
    [file] = files(server)
    assert db.execute("""SELECT datname, relation::text, bytes, now() - last_used < '1 min', path
                         FROM kdsp_shared_graphs""").fetchall() == [
        (server.database, "graphs", file.stat().st_size, True, str(file.relative_to(server.data)))]


@pytest.mark.parametrize("turns", ["NULL", BAN])
def test_preparing_says_how_much_memory_it_takes(db, turns):
    db.execute("DROP TABLE grid, stored")
    create_grid(db, 150)
    query = f"SELECT kdsp_prepare('TABLE grid', {turns}) IS NULL"
    for limit in ["100kB", "3MB"]:
        db.execute(f"SET kdsp.memory_limit = '{limit}'")
        with pytest.raises(psycopg.errors.OutOfMemory) as caught:
            db.execute(query)
        needed = int(re.search(r"about (\d+)MB", caught.value.diag.message_hint)[1])
    db.execute(f"SET kdsp.memory_limit = '{needed}MB'; {query}")
    with pytest.raises(psycopg.errors.OutOfMemory):
        db.execute(f"SET kdsp.memory_limit = '{needed // 2}MB'; {query}")
