"""The time of kdsp_alternatives from Edges SQL, and what closing edges adds to a trip."""

from bench.report import at_most, median, percentile, table
from bench.server import Bench, edges_sql, routes

FUNCTION = "kdsp_alternatives"


def from_edges_sql(bench: Bench) -> str:
    rows: list[list[object]] = []
    for network, size, k, median_goal, p99_goal in [
        ("milan", 300, 3, 0.2, 1),
        ("xian", 200, 3, 0.2, 1),
        ("new_york", 200, 3, 0.2, 1),
        ("milan", 100, 10, 0.5, None),
    ]:
        query = routes(FUNCTION, edges_sql(network), f", {k}")
        runs = bench.apart(network, {"": query}, bench.pairs(network, size))[""]
        dijkstra = median(bench.dijkstra(network))
        times = [median(runs), percentile(runs, 99)]
        shares = [at_most(ms / dijkstra, goal) for ms, goal in zip(times, [median_goal, p99_goal])]
        rows.append([network, k, len(runs), *times, dijkstra, *shares])
    header = ["Network", "k", "Pairs", "Median ms", "p99 ms", "pgr_dijkstra, ms"]
    return table([*header, "Share, median", "Share, p99"], rows)


def avoiding(bench: Bench) -> str:
    rows: list[list[object]] = []
    for network, size in [("milan", 300), ("new_york", 40)]:
        pairs, closures = bench.pairs(network, size), bench.closures(network, 100)
        graphs = {"built": bench.stored(network), "prepared": bench.prepared(network).graph}
        for form, graph in graphs.items():
            queries = {"plain": routes(FUNCTION, graph), "avoid": routes(FUNCTION, graph, closures)}
            plain, avoid = map(median, bench.apart(network, queries, pairs).values())
            rows.append([network, form, len(pairs), plain, avoid, at_most(avoid / plain, 1.3)])
    return table(
        ["Network", "Graph", "Pairs", "Median ms", "Avoiding 100 random edges, ms", "Ratio"], rows
    )
