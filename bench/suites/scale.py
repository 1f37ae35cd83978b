"""Time and memory for each row of a network ten times the size of the largest real one."""

from bench.report import at_most, median, table
from bench.server import Bench, call, peak_bytes, scan


def road_grid(side: int) -> str:
    """A grid with a third of its streets missing, uneven blocks and a fast road every 32 lines."""
    return f"""
        SELECT id, source, target, cost, cost AS reverse_cost
        FROM (SELECT generate_series(0::bigint, {2 * side * side - 1}) AS id) ids,
             LATERAL (SELECT id / 2 AS source,
                             id / 2 + CASE id % 2 WHEN 0 THEN 1 ELSE {side} END AS target,
                             CASE id % 2 WHEN 0 THEN id / 2 / {side} ELSE id / 2 % {side} END % 32
                                 = 0 AS is_fast,
                             hashint8extended(id, 1) & 1048575 AS chance) e,
             LATERAL (SELECT (50 + chance % 1000 / 5.0::float8)
                             * CASE WHEN is_fast THEN 0.4 ELSE 1 END AS cost) c
        WHERE target < {side * side} AND (id % 2 = 1 OR target % {side} > 0)
          AND (is_fast OR chance / 1000 % 3 > 0)"""


def ten_million_rows(bench: Bench) -> str:
    rows: list[list[object]] = []
    base: dict[str, tuple[float, float]] = {}
    for network in [bench.load("florida"), bench.create("generated", road_grid(2720))]:
        edges, pairs = bench.value(scan(network)), bench.pairs(network, 9)
        queries = {tool: call(tool, network) for tool in ("kdsp_ssvp_greedy", "kdsp_ssvp_dml")}
        for tool, runs in bench.interleave(network, queries, pairs).items():
            time = median(runs) * 1e6 / edges
            memory = (
                peak_bytes(network, queries[tool].format(*pairs[runs.index(max(runs))])) / edges
            )
            goal = 2 if tool in base else None
            first = base.setdefault(tool, (time, memory))
            rows.append(
                [
                    network,
                    f"{edges:,}",
                    tool,
                    median(runs),
                    time,
                    memory,
                    at_most(time / first[0], goal),
                    at_most(memory / first[1], goal),
                ]
            )
    bench.db.execute("DROP TABLE generated; DELETE FROM graphs WHERE name = 'generated'")
    return table(
        [
            "Network",
            "Rows",
            "Tool",
            "Median ms",
            "ns a row",
            "Peak bytes a row",
            "Time ratio",
            "Memory ratio",
        ],
        rows,
    )
