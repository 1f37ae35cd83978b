"""What kdsp_prepare costs, and what long trips gain by it."""

from bench.report import at_least, at_most, median, percentile, table
from bench.server import Bench, routes, scan

# Pairs, and how many times faster than pgr_dijkstra each function's median and p99 should be.
NETWORKS: dict[str, tuple[int, dict[str, tuple[int, int | None]]]] = {
    "xian": (500, {"kdsp_routes": (80, None), "kdsp_alternatives": (200, 10)}),
    "new_york": (500, {"kdsp_routes": (80, None), "kdsp_alternatives": (150, 10)}),
    "florida": (100, {"kdsp_routes": (40, 3), "kdsp_alternatives": (40, None)}),
}
# Each gives the ends and the cost of edge number id.
HARD_TO_CONTRACT = {
    "equal_grid": """
        SELECT id / 2, id / 2 + CASE id % 2 WHEN 0 THEN 1 ELSE 300 END, 1
        WHERE id % 2 = 1 OR id / 2 % 300 < 299""",
    "dense_random": """
        SELECT abs(hashint8extended(id, 1) % 5000), abs(hashint8extended(id, 2) % 5000),
               1 + abs(hashint8extended(id, 3) % 1000)""",
    "star": "SELECT 0, id + 1, 1 + id % 100",
}
HARD_ROWS = 180_000
COST = ["Network", "Rows", "Seconds", "Peak bytes a row", "Stored bytes a row"]


def long_trips(bench: Bench) -> str:
    rows: list[list[object]] = []
    for network, (size, goals) in NETWORKS.items():
        graph = bench.prepared(network).graph
        pairs, dijkstra = bench.pairs(network, size), median(bench.dijkstra(network))
        queries = {function: routes(function, graph) for function in goals}
        for function, runs in bench.apart(network, queries, pairs).items():
            times = [median(runs), percentile(runs, 99)]
            gains = [at_least(dijkstra / ms, goal) for ms, goal in zip(times, goals[function])]
            rows.append([network, function, len(pairs), *times, dijkstra, *gains])
    header = ["Network", "Function", "Pairs", "Median ms", "p99 ms", "pgr_dijkstra, ms"]
    return table([*header, "Times faster, median", "Times faster, p99"], rows)


def cost_of(bench: Bench, network: str) -> list[object]:
    prepared, edges = bench.prepared(network), bench.value(scan(network))
    sizes = [prepared.peak_bytes / edges, prepared.stored_bytes / edges]
    return [network, f"{edges:,}", prepared.ms / 1000, *sizes]


def road_row(bench: Bench, network: str) -> list[object]:
    cost, dijkstra = cost_of(bench, network), median(bench.dijkstra(network))
    calls = at_most(bench.prepared(network).ms / dijkstra, 30 if network == "new_york" else None)
    return [*cost, calls]


def hard_row(bench: Bench, network: str) -> list[object]:
    bench.create(
        network,
        f"""
        SELECT id, source, target, cost::float8, cost::float8 AS reverse_cost
        FROM generate_series(0::bigint, {HARD_ROWS - 1}) id,
             LATERAL ({HARD_TO_CONTRACT[network]}) e(source, target, cost)""",
    )
    cost, pairs = cost_of(bench, network), bench.pairs(network, 10)
    graphs = {"prepared": bench.prepared(network).graph, "built": bench.stored(network)}
    queries = {form: routes("kdsp_routes", graph) for form, graph in graphs.items()}
    prepared, built = bench.apart(network, queries, pairs).values()
    differing = sum(a.rows != b.rows for a, b in zip(prepared, built))
    return [*cost, len(pairs), median(prepared), median(built), at_most(differing, 0)]


def preparing(bench: Bench) -> str:
    return table([*COST, "Over pgr_dijkstra"], [road_row(bench, network) for network in NETWORKS])


def hard_to_contract(bench: Bench) -> str:
    return table(
        [*COST, "Trips", "Median ms, prepared", "Built", "Trips that differ"],
        [hard_row(bench, network) for network in HARD_TO_CONTRACT],
    )
