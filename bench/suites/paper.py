"""The Surat experiments of Chondrogiannis, Bouros, Gamper, Leser and Blumenthal (2018)."""

import statistics

from bench import report
from bench.report import mean, number, percent, table
from bench.server import Bench

BY_K = [(k, 0.5) for k in (2, 3, 4, 5)]
BY_THETA = [(3, theta) for theta in (0.1, 0.3, 0.5, 0.7, 0.9)]
SETTINGS = BY_K + [setting for setting in BY_THETA if setting not in BY_K]

# The paper's figures in the order of SETTINGS: mean ms, % above the shortest path, % complete.
Figures = list[float | None]
UNKNOWN: Figures = [None] * 4
PAPER: dict[str, tuple[Figures, Figures, Figures]] = {
    "findkspd": (
        [None, 830.7, None, None, 1264, 1197, 361.3, 40.35],
        [1.994, 3.354, 4.983, 6.470, *UNKNOWN],
        [100, 100, 100, 99.9, 96.4, 99.9, 100, 100],
    ),
    "ssvp_dml": (
        [51.51, 323.5, 12459, 85199, 6369, 1234, 69.11, 9.994],
        [2.211, 4.313, 6.171, 7.808, *UNKNOWN],
        [100, 100, 99.9, 99.9, 98.1, 99.9, 100, 100],
    ),
    "ssvp_greedy": (
        [2.839, 3.672, 4.578, 5.491, 7.671, 5.507, 2.667, 2.208],
        [3.250, 6.575, 9.921, 12.092, *UNKNOWN],
        [100, 99.9, 99.9, 99.5, 83.0, 99.4, 99.9, 99.9],
    ),
}


def within_a_second(k: int, theta: float = 0.5) -> str:
    return f", {k}, {theta}, time_limit => '1 s'"


def surat(bench: Bench) -> str:
    rows: list[list[object]] = []
    axes = report.new_plot(3)
    for colour, (method, theirs) in enumerate(PAPER.items()):
        ours: tuple[Figures, Figures, Figures] = [], [], []
        for i, (k, theta) in enumerate(SETTINGS):
            pairs = bench.pairs("surat", 200 if method == "findkspd" and theta < 0.5 else 1000)
            answers = bench.solve("surat", pairs, method, within_a_second(k, theta))
            complete = [answer.stretch for answer in answers if answer.routes == k]
            measured = [
                mean(answers),
                100 * (statistics.fmean(complete or [1]) - 1),
                100 * len(complete) / len(answers),
            ]
            cells = []
            for value, own, published in zip(measured, ours, theirs):
                own.append(value)
                other = published[i]
                cells.append(f"{number(value)} / {'–' if other is None else number(other)}")
            finished = percent(a.finished for a in answers)
            rows.append([method, k, theta, len(pairs), *cells, finished])

        for panel, figure, settings, x in [(0, 0, BY_K, 0), (1, 0, BY_THETA, 1), (2, 1, BY_K, 0)]:
            for figures, style, label in [
                (ours, "o-", method),
                (theirs, "x--", f"{method}, paper"),
            ]:
                axes[panel].plot(
                    [setting[x] for setting in settings],
                    [figures[figure][SETTINGS.index(s)] for s in settings],
                    style,
                    color=f"C{colour}",
                    label=label,
                )
    axes[0].set(xlabel="k", ylabel="mean ms", yscale="log", xticks=[2, 3, 4, 5])
    axes[1].set(xlabel="theta", ylabel="mean ms", yscale="log")
    axes[2].set(xlabel="k", ylabel="% above the shortest path", xticks=[2, 3, 4, 5])
    axes[2].legend(fontsize="small", loc="upper left", bbox_to_anchor=(1, 1))
    plot = report.save_plot(axes, bench.plots / "paper.png", "kdsp and the paper on Surat")
    header = [
        "Method",
        "k",
        "theta",
        "Pairs",
        "Mean ms, kdsp / paper",
        "Above shortest, %",
        "Complete, %",
        "Finished in 1 s, %",
    ]
    return f"{plot}\n\n{table(header, rows)}"
