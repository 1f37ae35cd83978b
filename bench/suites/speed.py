"""The single-via methods against pgRouting, as whole SQL calls."""

import itertools
import statistics
from typing import Mapping

from bench import report
from bench.backends import Run, with_peak
from bench.report import at_most, count_stopped, mean, median, percent, percentile, table
from bench.server import Bench, call, scan

# Pairs for each network, and for pgr_KSP, which takes minutes on the largest.
SAMPLES = {
    "surat": (300, 100),
    "bremen": (100, 8),
    "xian": (60, 2),
    "new_york": (60, 2),
    "florida": (12, 0),
}
GREEDY, DML, DIJKSTRA, KSP = "kdsp_ssvp_greedy", "kdsp_ssvp_dml", "pgr_dijkstra", "pgr_KSP"


def likeness(run: Run) -> float:
    """The Jaccard similarity of the two most alike routes, by edge."""
    routes: dict[int, dict[int, float]] = {}
    for path_id, edge, cost in run.rows:
        routes.setdefault(path_id, {})[edge] = cost
    return max(
        (
            sum(a[edge] for edge in a.keys() & b.keys()) / (sum((a | b).values()) or 1)
            for a, b in itertools.combinations(routes.values(), 2)
        ),
        default=0,
    )


def targets(network: str, tool: str) -> tuple[float | None, float | None, float | None]:
    """For the shares of median and mean, and for bytes a row."""
    if network not in SAMPLES or tool not in (GREEDY, DML):
        return None, None, None
    if network == "surat":
        return 0.6 if tool == GREEDY else 0.7, None, None
    memory = 200 if network in ("new_york", "florida") else None
    return (0.25, None, memory) if tool == GREEDY else (0.35, 0.75, memory)


def against_pgrouting(bench: Bench, samples: Mapping[str, tuple[int, int]] = SAMPLES) -> str:
    rows: list[list[object]] = []
    shares: dict[str, list[float]] = {GREEDY: [], DML: []}
    for network, (size, ksp_size) in samples.items():
        pairs = bench.pairs(network, size)
        queries = {tool: call(tool, network) for tool in (GREEDY, DML)}
        runs = bench.interleave(network, queries, pairs)
        runs[DIJKSTRA] = base = bench.dijkstra(network)
        if ksp_size:
            runs[KSP] = bench.ksp(network, ksp_size)
        queries |= {DIJKSTRA: call(DIJKSTRA, network), KSP: call(KSP, network, ", 3")}
        edges = bench.value(scan(network))
        for tool, times in runs.items():
            goals = targets(network, tool)
            finished = [(run.ms, pair) for run, pair in zip(times, pairs) if run.rows]
            memory = ""
            if finished:
                _, peak = with_peak(network, queries[tool].format(*max(finished)[1]))
                memory = at_most(peak / edges, goals[2])
            likenesses = [likeness(run) for run in times if run.rows and tool != DIJKSTRA]
            alike = f"{statistics.fmean(likenesses):.0%}" if likenesses else ""
            rows.append(
                [
                    network,
                    tool,
                    count_stopped(times),
                    median(times),
                    mean(times),
                    percentile(times, 95),
                    at_most(median(times) / median(base), goals[0]),
                    at_most(mean(times) / mean(base), goals[1]),
                    memory,
                    alike,
                ]
            )
            if tool in shares:
                shares[tool].append(median(times) / median(base))

    axes = report.new_plot(1)
    for offset, (tool, values) in zip((-0.2, 0.2), shares.items()):
        bars = axes[0].bar([i + offset for i in range(len(values))], values, 0.4, label=tool)
        axes[0].bar_label(bars, fmt="%.2f")
    axes[0].axhline(1, color="black", label="pgr_dijkstra, one route")
    axes[0].set(
        xticks=range(len(samples)), xticklabels=list(samples), ylabel="median time, as a share"
    )
    axes[0].legend(loc="center right")
    header = [
        "Network",
        "Tool",
        "Pairs",
        "Median ms",
        "Mean ms",
        "p95 ms",
        "Share of median",
        "Share of mean",
        "Peak bytes a row",
        "Most alike",
    ]
    plot = report.save_plot(axes, bench.plots / "speed.png", "Three routes against one")
    return f"{plot}\n\n{table(header, rows)}"


def loading(bench: Bench) -> str:
    # Multiplying modulo a prime scatters the ids, and keeps them apart.
    sparse = bench.create(
        "sparse",
        f"""
        SELECT id * 3001 AS id, source * 2654435761 % 11999999989 AS source,
               target * 2654435761 % 11999999989 AS target, cost, reverse_cost
        FROM {bench.load('new_york')}""",
    )
    rows: list[list[object]] = []
    for network, ids, goal in [("new_york", "dense", 3), (sparse, "scattered, 34 bits", 4.5)]:
        pairs = bench.pick(f"SELECT source, target FROM {network}", 40)
        queries = {GREEDY: call(GREEDY, network, ", 1"), "scan": scan(network)}
        ours, scans = map(median, bench.interleave(network, queries, pairs).values())
        rows.append([ids, ours, scans, at_most(ours / scans, goal)])
    return table(["Vertex ids", "k = 1, ms", "Bare scan, ms", "Ratio"], rows)


def harder_settings(bench: Bench) -> str:
    rows: list[list[object]] = []
    for network, size, k, theta, mean_goal, share_goal in [
        ("surat", 1000, 5, 0.5, 15, None),
        ("surat", 50, 10, 0.5, None, None),
        ("surat", 100, 3, 0.1, None, None),
        ("new_york", 20, 5, 0.5, None, 1.0),
        ("new_york", 5, 10, 0.5, None, None),
        ("new_york", 5, 3, 0.1, None, None),
    ]:
        pairs = bench.pairs(network, size)
        queries = {
            method: f"""
            SELECT status FROM kdsp_routes('SELECT * FROM {network}', {{0}}, {{1}}, {k}, {theta},
                                           time_limit => '3 s', method => '{method}')"""
            for method in ("ssvp_greedy", "ssvp_dml")
        }
        dijkstra = median(bench.dijkstra(network))
        for method, times in bench.interleave(network, queries, pairs).items():
            judged = method == "ssvp_dml"
            rows.append(
                [
                    network,
                    k,
                    theta,
                    method,
                    len(pairs),
                    median(times),
                    at_most(mean(times), mean_goal if judged else None),
                    at_most(median(times) / dijkstra, share_goal if judged else None),
                    percent(run.rows[0] == ("finished",) for run in times),
                ]
            )
    return table(
        [
            "Network",
            "k",
            "theta",
            "Method",
            "Pairs",
            "Median ms",
            "Mean ms",
            "Share of median",
            "Finished in 3 s, %",
        ],
        rows,
    )
