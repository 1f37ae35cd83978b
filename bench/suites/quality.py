"""Whether the routes are ones that a traveller would want."""

from typing import NamedTuple, Sequence

from bench.backends import Rows, on_two_cores
from bench.checks import TIE, Roads, overlaps
from bench.report import at_least, at_most, average, percent, table
from bench.server import Bench, Pair, numbered, progress

# Counting routes is quick, and judging them is not.
TRIPS, JUDGED_TRIPS = 2000, 300
# Trips for pgr_KSP, and the share on which kdsp_alternatives should find three routes.
CITIES = {"heidelberg": (40, 64), "malta_osm": (15, 94), "milan": (15, 94)}
LOCAL_OPTIMALITY = 0.2

Routes = list[list[int]]


class Verdict(NamedTuple):
    has_fastest: bool
    has_detour: bool
    stretches: list[float]  # of all but the first route
    overlaps: list[float]


def roads_of(bench: Bench, network: str) -> Roads:
    columns = "id, source, target, cost, reverse_cost"
    return Roads(bench.db.execute(f"SELECT {columns} FROM {bench.load(network)}"))


def find_routes(calls: Sequence[str], pairs: Sequence[Pair]) -> list[list[Routes]]:
    """For each call, with {0} and {1} for the pair, the routes of each pair."""
    trips = numbered(pairs)
    queries = [
        f"SELECT n, edges FROM {trips}, {call.format('source', 'target')} ORDER BY path_id"
        for call in calls
    ]
    found: list[list[Routes]] = [[[] for _ in pairs] for _ in calls]
    for routes, rows in zip(found, on_two_cores(queries)):
        for n, edges in rows:
            routes[n].append(edges)
    return found


def ksp_routes(rows: Rows) -> Routes:
    routes: dict[int, list[int]] = {}
    for path_id, edge, _ in rows:
        if edge != -1:
            routes.setdefault(path_id, []).append(edge)
    return list(routes.values())


def judge(roads: Roads, pair: Pair, routes: Routes) -> Verdict:
    walks = [roads.walk(*pair, edges) for edges in routes]
    fastest = roads.shortest(*pair)
    stretches = sorted(sum(walk.costs) / fastest for walk in walks)
    return Verdict(
        stretches[0] <= 1 + TIE,
        any(roads.has_detour(walk, LOCAL_OPTIMALITY * fastest) for walk in walks),
        stretches[1:],
        overlaps([walk.arcs() for walk in walks]),
    )


def of_routes(bench: Bench) -> str:
    rows: list[list[object]] = []
    for network, (ksp_size, goal) in CITIES.items():
        graph, roads = bench.prepared(network).graph, roads_of(bench, network)
        pairs = bench.pairs(network, TRIPS)
        tools = ["kdsp_alternatives", "kdsp_routes"]
        found = dict(zip(tools, find_routes([f"{t}({graph}, {{0}}, {{1}})" for t in tools], pairs)))
        found["pgr_KSP"] = [ksp_routes(run.rows) for run in bench.ksp(network, ksp_size)]
        verdicts: dict[str, list[Verdict]] = {tool: [] for tool in found}
        for n, pair in enumerate(progress(bench.pairs(network, JUDGED_TRIPS), network)):
            for tool, trips in found.items():
                if n < len(trips) and trips[n]:
                    verdicts[tool].append(judge(roads, pair, trips[n]))
        for tool, judged in verdicts.items():
            if not judged:
                continue
            # pgr_KSP is not blamed for a call that was stopped.
            counts = [len(trip) for trip in found[tool] if trip or tool in tools]
            has_goals = tool == "kdsp_alternatives"
            stretches = [stretch for verdict in judged for stretch in verdict.stretches]
            rows.append(
                [
                    network,
                    tool,
                    len(counts),
                    percent(count >= 2 for count in counts),
                    at_least(percent(count == 3 for count in counts), goal if has_goals else None),
                    len(judged),
                    at_least(percent(v.has_fastest for v in judged), 100 if has_goals else None),
                    at_most(percent(v.has_detour for v in judged), 0 if has_goals else None),
                    average(stretches),
                    max(stretches, default=""),
                    average(overlap for verdict in judged for overlap in verdict.overlaps),
                ]
            )
    header = ["Network", "Tool", "Trips", "Two routes, %", "Three, %", "Judged trips"]
    shares = ["With the fastest, %", "With a needless detour, %"]
    return table([*header, *shares, "Mean stretch", "Worst stretch", "Overlap, %"], rows)
