"""The two methods that search all simple paths."""

import statistics

from bench import report
from bench.report import at_least, at_most, median, percent, table
from bench.server import Answer, Bench
from bench.suites.paper import within_a_second

SURAT_PAIRS = {2: 500, 3: 200}  # by k


def against_dijkstra(
    bench: Bench, network: str, size: int, options: str
) -> tuple[float, float, float]:
    """Whole calls: the median in ms, its share of pgr_dijkstra's, and the percentage finished."""
    query = f"SELECT status FROM kdsp_routes('SELECT * FROM {network}', {{0}}, {{1}}{options})"
    ours = bench.interleave(network, {"": query}, bench.pairs(network, size))[""]
    finished = percent(run.rows[0] == ("finished",) for run in ours)
    return median(ours), median(ours) / median(bench.dijkstra(network)), finished


def findkspd(bench: Bench) -> str:
    rows: list[list[object]] = []
    for k, goal in [(3, 99.5), (5, 97)]:
        answers = bench.solve("surat", bench.pairs("surat", 1000), "findkspd", within_a_second(k))
        rows.append(
            [
                "surat, stored",
                k,
                len(answers),
                "1 s",
                median(answers),
                "",
                at_least(percent(a.finished for a in answers), goal),
            ]
        )
    for network in ["xian", "new_york"]:
        ms, share, finished = against_dijkstra(bench, network, 60, ", method => 'findkspd'")
        rows.append(
            [network, 3, bench.sample(60), "10 s", ms, at_most(share, 1), at_least(finished, 95)]
        )
    return table(
        ["Network", "k", "Pairs", "Limit", "Median ms", "Share of pgr_dijkstra", "Finished, %"],
        rows,
    )


def theta_zero(bench: Bench) -> str:
    ms, share, finished = against_dijkstra(bench, "new_york", 20, ", theta => 0, method => 'exact'")
    return table(
        ["Network", "Pairs", "Median ms", "Share of pgr_dijkstra", "Proven, %"],
        [["new_york", bench.sample(20), ms, at_most(share, 1), finished]],
    )


def heuristics(bench: Bench, optima: dict[int, list[Answer]]) -> str:
    rows: list[list[object]] = []
    for k, best in optima.items():
        for method in ["findkspd", "ssvp_dml", "ssvp_greedy"]:
            pairs = bench.pairs("surat", SURAT_PAIRS[k])
            answers = bench.solve("surat", pairs, method, within_a_second(k))
            excess = [
                100 * (answer.total / optimum.total - 1)
                for answer, optimum in zip(answers, best)
                if optimum.finished and answer.finished and answer.routes == optimum.routes
            ]
            rows.append(
                [
                    k,
                    method,
                    len(excess),
                    percent(e < 1e-7 for e in excess),
                    statistics.fmean(excess),
                    max(excess),
                ]
            )
    return table(
        ["k", "Method", "Proven pairs", "Optimal, %", "Mean above optimum, %", "Worst, %"], rows
    )


def exact(bench: Bench) -> str:
    rows: list[list[object]] = []
    optima = {}
    axes = report.new_plot(1)
    for network, size, k, goal in [
        ("surat", SURAT_PAIRS[2], 2, 95),
        ("surat", SURAT_PAIRS[3], 3, 80),
        ("citta_studi", 300, 3, 99),
        ("citta_studi", 300, 5, 90),
    ]:
        answers = bench.solve(network, bench.pairs(network, size), "exact", within_a_second(k))
        if network == "surat":
            optima[k] = answers
        times = sorted(a.ms for a in answers if a.finished)
        axes[0].step(
            [*times, 1000],
            [100 * n / len(answers) for n in [*range(1, len(times) + 1), len(times)]],
            where="post",
            label=f"{network}, k = {k}",
        )
        rows.append(
            [
                network,
                k,
                len(answers),
                "1 s",
                at_least(percent(a.finished for a in answers), goal),
                100 * statistics.fmean(a.gap for a in answers),
            ]
        )
    for k, goal_gap in [(2, None), (3, 0.5)]:
        answers = bench.solve(
            "new_york", bench.pairs("new_york", 8), "exact", f", {k}, time_limit => '2 s'"
        )
        rows.append(
            [
                "new_york",
                k,
                len(answers),
                "2 s",
                percent(a.finished for a in answers),
                at_most(100 * statistics.fmean(a.gap for a in answers), goal_gap),
            ]
        )
    axes[0].set(xscale="log", xlabel="ms", ylabel="pairs proven optimal, %", ylim=(0, 101))
    axes[0].legend()
    return "\n\n".join(
        [
            report.save_plot(
                axes, bench.plots / "proven.png", "Share of pairs proven against time"
            ),
            table(["Network", "k", "Pairs", "Limit", "Proven, %", "Mean gap, %"], rows),
            heuristics(bench, optima),
        ]
    )
