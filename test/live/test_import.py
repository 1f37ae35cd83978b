"""kdsp-import-osm, as a user runs it."""

import bz2
import gzip
import os
import subprocess
import time
from pathlib import Path

import osmium
import pytest

from bench.networks import load_csv
from osm_files import node, relation, way, write_osm

NAME = "Rue d'<b>Été</b> \\N\t\"x\""
NODES = [*map(node, [12, 21, 22, 23, 32, 33, 52, 62, -11])]
# Way 4 leaves the file at node 42 and comes back. Way 3 has a node twice.
WAYS = [way(1, [12, 22], {"name": NAME, "maxspeed:forward": "36", "maxspeed:backward": "18"}),
        way(2, [22, 23], {"oneway": "yes", "tunnel": "yes", "maxspeed": "0"}),
        way(3, [21, 22, 22]), way(4, [22, 32, 42, 52, 62]), way(5, [23, 33, 32]),
        way(-6, [12, -11], {"access": "private"}), way(7, [21, 32], {"highway": "footway"})]
RELATIONS = [relation(8, "from:w1 via:n22 to:w2", {"restriction": "no_left_turn"}),
             relation(9, "from:w1 via:n22 to:w70", {"restriction": "no_right_turn"})]


@pytest.fixture
def crossing(tmp_path):
    return write_osm(tmp_path / "crossing.osm", *NODES, *WAYS, *RELATIONS)


def everything(db):
    return db.execute("""
        SELECT nspname, relname, c.oid FROM pg_namespace AS n
        LEFT JOIN pg_class AS c ON relnamespace = n.oid WHERE nspname !~ '^pg_' ORDER BY 1, 2
        """).fetchall()


def test_a_crossing(connect, import_osm, crossing):
    db = connect()
    result = import_osm(db, crossing)
    assert "7 edges, from 6 ways" in result.stdout and "1 of the ways stop" in result.stdout
    assert "from 1 of 2 relations\n  skipped 1 clipped: relation 9\n" in result.stdout
    assert "osm2pgrouting" in result.stderr
    assert db.execute("""SELECT osm_id, round(length_m), round(cost), round(reverse_cost), name,
                                can_snap FROM roads ORDER BY 1""").fetchall() == [
        (-6, 111, -1, -1, None, True), (1, 111, 11, 22, NAME, True), (2, 111, 13, -1, None, False),
        (3, 111, 13, 13, None, True), (4, 111, 13, 13, None, True), (4, 111, 13, 13, None, True),
        (5, 222, 27, 27, None, True)]
    assert db.execute("""SELECT a.osm_id, b.osm_id, r.cost, r.osm_id, kind FROM restrictions AS r
                         JOIN roads AS a ON a.id = path[1] JOIN roads AS b ON b.id = path[2]
                      """).fetchall() == [(1, 2, None, 8, "no_left_turn")]
    # From node 12 to node 23, round the block in place of the banned left turn.
    assert db.execute("""
        SELECT ARRAY(SELECT osm_id FROM unnest(edges) WITH ORDINALITY AS step (id, number)
                     JOIN roads USING (id) ORDER BY number)
        FROM kdsp_alternatives((SELECT graph FROM road_graph),
                               (SELECT source FROM roads WHERE osm_id = 1),
                               (SELECT target FROM roads WHERE osm_id = 2))""").fetchall() == [
        ([1, 4, 5],)]
    assert not [schema for schema, *_ in everything(db) if schema.startswith("kdsp")]


def test_every_format_and_order_gives_the_same(town, import_osm, crossing, tmp_path):
    (tmp_path / "gzip").write_bytes(gzip.compress(crossing.read_bytes()))
    (tmp_path / "a $b.osm.bz2").write_bytes(bz2.compress(crossing.read_bytes()))
    write_osm(tmp_path / "backwards.xml", *reversed(NODES + WAYS + RELATIONS))
    writer = osmium.SimpleWriter(str(tmp_path / "map.osm.pbf"))
    osmium.make_simple_handler(
        node=lambda node: writer.add_node(node), way=lambda way: writer.add_way(way),
        relation=lambda relation: writer.add_relation(relation)).apply_file(str(crossing))
    writer.close()
    results = []
    for file in tmp_path.iterdir():
        import_osm(town, "--replace", file)
        results.append([sorted(town.execute(query))
                        for query in ("TABLE roads", "TABLE restrictions")])
    assert results == [results[0]] * 5 and all(results[0])


def test_it_replaces_only_when_told_and_all_or_nothing(town, import_osm, crossing):
    before = everything(town)
    result = import_osm(town, crossing, check=False)
    assert result.returncode == 1 and "already has roads. Use --replace" in result.stderr
    assert everything(town) == before

    town.execute("CREATE VIEW mine AS TABLE roads")
    before = everything(town)
    result = import_osm(town, "--replace", crossing, check=False)
    assert result.returncode == 1 and "view mine depends" in result.stderr
    assert everything(town) == before


def test_an_older_extension(connect, import_osm, crossing):
    db = connect()
    db.execute("""CREATE EXTENSION kdsp VERSION '0.1.0';
                  CREATE EXTENSION postgis; CREATE EXTENSION kdsp_postgis VERSION '0.1.0'""")
    assert "ALTER EXTENSION kdsp UPDATE" in import_osm(db, crossing, check=False).stderr


def test_a_signal_leaves_nothing(town, crossing):
    before = everything(town)
    with town.transaction():
        town.execute("LOCK roads")
        process = subprocess.Popen(["kdsp-import-osm", "--replace", crossing], text=True,
                                   env={**os.environ, "PGDATABASE": town.info.dbname},
                                   stderr=subprocess.PIPE)
        while not town.execute("""SELECT FROM pg_locks WHERE relation = 'roads'::regclass
                                  AND NOT granted""").rowcount:
            assert process.poll() is None
            time.sleep(0.05)
        process.terminate()
        assert process.communicate(timeout=60)[1].endswith("Interrupted.\n")
    assert process.returncode == 1 and everything(town) == before


@pytest.mark.parametrize("content, words", [
    (b"", "cannot be read"), (b"not XML", "cannot be read"), (b"\x1f\x8b\x08", "map.osm: "),
    (b"\0\0\0\x0d\n\tOSMHeader\x18", "cannot be read"),
    (b'<osm version="0.6"><node id="x"/></osm>', "cannot be read"),
    (b'<osm version="0.6"><node id="1" lon="7,4" lat="1"/></osm>', "cannot be read"),
    (f'<osm version="0.6">{WAYS[0]}</osm>'.encode(), "no roads for cars")])
def test_bad_files(db, import_osm, tmp_path, content, words):
    (tmp_path / "map.osm").write_bytes(content)
    before = everything(db)
    result = import_osm(db, tmp_path / "map.osm", check=False)
    assert result.returncode == 1 and words in result.stderr and everything(db) == before


def test_awkward_names_and_a_role_with_a_password(admin, connect, import_osm, crossing):
    db, password = connect(), "a b:c'\\d"
    db.execute(f"""CREATE SCHEMA "G I S"; CREATE EXTENSION postgis SCHEMA "G I S";
                   CREATE EXTENSION kdsp_postgis CASCADE;
                   CREATE ROLE "o'hara x" LOGIN PASSWORD $${password}$$;
                   GRANT USAGE ON SCHEMA "G I S" TO "o'hara x";
                   GRANT CREATE ON DATABASE {db.info.dbname} TO "o'hara x" """)
    rules = Path(admin.execute("SHOW hba_file").fetchone()[0])
    usual = rules.read_text()
    try:
        rules.write_text('local all "o\'hara x" scram-sha-256\n' + usual)
        admin.execute("SELECT pg_reload_conf(), pg_sleep(0.1)")
        for prefix in ("A-", "{%s}"):
            import_osm(db, "--schema", 'My "town"', "--prefix", prefix, "--keep-ways", crossing,
                       PGUSER="o'hara x", PGPASSWORD=password)
            assert db.execute(f'TABLE "My ""town"""."{prefix}roads"').rowcount == 7
    finally:
        rules.write_text(usual)
        admin.execute("SELECT pg_reload_conf()")
    assert "too long" in import_osm(db, "--prefix", "x" * 55, crossing, check=False).stderr


def test_heidelberg_has_the_known_bans(db, import_osm, data_dir):
    """The known pairs include turns the wrong way into a one-way street, which need no ban.
    Ids depend on the server's plans, so an edge is known by osm2pgrouting's cost for it."""
    import_osm(db, "--keep-ways", data_dir / "networks/heidelberg.osm.pbf")
    load_csv(db, "known", data_dir / "networks/heidelberg.csv.gz")
    load_csv(db, "turns", data_dir / "networks/heidelberg_turns.csv.gz", "path bigint[]")
    known = db.execute("""
        WITH arcs AS (SELECT id, source, target, cost FROM known WHERE cost >= 0
                      UNION SELECT id, target, source, cost FROM known WHERE reverse_cost >= 0)
        SELECT DISTINCT ON (path) a.cost, b.cost FROM turns JOIN arcs AS a ON a.id = path[1]
        JOIN arcs AS b ON b.id = path[2] AND b.source = a.target""").fetchall()
    ours = db.execute("""
        WITH edges (id) AS (SELECT * FROM ways)
        SELECT a.cost_s, b.cost_s FROM restrictions JOIN edges AS a ON a.id = path[1]
        JOIN edges AS b ON b.id = path[2]""").fetchall()
    assert len(known) == 467
    assert sum(sorted(ours), ()) == pytest.approx(sum(sorted(known), ()))
