#!/usr/bin/python3
"""Loads the roads and turn restrictions of an OpenStreetMap file, for cars, into the database
that PGHOST, PGDATABASE and the like name. Makes the tables roads, restrictions and road_graph.
"""
# osmium reads the file, osm2pgrouting cuts its ways into edges, and this program restates the
# restriction relations in those edges. It is installed as one file, kdsp-import-osm.

import argparse
import os
import re
import shutil
import signal
import subprocess
import sys
import tempfile
import time
import uuid
from array import array
from collections import defaultdict
from contextlib import contextmanager
from itertools import groupby
from pathlib import Path
from typing import Any, Iterator, NamedTuple

try:
    import osmium
    import psycopg
    from psycopg.sql import SQL, Identifier
except ImportError as missing:
    sys.exit(f"{missing}. On Debian and Ubuntu: apt install python3-pyosmium python3-psycopg")

Connection = psycopg.Connection[Any]
Tags = dict[str, str]
STARTED = time.monotonic()


class Failure(Exception):
    """Ends the import, with a message for the user."""


def progress(message: str) -> None:
    print(f"[{time.monotonic() - STARTED:5.1f} s] {message}", file=sys.stderr, flush=True)


# What a way's tags mean to a car

# The roads of osm2pgrouting's car profile, and km/h where no limit is mapped. The profile's own
# speeds, such as 90 on an unclassified road, would send routes down a city's back streets.
SPEEDS = {"motorway": 110, "motorway_link": 60, "motorway_junction": 60, "trunk": 80,
          "trunk_link": 50, "primary": 50, "primary_link": 40, "secondary": 50,
          "secondary_link": 40, "tertiary": 40, "tertiary_link": 30, "unclassified": 30,
          "residential": 30, "road": 30, "service": 15, "living_street": 10}
CAR = ("motorcar", "motor_vehicle", "vehicle")  # the most specific first
NO_ACCESS = {"no", "private", "agricultural", "forestry", "emergency", "psv", "bus"}
ROAD_KEYS = {"highway", "name", "ref", "oneway", "junction", "tunnel", "maxspeed",
             "maxspeed:forward", "maxspeed:backward", "access", *CAR}


def values(tag: str) -> set[str]:
    return {value.strip() for value in tag.split(";")}


def is_open(tags: Tags) -> bool:
    access = next((tags[key] for key in (*CAR, "access") if key in tags), "yes")
    # Which way a reversible road runs depends on the hour.
    return not values(access) <= NO_ACCESS and tags.get("oneway") != "reversible"


def directions(tags: Tags) -> tuple[bool, bool]:
    """Whether traffic flows along the way, and against it."""
    implied = tags["highway"] == "motorway" or tags.get("junction") in ("roundabout", "circular")
    oneway = tags.get("oneway", "yes" if implied else "no")
    return oneway not in ("-1", "reverse"), oneway not in ("yes", "true", "1")


def metres_per_second(tags: Tags, direction: str) -> float:
    limit = re.fullmatch(r"([1-9][0-9]{0,2}(?:\.[0-9]+)?) *(mph|km/h)?",
                         tags.get(f"maxspeed:{direction}", tags.get("maxspeed", "")).strip())
    if not limit:
        return SPEEDS[tags["highway"]] / 3.6
    return float(limit[1]) * (1.609344 if limit[2] == "mph" else 1) / 3.6


def can_snap(tags: Tags) -> bool:
    return (not tags["highway"].startswith("motorway")
            and tags.get("tunnel", "no") in ("no", "building_passage"))


# Reading the file

class Way(NamedTuple):
    nodes: list[int]
    tags: Tags


class Relation(NamedTuple):
    members: list[tuple[str, str, int]]  # role, type (n, w or r) and id
    tags: Tags


class Extract:
    """The highways and restriction relations of a file, whose objects may come in any order."""

    def __init__(self, file: Path) -> None:
        self.ways: dict[int, Way] = {}
        self.relations: dict[int, Relation] = {}
        self.places: dict[int, tuple[float, float]] = {}
        self.exits: set[int] = set()
        self.way_ids = array("q")
        osmium.make_simple_handler(way=self.keep_way,
                                   relation=self.keep_relation).apply_file(str(file))
        needed = {node for way in self.ways.values() for node in way.nodes}

        def keep_place(node: Any) -> None:
            if node.id in needed and node.location.valid():
                self.places[node.id] = node.location.lon, node.location.lat
                if node.tags.get("highway") == "motorway_junction":
                    self.exits.add(node.id)

        osmium.make_simple_handler(node=keep_place).apply_file(str(file))
        self.roads = {id: way.tags for id, way in self.ways.items()
                      if way.tags["highway"] in SPEEDS
                      and any(len(set(piece)) > 1 for piece in self.pieces(way))}
        self.clipped_ways = {id for relation in self.relations.values()
                             for _, type, id in relation.members if type == "w"}
        self.clipped_ways.difference_update(self.way_ids)
        self.cut_ways = {id for id, way in self.ways.items()
                         if not all(node in self.places for node in way.nodes)}

    def keep_way(self, way: Any) -> None:
        self.way_ids.append(way.id)
        if way.visible and "highway" in way.tags:
            self.ways[way.id] = Way([node.ref for node in way.nodes],
                                    {key: value for key, value in way.tags if key in ROAD_KEYS})

    def keep_relation(self, relation: Any) -> None:
        if relation.visible and relation.tags.get("type", "").split(":")[0] == "restriction":
            members = [(member.role, member.type, member.ref) for member in relation.members]
            self.relations[relation.id] = Relation(members, dict(iter(relation.tags)))

    def pieces(self, way: Way) -> list[list[int]]:
        """The stretches of a way whose nodes are all in the file."""
        return [list(run) for known, run in groupby(way.nodes, self.places.__contains__) if known]

    def write_xml(self, file: Path) -> None:
        """Writes what osm2pgrouting reads safely. Given a missing node or ids out of order, it
        takes another node without a word, and a control character or backslash breaks its COPY.
        Footways and exits stay, so that edges end at them as in its own imports."""
        writer = osmium.SimpleWriter(str(file))
        for id, place in sorted(self.places.items()):
            tags = {"highway": "motorway_junction"} if id in self.exits else {}
            writer.add_node(osmium.osm.mutable.Node(id=id, location=place, tags=tags))
        for id, way in sorted(self.ways.items()):
            tags = {key: re.sub(r"[\x00-\x1f\\]", " ", value) for key, value in way.tags.items()}
            for nodes in self.pieces(way):
                writer.add_way(osmium.osm.mutable.Way(id=id, nodes=nodes, tags=tags))
        writer.close()


def read_extract(file: Path, folder: Path) -> Extract:
    """osmium goes by a file's name, so it gets a link that is named after the content."""
    with file.open("rb") as stream:
        head = stream.read(16)
    link = folder / ("input.osm.gz" if head.startswith(b"\x1f\x8b") else
                     "input.osm.bz2" if head.startswith(b"BZh") else
                     "input.osm.pbf" if b"OSMHeader" in head else "input.osm")
    link.symlink_to(file.resolve())
    try:
        extract = Extract(link)
    except (RuntimeError, ValueError, IndexError, osmium.InvalidLocationError) as error:
        raise Failure(f"{file}: cannot be read as OpenStreetMap XML or PBF: {error}") from error
    if not extract.roads:
        raise Failure(f"{file}: has no roads for cars, or lacks their nodes")
    return extract


# From relations to banned paths

MAX_PATH = 64  # edges: the most that Restrictions SQL takes
KIND = re.compile(r"(no|only)_(left_turn|right_turn|u_turn|straight_on)|no_entry|no_exit")
TIME_KEYS = {"day_on", "day_off", "hour_on", "hour_off", "date_on", "date_off", "time"}


class Skip(Exception):
    """Why a relation bans nothing."""


class Arc(NamedTuple):
    """An edge in a direction in which traffic flows, between two OSM nodes."""
    edge: int
    way: int
    tail: int
    head: int


Walk = tuple[Arc, ...]


def kind_for_cars(tags: Tags) -> str:
    keys = [*(f"restriction:{vehicle}" for vehicle in CAR), "restriction"]
    key = next((key for key in keys if key in tags), None)
    if (tags["type"] not in keys or tags.get(key or "") == "none"
            or key != "restriction:motorcar" and values(tags.get("except", "")) & set(CAR)):
        raise Skip("not for cars")
    if key is None:
        if any(f"{key}:conditional" in tags for key in keys):
            raise Skip("conditional")
        raise Skip("not for cars" if any(key.startswith("restriction:") for key in tags)
                   else "malformed")
    if TIME_KEYS & set(tags) or tags[key].endswith("_on_red"):
        raise Skip("conditional")
    if not KIND.fullmatch(tags[key]):
        raise Skip("malformed")
    return tags[key]


class Turns:
    """Finds the edges that relations speak of."""

    def __init__(self, extract: Extract, edges: list[Arc]) -> None:
        self.extract = extract
        self.leaving: dict[int, list[Arc]] = defaultdict(list)
        self.along: dict[int, list[Arc]] = defaultdict(list)
        for edge in edges:
            both = edge, edge._replace(tail=edge.head, head=edge.tail)
            for arc in {arc for arc, flows in zip(both, directions(extract.roads[edge.way]))
                        if flows}:
                self.leaving[arc.tail].append(arc)
                self.along[arc.way].append(arc)

    def extend(self, walk: Walk, via_ways: set[int]) -> Iterator[Walk]:
        """Every way on that uses all the via ways, in whatever order they were listed."""
        pending = [walk]
        for _ in range(100 * MAX_PATH):  # a relation that needs more tries is a maze, not a turn
            if not pending:
                return
            walk = pending.pop()
            if via_ways == {arc.way for arc in walk[1:]}:
                yield walk
            seen = {arc.head for arc in walk}
            pending += [(*walk, arc) for arc in self.leaving[walk[-1].head]
                        if arc.way in via_ways and arc.head not in seen]
        raise Skip("malformed")

    def walks(self, relation: Relation, kind: str) -> list[Walk]:
        """The relation's one walk from, via and to, or several for no_entry and no_exit."""
        def members(role: str, type: str) -> set[int]:
            return {id for *member, id in relation.members if member == [role, type]}

        starts, ends = members("from", "w"), members("to", "w")
        via_nodes, via_ways = members("via", "n"), members("via", "w")
        ways = starts | via_ways | ends
        if ways & self.extract.clipped_ways:
            raise Skip("clipped")
        if (not starts or not ends or len(via_nodes) + bool(via_ways) != 1
                or len(starts) > 1 and kind != "no_entry" or len(ends) > 1 and kind != "no_exit"):
            raise Skip("malformed")
        walks, is_ambiguous = [], False
        for start, end in ((start, end) for start in starts for end in ends):
            found = [(*walk, last) for first in self.along[start]
                     if via_ways or first.head in via_nodes
                     for walk in self.extend((first,), via_ways)
                     for last in self.leaving[walk[-1].head] if last.way == end]
            if start == end and kind.endswith("u_turn") and via_nodes:
                found = [walk for walk in found if walk[0].edge == walk[1].edge]
            # Two mean that a two-way road runs on through the via, so the side is unknown.
            is_ambiguous |= len(found) > 1
            walks += found
        if not walks and ways & self.extract.cut_ways:
            raise Skip("clipped")
        if not walks and not all(way in self.extract.roads for way in ways):
            raise Skip("not on roads for cars")
        if not walks and all(via_nodes & set(self.extract.ways[way].nodes) for way in ways):
            raise Skip("against a one-way street")
        if not walks or is_ambiguous:
            raise Skip("malformed")
        if max(map(len, walks)) > MAX_PATH:
            raise Skip("too long")
        return walks

    def bans(self) -> tuple[dict[tuple[int, ...], tuple[int, str]], dict[str, list[int]]]:
        """Each banned path with its first relation and kind, and skipped relations by reason."""
        banned: list[tuple[int, str, Walk]] = []
        required: list[tuple[int, str, Walk]] = []
        skipped = defaultdict(list)
        for id, relation in sorted(self.extract.relations.items()):
            try:
                kind = kind_for_cars(relation.tags)
                (required if kind.startswith("only_") else banned).extend(
                    (id, kind, walk) for walk in self.walks(relation, kind))
            except Skip as reason:
                skipped[str(reason)].append(id)
        # only_* bans each way of leaving its walk, but for one that another only_* prescribes.
        allowed = {walk[:size + 1] for *_, walk in required for size in range(1, len(walk))}
        banned += [(id, kind, turn) for id, kind, walk in required for size in range(1, len(walk))
                   for arc in self.leaving[walk[size - 1].head]
                   if (turn := (*walk[:size], arc)) not in allowed]
        # No legal route turns straight back, so that needs no ban.
        return {tuple(arc.edge for arc in walk): (id, kind)
                for id, kind, walk in sorted(banned, reverse=True)
                if walk[-1].edge != walk[-2].edge}, skipped


# The database

TABLES = ("roads", "restrictions", "road_graph")
OSM2PGROUTING_TABLES = ("ways", "ways_vertices_pgr", "configuration")


@contextmanager
def scratch_schema(db: Connection) -> Iterator[str]:
    """osm2pgrouting commits as it goes, so it works in a schema that is dropped at the end."""
    name = f"kdsp_import_{uuid.uuid4().hex[:12]}"
    db.execute(f"CREATE SCHEMA {name}")
    try:
        yield name
    finally:
        db.execute(f"DROP SCHEMA {name} CASCADE")


def run_osm2pgrouting(db: Connection, xml: Path, scratch: str) -> None:
    def quoted(value: object) -> str:  # it pastes its options into a connection string
        return "'" + re.sub(r"(['\\])", r"\\\1", str(value)) + "'"

    program = shutil.which("osm2pgrouting")
    if not program:
        raise Failure("osm2pgrouting is not on the PATH: apt install osm2pgrouting")
    cars = "share/osm2pgrouting/mapconfig_for_cars.xml"
    profile = Path(program).resolve().parents[1] / cars
    search_path = db.execute("SHOW search_path").fetchall()[0][0]
    environment = {**os.environ, "PGCLIENTENCODING": "UTF8", "PGOPTIONS": (
        os.environ.get("PGOPTIONS", "") + " -c search_path="
        + re.sub(r"([\s\\])", r"\\\1", f"{scratch},{search_path}"))}
    if db.info.password:  # in a file of our private folder, since anyone can see a command line
        passfile = xml.with_name("pgpass")
        passfile.touch(0o600)
        passfile.write_text("*:*:*:*:" + re.sub(r"([:\\])", r"\\\1", db.info.password))
        environment["PGPASSFILE"] = str(passfile)
    result = subprocess.run(
        [program, "--file", xml.name, "--conf", profile if profile.exists() else f"/usr/{cars}",
         "--schema", scratch, "--dbname", quoted(db.info.dbname), "--host", quoted(db.info.host),
         "--port", str(db.info.port), "--username", quoted(db.info.user), "--password", "''"],
        cwd=xml.parent, env=environment, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT, errors="replace")
    # It goes on, and exits with 0, after losing a batch of ways.
    if result.returncode != 0 or "While processing FROM" in result.stdout:
        lines = result.stdout.strip().splitlines()
        errors = [line for line in lines if "ERROR" in line]
        raise Failure("\n".join(["osm2pgrouting failed:", *(errors[:3] or lines[-3:])]))


def create_roads(db: Connection, table: Identifier, extract: Extract, scratch: str) -> list[Arc]:
    db.execute(f"""CREATE UNLOGGED TABLE {scratch}.tags (osm_id bigint, forward float8,
                       backward float8, name text, highway text, can_snap boolean)""")
    with db.cursor().copy(f"COPY {scratch}.tags FROM STDIN") as copy:
        for id, tags in extract.roads.items():
            speeds = [metres_per_second(tags, direction) if flows and is_open(tags) else None
                      for direction, flows in zip(("forward", "backward"), directions(tags))]
            copy.write_row([id, *speeds, tags.get("name", tags.get("ref")), tags["highway"],
                            can_snap(tags)])
    columns = {column.name for column in db.execute(f"TABLE {scratch}.ways LIMIT 0").description
               or []}
    edge, geom = ("gid", "the_geom") if "gid" in columns else ("id", "geom")  # version 2, or 3
    db.execute(SQL(f"""
        CREATE TABLE {{0}} AS
        SELECT {edge} AS id, source, target, coalesce(metres / forward, -1) AS cost,
               coalesce(metres / backward, -1) AS reverse_cost, metres AS length_m,
               tags.name, highway, can_snap, osm_id, {geom} AS geom
        FROM {scratch}.ways JOIN {scratch}.tags USING (osm_id),
             ST_Length({geom}::geography) AS metres
        WHERE metres > 0 OR source <> target  -- a node mapped twice is no place to turn round
        ORDER BY 1;
        ALTER TABLE {{0}} ADD PRIMARY KEY (id);
        CREATE INDEX ON {{0}} USING gist (geom);
        COMMENT ON TABLE {{0}} IS 'Costs in seconds by car. (c) OpenStreetMap contributors, ODbL';
        ANALYZE {{0}}""").format(table))
    return [Arc(*row) for row in db.execute(SQL(f"""
        SELECT {edge}, osm_id, source_osm, target_osm FROM {scratch}.ways
        WHERE {edge} IN (SELECT id FROM {{}})""").format(table))]


def create_restrictions(db: Connection, table: Identifier, turns: Turns) -> str:
    """Returns a report."""
    bans, skipped = turns.bans()
    db.execute(SQL("""CREATE TABLE {} (id bigint GENERATED BY DEFAULT AS IDENTITY PRIMARY KEY,
                          path bigint[] NOT NULL, cost float8, osm_id bigint, kind text)
                   """).format(table))
    with db.cursor().copy(SQL("COPY {} (path, osm_id, kind) FROM STDIN").format(table)) as copy:
        for path, origin in sorted(bans.items()):
            copy.write_row([list(path), *origin])
    relations = len(turns.extract.relations)
    return "\n".join([
        f"{len(bans):,} banned paths, from {relations - sum(map(len, skipped.values())):,} "
        f"of {relations:,} relations",
        *(f"  skipped {len(ids):,} {reason}: relation {', '.join(map(str, ids[:5]))}"
          + ", ..." * (len(ids) > 5) for reason, ids in sorted(skipped.items()))])


def choose_names(db: Connection, options: argparse.Namespace) -> tuple[str, dict[str, str]]:
    """The schema and each table's name in it, once it is known that they may be used."""
    schema = options.schema or db.execute("SELECT current_schema").fetchall()[0][0]
    if not schema:
        raise Failure("search_path names no schema that exists. Choose one with --schema.")
    names = {table: options.prefix + table
             for table in TABLES + OSM2PGROUTING_TABLES * options.keep_ways}
    for name in (schema, *names.values()):
        if db.execute("SELECT %s::text::name::text <> %s", [name, name]).fetchall()[0][0]:
            raise Failure(f"{name} is too long for a name in PostgreSQL")
    taken = [name for name, in db.execute(
        """SELECT relname FROM pg_class JOIN pg_namespace AS n ON n.oid = relnamespace
           WHERE nspname = %s AND relname = ANY (%s) ORDER BY 1""", [schema, list(names.values())])]
    if taken and not options.replace:
        raise Failure(f"Schema {schema} already has {', '.join(taken)}. "
                      "Use --replace, or another --schema or --prefix.")
    return schema, names


def import_file(db: Connection, options: argparse.Namespace, folder: Path) -> None:
    schema, names = choose_names(db, options)
    tables = {table: Identifier(schema, name) for table, name in names.items()}
    progress(f"Reading {options.file}")
    extract = read_extract(options.file, folder)
    db.execute("CREATE EXTENSION IF NOT EXISTS kdsp_postgis CASCADE")
    db.execute("""SELECT set_config('search_path',
                                    string_agg(extnamespace::regnamespace::text, ','), false)
                  FROM pg_extension WHERE extname IN ('kdsp', 'postgis')""")
    if not db.execute("SELECT FROM pg_proc WHERE proname = 'kdsp_prepare'").rowcount:
        raise Failure("This database has an older kdsp. Run ALTER EXTENSION kdsp UPDATE and "
                      "ALTER EXTENSION kdsp_postgis UPDATE.")
    with scratch_schema(db) as scratch:
        progress(f"Cutting {len(extract.roads):,} ways into edges with osm2pgrouting")
        extract.write_xml(folder / "highways.osm")
        run_osm2pgrouting(db, folder / "highways.osm", scratch)
        with db.transaction():
            if not db.execute("SELECT FROM pg_namespace WHERE nspname = %s", [schema]).rowcount:
                db.execute(SQL("CREATE SCHEMA {}").format(Identifier(schema)))
            if options.replace:
                db.execute(SQL("DROP TABLE IF EXISTS {}").format(SQL(", ").join(tables.values())))
            for table in OSM2PGROUTING_TABLES * options.keep_ways:
                db.execute(SQL("""CREATE TABLE {0} (LIKE {1} INCLUDING INDEXES);
                                  INSERT INTO {0} TABLE {1}; ANALYZE {0}
                               """).format(tables[table], Identifier(scratch, table)))
            progress("Working out travel times and restrictions")
            edges = create_roads(db, tables["roads"], extract, scratch)
            report = create_restrictions(db, tables["restrictions"], Turns(extract, edges))
            progress("Preparing the graph")
            db.execute(SQL("CREATE TABLE {} AS SELECT kdsp_prepare({}, {}) AS graph").format(
                tables["road_graph"], *(f"SELECT * FROM {tables[source].as_string(db)}"
                                        for source in ("roads", "restrictions"))))
    progress("Done")
    print(f"{schema}.{names['roads']}: {len(edges):,} edges, from {len(extract.roads):,} ways")
    if cut := len(extract.cut_ways & extract.roads.keys()):
        print(f"  {cut:,} of the ways stop where the file lacks their nodes")
    print(f"{schema}.{names['restrictions']}: {report}")
    print(f"{schema}.{names['road_graph']}: the two as a prepared graph, by travel time")


def main() -> None:
    parser = argparse.ArgumentParser(prog="kdsp-import-osm", description=__doc__)
    parser.add_argument("file", type=Path, metavar="FILE",
                        help="an .osm, .osm.gz, .osm.bz2 or .osm.pbf file")
    parser.add_argument("--schema", help="where the tables go; made if it is missing")
    parser.add_argument("--prefix", default="", help="put before each table's name")
    parser.add_argument("--replace", action="store_true", help="replace tables that exist")
    parser.add_argument("--keep-ways", action="store_true",
                        help=f"keep osm2pgrouting's tables too: {', '.join(OSM2PGROUTING_TABLES)}")
    options = parser.parse_args()
    for ending in (signal.SIGTERM, signal.SIGHUP):
        signal.signal(ending, signal.default_int_handler)
    try:
        with psycopg.connect(autocommit=True, client_encoding="UTF8") as db, \
                tempfile.TemporaryDirectory() as folder:
            import_file(db, options, Path(folder))
    except (Failure, OSError, psycopg.Error) as error:
        sys.exit(str(error))
    except KeyboardInterrupt:
        sys.exit("Interrupted.")


if __name__ == "__main__":
    main()
