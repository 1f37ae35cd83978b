"""Routes that cannot fail together: how soon they are proven, and what other ways give."""

import csv
import itertools
import statistics
import subprocess
import tempfile
from pathlib import Path
from typing import Sequence

from bench.backends import Run, timed, with_peak
from bench.networks import load_csv
from bench.report import at_least, at_most, median, percent, percentile, table
from bench.server import Bench, Pair, edges_sql

TRIPS = 200
ZONES = 200
UTM = 32632
CARS = "/usr/share/osm2pgrouting/mapconfig_for_cars.xml"


def with_lines(bench: Bench, city: str) -> str:
    """osm2pgrouting's import, whose ids the CSV network has, by length and both ways."""
    name = f"{city}_lines"
    if bench.has(name):
        return name
    info = bench.db.info
    bench.db.execute(f"DROP SCHEMA IF EXISTS {city} CASCADE; CREATE SCHEMA {city}")
    with tempfile.TemporaryDirectory() as folder:
        xml = str(Path(folder, "map.osm"))
        subprocess.run(["osmium", "cat", "-o", xml, bench.extract(city)], check=True)
        where = ["-d", info.dbname, "-U", info.user, "-h", info.host, "--schema", city]
        subprocess.run(["osm2pgrouting", "-f", xml, "-c", CARS, *where], check=True,
                       stdout=subprocess.DEVNULL)
    columns = {column.name for column in bench.db.execute(f"TABLE {city}.ways").description or []}
    id, line = ("gid", "the_geom") if "gid" in columns else ("id", "geom")
    bench.create(
        name,
        f"""SELECT {id} AS id, source, target, metres AS cost, metres AS reverse_cost, line AS geom
            FROM {city}.ways, ST_Transform({line}, {UTM}) line, ST_Length(line) metres""",
    )
    bench.db.execute(f"CREATE INDEX ON {name} USING gist (geom); CREATE INDEX ON {name} (id)")
    return name


def solve(bench: Bench, graph: str, pairs: Sequence[Pair], options: str = "") -> list[Run]:
    query = f"""
        SELECT bool_and(gap = 0), max(exposure)
        FROM kdsp_disjoint({graph}, {{0}}, {{1}}, time_limit => '1 s'{options})"""
    runs = bench.apart(f"disjoint{options}", {"": query}, pairs)[""]
    return [run for run in runs if run.rows[0][1] is not None]


def flood_zones(bench: Bench) -> str:
    lines = with_lines(bench, "milan")
    return bench.create(
        "flood_zones",
        f"""SELECT zone.id AS risk, {lines}.id AS edge
            FROM (SELECT * FROM {lines} ORDER BY hashint8extended(id, {bench.seed})
                  LIMIT {ZONES}) zone
            JOIN {lines} ON ST_DWithin(ST_StartPoint(zone.geom), {lines}.geom,
                                       200 + abs(hashint8(zone.id)) % 601)""",
    )


def proven(bench: Bench) -> str:
    rows: list[list[object]] = []

    def add(case: str, runs: list[Run], goal: int, speed: str = "") -> None:
        done = at_least(percent(bool(run.rows[0][0]) for run in runs), goal)
        exposure = statistics.fmean(run.rows[0][1] for run in runs)
        rows.append([case, len(runs), done, exposure, median(runs), percentile(runs, 90), speed])

    for network in ("xian", "new_york"):
        graph, dijkstra = bench.prepared(network).graph, median(bench.dijkstra(network))
        runs = solve(bench, graph, bench.pairs(network, TRIPS))
        add(network, runs, 100, at_least(dijkstra / median(runs), 15))
        runs = solve(bench, edges_sql(network), bench.pairs(network, TRIPS))
        add(f"{network}, from Edges SQL", runs, 100, at_least(dijkstra / median(runs), 5))

    milan, pairs = bench.prepared("milan", restricted=True).graph, bench.pairs("milan", TRIPS)
    add("milan with its turns", solve(bench, milan, pairs), 99)
    zones = f", risks_sql => 'TABLE {flood_zones(bench)}'"
    add("milan with flood zones", solve(bench, bench.prepared("milan").graph, pairs, zones), 90)
    add("milan with both", solve(bench, milan, pairs, zones), 90)

    load_csv(bench.db, "ducts", bench.networks / "coronet_risks.csv.gz", "risk text, edge bigint")
    every = list(itertools.combinations(bench.vertices("coronet"), 2))
    some = every[:: len(every) // bench.sample(len(every)) or 1]
    for k, goal in ((2, 100), (3, 95)):
        runs = solve(bench, bench.prepared("coronet").graph, some,
                     f", k => {k}, risks_sql => 'TABLE ducts'")
        add(f"coronet with its risks, k = {k}", runs, goal)
    header = ["Case", "Pairs", "Proven in 1 s, %", "Mean exposure", "Median ms", "p90 ms"]
    cases = table([*header, "Times faster than pgr_dijkstra"], rows)
    return f"{cases}\n\n{many_risks(bench)}"


def many_risks(bench: Bench) -> str:
    """Each risk has five edges, of which the graph knows few."""
    graph, rows = bench.prepared("milan").graph, []
    for count in (bench.sample(100_000), bench.sample(1_000_000)):
        risks = f"""SELECT n / 5 AS risk, abs(hashint4(n)) % {50 * count} AS edge
                    FROM generate_series(1, {count}) n"""
        call = f"SELECT FROM kdsp_disjoint({graph}, 1, 1, risks_sql => '{risks}')"
        run, peak = with_peak("milan", call)
        rows.append([f"{count:,}", run.ms, peak / count])
    return table(["Rows of risks", "Reading them, ms", "Peak bytes a row"], rows)


def ways_to_a_pair(lines: str, graph: str) -> dict[str, str]:
    """Each gives the edges of two routes, from {0} to {1} and {2} apart."""
    edges = f"SELECT id, source, target, cost FROM {lines}"
    return {
        "kdsp_disjoint": f"""
            SELECT edges FROM kdsp_disjoint({graph}, {{0}}, {{1}}, apart => {{2}})""",
        "pgr_edgeDisjointPaths, its two cheapest": f"""
            SELECT array_agg(edge) FROM pgr_edgeDisjointPaths('{edges}', {{0}}, {{1}}, false)
            JOIN {lines} ON id = edge GROUP BY path_id ORDER BY sum({lines}.cost) LIMIT 2""",
        "pgr_dijkstra, then round its buffer": f"""
            WITH first AS (SELECT array_agg(id) AS ids, ST_Union(geom) AS line
                           FROM pgr_dijkstra('{edges}', {{0}}, {{1}}, false)
                           JOIN {lines} ON id = edge),
            zones AS ({zones_of(lines)}),
            near AS (SELECT array_agg(DISTINCT id) AS ids
                     FROM first, zones, ST_Dump(ST_Difference(line, area)) AS part
                     JOIN {lines} AS other ON ST_DWithin(other.geom, part.geom, {{2}})
                     WHERE ST_DWithin(ST_Difference(other.geom, area), part.geom, {{2}}))
            SELECT ids FROM first UNION ALL
            SELECT array_agg(edge) FROM first, near, pgr_dijkstra(
                format('{edges} WHERE id <> ALL (%L)', first.ids || near.ids), {{0}}, {{1}}, false)
            WHERE edge >= 0 HAVING count(*) > 0""",
    }


def zones_of(lines: str) -> str:
    return f"""
        SELECT ST_Buffer(ST_Collect(CASE WHEN source IN ({{0}}, {{1}}) THEN ST_StartPoint(geom)
                                         ELSE ST_EndPoint(geom) END), 3 * {{2}} + 0.1, 64) AS area
        FROM {lines} WHERE source IN ({{0}}, {{1}}) OR target IN ({{0}}, {{1}})"""


def judge(bench: Bench, lines: str, trip: Sequence[object], run: Run) -> tuple[float, bool] | None:
    """By PostGIS: the total, and whether the two have a vertex in common or come too close."""
    if len(run.rows) < 2:
        return None
    one, other = (f"(SELECT * FROM {lines} WHERE id = ANY (ARRAY{row[0]}))" for row in run.rows)
    total, can_fail = bench.db.execute(
        f"""
        WITH zones AS ({zones_of(lines)}), routes AS (
            SELECT n, sum(cost) AS cost, ST_Collect(geom) AS line,
                   array_agg(source) || array_agg(target) AS vertices
            FROM (SELECT 1 AS n, * FROM {one} a UNION ALL SELECT 2, * FROM {other} b) steps
            GROUP BY n)
        SELECT a.cost + b.cost, array_remove(array_remove(a.vertices, {{0}}), {{1}}) && b.vertices
               OR ST_DWithin(ST_Difference(a.line, area), ST_Difference(b.line, area),
                             {{2}} - 0.001)
        FROM routes a, routes b, zones WHERE a.n < b.n""".format(*trip)
    ).fetchall()[0]
    return total, can_fail


def keeping_apart(bench: Bench) -> str:
    known = list(csv.DictReader((bench.networks.parent / "answers/apart.csv").open()))
    rows: list[list[object]] = []
    for city in ("heidelberg", "milan"):
        lines = with_lines(bench, city)
        graph, dijkstra = bench.warmed(bench.prepared(lines).graph), median(bench.dijkstra(lines))
        cases = [case for case in known if case["network"] == city]
        trips = [[case[name] for name in ("start_vid", "end_vid", "apart")] for case in cases]
        for name, query in ways_to_a_pair(lines, graph).items():
            runs = [timed(bench.db, query.format(*trip)) for trip in trips]
            verdicts = [judge(bench, lines, trip, run) for trip, run in zip(trips, runs)]
            cost = statistics.fmean(verdict[0] / float(case["total_cost"])
                                    for verdict, case in zip(verdicts, cases) if verdict)
            failing = sum(verdict is None or verdict[1] for verdict in verdicts)
            goals = (0, 1, 2) if name == "kdsp_disjoint" else (None,) * 3
            rows.append([city, name, len(trips), at_most(failing, goals[0]),
                         at_most(100 * cost, goals[1] and 100), median(runs),
                         at_most(median(runs) / dijkstra, goals[2])])
    header = ["City", "Way", "Trips", "Can fail together, or no pair", "Cost, % of the known"]
    return table([*header, "Median ms", "Over pgr_dijkstra"], rows)
