"""kdsp-import-osm, as a user runs it."""

import bz2
import gzip
import lzma
import math
import os
import subprocess
import time
from pathlib import Path

import psycopg
import pytest

from bench.networks import load_csv
from osm_files import marked, node, place, relation, way, write_osm

NAME = "Rue d'<b>Été</b> \\N\t\"x\""
NODES = [*map(node, [12, 21, 22, 23, 32, 33, 52, 62, -11])]
# Way 4 leaves the file at node 42 and comes back. Way 3 has a node twice.
WAYS = [way(1, [12, 22], {"name": NAME, "maxspeed:forward": "36", "maxspeed:backward": "18"}),
        way(2, [22, 23], {"oneway": "yes", "tunnel": "yes", "maxspeed": "0"}),
        way(3, [21, 22, 22]), way(4, [22, 32, 42, 52, 62]), way(5, [23, 33, 32]),
        way(-6, [12, -11], {"access": "private"}), way(7, [21, 32], {"highway": "footway"})]
RELATIONS = [relation(8, "from:w1 via:n22 to:w2", {"restriction": "no_left_turn"}),
             relation(9, "from:w1 via:n22 to:w70", {"restriction": "no_right_turn"})]
WHOLE = f'<osm version="0.6">{"".join(NODES + WAYS)}</osm>'.encode()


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


def convert(source, target, *options):
    subprocess.run(["osmium", *(options or ["cat"]), "-o", target, source], check=True)
    return target


def as_o5m(nodes, ways):
    """Of ids, and of lists of ids. osmium cannot write this format."""
    def unsigned(number):
        if number < 128:
            return bytes([number])
        return bytes([number & 127 | 128]) + unsigned(number >> 7)

    def deltas(numbers):
        steps = [b - a for a, b in zip([0, *numbers], numbers)]
        return [unsigned(2 * step if step >= 0 else -2 * step - 1) for step in steps]

    def record(kind, data):
        return bytes([kind]) + unsigned(len(data)) + data

    lons, lats = ([round(place(id)[axis] * 1e7) for id in nodes] for axis in (0, 1))
    data = b"\xff\xe0\x04o5m2"
    for id, lon, lat in zip(deltas(nodes), deltas(lons), deltas(lats)):
        data += record(0x10, id + b"\0" + lon + lat)
    for id, refs in enumerate(ways, 1):
        listed = b"".join(deltas(refs))
        data += b"\xff" + record(0x11, deltas([id])[0] + b"\0" + unsigned(len(listed)) + listed
                                 + b"\0highway\0residential\0")
    return data + b"\xfe"


@pytest.fixture
def imported(module_town, import_osm):
    """The tables that a file gives."""
    def run(*arguments, **options):
        import_osm(module_town, "--replace", *arguments, **options)
        return [sorted(module_town.execute(f"TABLE {name}")) for name in ("roads", "restrictions")]

    return run


def test_every_format_and_order_gives_the_same(imported, crossing, tmp_path):
    text = crossing.read_text()
    (tmp_path / "gzip").write_bytes(gzip.compress(text.encode()))
    (tmp_path / "a $b.osm.bz2").write_bytes(bz2.compress(text.encode()))
    (tmp_path / "notepad.osm").write_text(text, encoding="utf-16")
    (tmp_path / "marked.osm").write_text(text, encoding="utf-8-sig")
    write_osm(tmp_path / "backwards.xml", *reversed(NODES + WAYS + RELATIONS))
    write_osm(tmp_path / "twice.osm", *(NODES + WAYS + RELATIONS) * 2)
    pbf = convert(crossing, tmp_path / "map.osm.pbf")
    for name in ("located.osm", "located.osm.pbf"):
        convert(crossing, tmp_path / name, "add-locations-to-ways", "--ignore-missing-nodes")
    expected = imported(crossing)
    assert all(expected)
    for file in tmp_path.iterdir():
        assert imported(file) == expected, file
    for file in (crossing, pbf):
        for name in ("-", "/dev/stdin"):
            with subprocess.Popen(["cat", file], stdout=subprocess.PIPE) as cat:
                assert imported(name, stdin=cat.stdout) == expected


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_o5m(imported, import_osm, module_town, tmp_path, pack):
    nodes, ways = [12, 22, 23, 32], [[12, 22, 32], [22, 23]]
    xml = write_osm(tmp_path / "map.osm", *map(node, nodes), way(1, ways[0]), way(2, ways[1]))
    (tmp_path / "map.o5m").write_bytes(pack(as_o5m(nodes, ways)))
    assert imported(tmp_path / "map.o5m") == imported(xml) and len(imported(xml)[0]) == 3
    (tmp_path / "map.o5m").write_bytes(pack(as_o5m(nodes, ways)[:-1]))
    result = import_osm(module_town, "--replace", tmp_path / "map.o5m", check=False)
    assert "cut short" in result.stderr


def test_only_the_last_version_counts(imported, tmp_path):
    def version(number, xml, more=""):
        return marked(xml, f'version="{number}" {more}')

    kept = [*map(node, [12, 22, 23, 32]), way(1, [12, 22]), way(2, [22, 23])]
    old = [version(1, way(3, [22, 32])), version(1, way(4, [23, 32])), version(1, RELATIONS[0]),
           version(1, way(5, [12, 23])), version(1, node(22, {"barrier": "bollard"}))]
    new = [version(2, '<way id="3"/>', 'visible="false"'), version(2, node(22)),
           version(2, way(4, [23, 32], {"highway": "footway"})),
           version(1, RELATIONS[0], 'action="delete"'), version(2, way(5, [12, 32]))]
    expected = imported(write_osm(tmp_path / "last.osm", *kept, way(5, [12, 32])))
    assert imported(write_osm(tmp_path / "history.osm", *kept, *old, *new)) == expected
    assert imported(write_osm(tmp_path / "history.osm", *new[:3], new[4], *kept, *old, new[3])
                    ) == expected


def test_overpass(imported, import_osm, module_town, tmp_path):
    def with_geometry(id, refs):
        points = "".join('<nd ref="{}" lon="{}" lat="{}"/>'.format(n, *place(n)) for n in refs)
        return way(id, []).replace(">", f'><bounds/><center lat="0" lon="0"/>{points}', 1)

    member = '<member type="way" ref="1" role="from"><nd lat="0" lon="0"/></member>'
    ban = RELATIONS[0].replace('<member type="way" ref="1" role="from"/>', member)
    objects = ["<note>Data</note>", with_geometry(1, [12, 22]), with_geometry(2, [22, 23]), ban]
    plain = write_osm(tmp_path / "plain.osm", *NODES, way(1, [12, 22]), way(2, [22, 23]), ban)
    assert imported(write_osm(tmp_path / "geom.osm", *objects)) == imported(plain)
    remark = '<remark> runtime error: Query timed out in "print" at line 3. </remark>'
    file = write_osm(tmp_path / "late.osm", *objects, remark)
    assert "timed out" in import_osm(module_town, "--replace", file, check=False).stderr


@pytest.mark.parametrize("encoding, shown", [("UTF8", "Été 東 😀"), ("LATIN1", "Été ? ?")])
def test_no_name_stops_it(admin, import_osm, tmp_path, encoding, shown):
    names = ["\\.", "Été 東 😀", "x" * 5000, "a\1b", "'); DROP TABLE roads; --"]
    file = write_osm(tmp_path / "map.osm", *NODES,
                     *(way(id, [12, 22], {"name": name}) for id, name in enumerate(names)))
    admin.execute(f"CREATE DATABASE encoded ENCODING {encoding} TEMPLATE template0")
    try:
        with psycopg.connect(dbname="encoded", client_encoding="UTF8") as db:
            import_osm(db, file)
            assert [name for name, in db.execute("SELECT name FROM roads ORDER BY osm_id")] == [
                names[0], shown, names[2], "a b", names[4]]
    finally:
        admin.execute("DROP DATABASE encoded")


def test_a_service_names_the_database(town, crossing, tmp_path):
    (tmp_path / "services").write_text(f"[maps]\ndbname={town.info.dbname}\n")
    subprocess.run(["kdsp-import-osm", "--prefix", "my_", crossing], check=True, env={
        **os.environ, "PGSERVICEFILE": str(tmp_path / "services"), "PGSERVICE": "maps"})
    assert town.execute("TABLE my_roads").rowcount == 7


def test_a_terminal_gets_a_bar(town, import_osm, crossing):
    ours, theirs = os.openpty()
    subprocess.run(["kdsp-import-osm", "--replace", crossing], check=True, stderr=theirs,
                   env={**os.environ, "PGDATABASE": town.info.dbname})
    assert b"] 100%" in os.read(ours, 65536)
    os.close(ours)
    os.close(theirs)
    assert "%" not in import_osm(town, "--replace", crossing).stderr


def test_the_tables_of_osm2pgrouting_join_the_roads(town, import_osm, crossing):
    import_osm(town, "--replace", "--keep-ways", crossing)
    assert town.execute("""
        SELECT roads.osm_id, s.osm_id, t.osm_id, tag_value, one_way, round(reverse_cost_s)
        FROM roads JOIN ways ON gid = roads.id AND the_geom = geom
                                AND (ways.source, ways.target) = (roads.source, roads.target)
        JOIN ways_vertices_pgr s ON s.id = roads.source AND s.the_geom = ST_StartPoint(geom)
        JOIN ways_vertices_pgr t ON t.id = roads.target AND t.osm_id = target_osm
        JOIN configuration USING (tag_id)
        WHERE roads.osm_id IN (1, 2) ORDER BY 1""").fetchall() == [
        (1, 12, 22, "residential", 0, 22), (2, 22, 23, "residential", 1, -8)]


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
    (WHOLE.replace(b'node id="12"', b'node id="x"'), "id is not a whole number: 'x' in line 1"),
    (WHOLE.replace(b'lon="0.001"', b'lon="7,4"'), "cannot be read"),
    (f'<osm version="0.6">{WAYS[0]}</osm>'.encode(), "no roads for cars"),
    (b"PK\3\4", "zip"), (lzma.compress(WHOLE), "xz"), (b"<osmChange/>", "changes"),
    (WHOLE.replace(b"</osm>", b"<error>Too many</error></osm>"), "Too many"),
    (WHOLE[:-3], "cut short"), (gzip.compress(WHOLE, mtime=0)[:-20], "cut short"),
    (bz2.compress(WHOLE)[:-9], "cut short")], ids=lambda value: repr(value[:12]))
def test_bad_files(db, import_osm, tmp_path, content, words):
    (tmp_path / "map.osm").write_bytes(content)
    before = everything(db)
    result = import_osm(db, tmp_path / "map.osm", check=False)
    assert result.returncode == 1 and words in result.stderr and everything(db) == before


def test_a_pbf_file_that_is_cut_short(db, import_osm, crossing, tmp_path):
    file = convert(crossing, tmp_path / "map.osm.pbf")
    whole = file.read_bytes()
    for end in (-20, whole.rindex(b"OSMData") - 4):
        file.write_bytes(whole[:end])
        assert "cut short" in import_osm(db, file, check=False).stderr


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
    They are of osm2pgrouting's edges, which footways cut too, so not all have our costs."""
    import_osm(db, "--keep-ways", data_dir / "networks/heidelberg.osm.pbf")
    load_csv(db, "known", data_dir / "networks/heidelberg.csv.gz")
    load_csv(db, "turns", data_dir / "networks/heidelberg_turns.csv.gz", "path bigint[]")
    known = db.execute("""
        WITH arcs AS (SELECT id, source, target, cost FROM known WHERE cost >= 0
                      UNION SELECT id, target, source, cost FROM known WHERE reverse_cost >= 0)
        SELECT DISTINCT ON (path) a.cost, b.cost FROM turns JOIN arcs AS a ON a.id = path[1]
        JOIN arcs AS b ON b.id = path[2] AND b.source = a.target""").fetchall()
    ours = db.execute("""SELECT a.cost_s, b.cost_s FROM restrictions
                         JOIN ways AS a ON a.gid = path[1] JOIN ways AS b ON b.gid = path[2]
                      """).fetchall()
    assert len(known) == len(ours) == 467
    alike = [pair for pair in ours if any(math.dist(pair, other) < 1e-4 for other in known)]
    assert len(alike) > 200
