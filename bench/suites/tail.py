"""The slowest trips of the single-via methods: those with fewer than k routes, above all.

A bridge is an edge that every route between its ends uses. The cities have one-way streets, which
leave many trips of a few edges with fewer than k routes.
"""

from bench.report import at_most, table
from bench.server import Bench, Pair

# Cities with one-way streets, each with trips that blocks alone do not end.
CITIES = {
    "heidelberg": [(9623, 8711), (12626, 12628), (14379, 16262), (89, 1960)],
    "milan": [(44780, 12463), (47938, 44786)],
    "bremen": [(6761, 6763)],
}


def two_way_trips(bench: Bench, network: str) -> dict[str, list[Pair]]:
    graph = bench.stored(network)
    ways = f"""
        WITH ways AS (SELECT source, target FROM {network}
                      UNION ALL SELECT target, source FROM {network}),
             degrees AS (SELECT source AS vertex, count(*) AS degree FROM ways GROUP BY 1),
             bridges AS (
                 SELECT source, target
                 FROM (SELECT e.* FROM {network} e, degrees a, degrees b
                       WHERE (a.vertex, b.vertex) = (source, target)
                         AND a.degree > 2 AND b.degree > 2
                       ORDER BY hashint8(id), id LIMIT 1500) e
                 WHERE (SELECT count(*) = 1
                        FROM kdsp_routes({graph}, source, target, 2, 0, method => 'exact')))"""
    return {
        "random": bench.pairs(network, 200),
        "neighbours": bench.pick(f"SELECT source, target FROM {network}", 200),
        "cul-de-sac": bench.pick(
            f"""{ways} SELECT source, target FROM ways, degrees
                                     WHERE vertex = source AND degree = 1""",
            200,
        ),
        "across a bridge": bench.pick(
            f"""
            {ways} SELECT a.target, b.target FROM bridges e, ways a, ways b
            WHERE (a.source, b.source) = (e.source, e.target)""",
            200,
        ),
    }


def tail(bench: Bench) -> str:
    trips = {network: two_way_trips(bench, network) for network in ["xian", "new_york"]}
    for city, hard in CITIES.items():
        trips[city] = {
            "one edge": bench.walk_ends(city, 1, 1000),
            "five edges": bench.walk_ends(city, 5, 1000),
            "known to be hard": hard,
        }
    rows: list[list[object]] = []
    for network, kinds in trips.items():
        for kind, pairs in kinds.items():
            greedy, dml = (bench.solve(network, pairs, m) for m in ("ssvp_greedy", "ssvp_dml"))
            rows.append(
                [
                    network,
                    kind,
                    len(pairs),
                    sum(a.routes < 3 for a in dml),
                    max(greedy).ms,
                    max(dml).ms,
                    at_most(sum(not a.finished for a in greedy + dml), 0),
                ]
            )
    return table(
        [
            "Network",
            "Pairs",
            "Count",
            "With fewer than k routes",
            "Slowest greedy, ms",
            "Slowest DML, ms",
            "At the time limit",
        ],
        rows,
    )
