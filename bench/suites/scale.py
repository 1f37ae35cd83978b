"""Time and memory for each row of a network ten times the size of the largest real one.

It is a grid with a third of its streets missing and some fast roads, on which its trips start and
end. The ratios are to florida, for each row.
"""

import random

from bench.backends import with_peak
from bench.report import at_most, median, table
from bench.server import Bench, Pair, call, scan

SIDE = 2720
FAST_EVERY = 32


def road_grid(side: int) -> str:
    """A grid with a third of its streets missing, uneven blocks and some fast roads."""
    return f"""
        SELECT id, source, target, cost, cost AS reverse_cost
        FROM (SELECT generate_series(0::bigint, {2 * side * side - 1}) AS id) ids,
             LATERAL (SELECT id / 2 AS source,
                             id / 2 + CASE id % 2 WHEN 0 THEN 1 ELSE {side} END AS target,
                             CASE id % 2 WHEN 0 THEN id / 2 / {side} ELSE id / 2 % {side} END
                                 % {FAST_EVERY} = 0 AS is_fast,
                             hashint8extended(id, 1) & 1048575 AS chance) e,
             LATERAL (SELECT (50 + chance % 1000 / 5.0::float8)
                             * CASE WHEN is_fast THEN 0.4 ELSE 1 END AS cost) c
        WHERE target < {side * side} AND (id % 2 = 1 OR target % {side} > 0)
          AND (is_fast OR chance / 1000 % 3 > 0)"""


def on_fast_roads(bench: Bench, side: int, size: int) -> list[Pair]:
    """Pairs of the grid that are sure to have a route."""
    chance = random.Random(bench.seed)

    def vertex() -> int:
        return chance.randrange(0, side, FAST_EVERY) * side + chance.randrange(side)

    return [(vertex(), vertex()) for _ in range(bench.sample(size))]


def ten_million_rows(bench: Bench) -> str:
    side = round(SIDE * min(1, bench.scale) ** 0.5)
    samples = {
        "florida": bench.pairs("florida", 5),
        bench.create("generated", road_grid(side)): on_fast_roads(bench, side, 5),
    }
    rows: list[list[object]] = []
    base: dict[str, tuple[float, float]] = {}
    for network, pairs in samples.items():
        edges = bench.value(scan(network))
        queries = {tool: call(tool, network) for tool in ("kdsp_ssvp_greedy", "kdsp_ssvp_dml")}
        costs = {}
        for tool, runs in bench.interleave(network, queries, pairs).items():
            _, peak = with_peak(network, queries[tool].format(*pairs[runs.index(max(runs))]))
            costs[tool] = len(pairs), median(runs), peak
        prepared = bench.prepared(network, settings="SET kdsp.memory_limit = '8GB'")
        costs["kdsp_prepare"] = 1, prepared.ms, prepared.peak_bytes
        for tool, (calls, ms, peak) in costs.items():
            time, memory = ms * 1e6 / edges, peak / edges
            goal = 2 if tool in base and tool in queries else None
            first = base.setdefault(tool, (time, memory))
            ratios = [at_most(time / first[0], goal), at_most(memory / first[1], goal)]
            rows.append([network, f"{edges:,}", tool, calls, ms, time, memory, *ratios])
    bench.db.execute("DROP TABLE generated")
    header = ["Network", "Rows", "Function", "Calls", "Median ms", "ns a row", "Peak bytes a row"]
    return table([*header, "Time ratio", "Memory ratio"], rows)
