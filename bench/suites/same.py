"""Whether a prepared graph gives the answers of its Edges SQL.

A pair counts if either call finds a route and neither is stopped.
"""

import math
import random
from typing import Any

from bench.backends import on_two_cores
from bench.report import at_most, table
from bench.server import Bench, Pair, numbered, progress

SMALL = ["citta_studi", "surat", "chengdu", "bremen", "heidelberg", "malta_osm", "milan"]
LARGE = ["xian", "new_york", "florida"]
RESTRICTED = ["heidelberg", "malta_osm", "milan"]
ROUTES = "md5(string_agg(edges::text || costs::text, '' ORDER BY path_id))"
TOTAL = "sum(cost)"


def draw(bench: Bench, network: str, size: int, chance: random.Random) -> list[Pair]:
    """On a large network 25 pairs share a start, and with it most of a search from Edges SQL."""
    count = bench.sample(size)
    starts = [start for start, _ in bench.pairs(network, 40 if network in LARGE else 1000)]
    starts = chance.sample(starts, math.ceil(count / 25) if network in LARGE else count)
    return [(starts[n % len(starts)], chance.choice(bench.vertices(network))) for n in range(count)]


def compare(bench: Bench, network: str, calls: list[str], size: int, figure: str) -> list[object]:
    """The trips on which both forms finished with routes, or one had none, and how many differ."""
    restricted = network in RESTRICTED
    graph = bench.prepared(network, restricted).graph
    turns = f", restrictions_sql => 'TABLE {bench.turns(network)}'" if restricted else ""
    chance = random.Random(bench.seed)
    queries = []
    for call in calls:
        pairs = draw(bench, network, size // len(calls), chance)
        forms = [(sorted(pairs), f"'TABLE {network}'", turns), (pairs, graph, "")]
        for trips, edges, options in forms:
            queries.append(
                f"""
                SELECT source, target, bool_and(status = 'finished'), {figure}
                FROM {numbered(trips)}, {call.format(edges, options)} GROUP BY n, source, target"""
            )
    found = [{row[:2]: row[2:] for row in rows} for rows in on_two_cores(queries)]
    verdicts = []
    for loaded, prepared in zip(found[::2], found[1::2]):
        for pair in loaded.keys() | prepared.keys():
            a, b = loaded.get(pair), prepared.get(pair)
            if all(answer[0] for answer in (a, b) if answer):
                verdicts.append(a is not None and b is not None and agree(a[1], b[1]))
    return [len(verdicts), at_most(verdicts.count(False), 0)]


def agree(a: Any, b: Any) -> bool:
    return math.isclose(a, b, rel_tol=1e-9) if isinstance(a, float) else bool(a == b)


def alternatives(options: str) -> str:
    return f"kdsp_alternatives({{0}}, source, target{options}{{1}})"


def routes_as_from_edges_sql(bench: Bench) -> str:
    rows: list[list[object]] = []
    for network in progress(SMALL + LARGE, "networks"):
        # These options make it kdsp_routes, which takes no Restrictions SQL.
        cheapest_set = ", 3, 0.5, 'jaccard', 'Infinity', 0"
        single_via = [
            alternatives(f"{options}, time_limit => '2 s'")
            for options in [
                "",
                bench.closures(network, 100),
                f"{cheapest_set}, 'ssvp_greedy'",
                f"{cheapest_set}, 'ssvp_dml'",
            ]
        ]
        all_paths = [
            alternatives(f", 2, method => '{method}', time_limit => '50 ms'")
            for method in ("findkspd", "exact")
        ]
        rows.append(
            [
                network,
                bench.sample(250) * len(single_via),
                *compare(bench, network, single_via, 1000, ROUTES),
                *(compare(bench, network, all_paths, 100, TOTAL) if network in SMALL else ["", ""]),
            ]
        )
    header = ["Network", "Pairs", "Routes compared on", "Differ on"]
    return table([*header, "Totals compared on", "Differ on"], rows)
