"""Markdown tables, targets and plots."""

import math
import re
import statistics
from pathlib import Path
from typing import Any, Iterable, Sequence

import matplotlib.figure

from bench.backends import Run
from bench.server import Answer


def number(value: float) -> str:
    """About three significant digits."""
    return f"{value:,.0f}" if abs(value) >= 100 else f"{round(value, 4):.3g}"


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    def line(cells: Iterable[object]) -> str:
        texts = (number(cell) if isinstance(cell, float) else str(cell) for cell in cells)
        return f"| {' | '.join(texts)} |"

    return "\n".join([line(header), "|---" * len(header) + "|", *map(line, rows)])


def at_most(value: float, target: float | None, unit: str = "") -> str:
    return judged(value, target, unit, "≤", target is None or value <= target)


def at_least(value: float, target: float | None, unit: str = "") -> str:
    return judged(value, target, unit, "≥", target is None or value >= target)


def judged(value: float, target: float | None, unit: str, sign: str, met: bool) -> str:
    goal = "" if target is None else f" ({sign} {target:g}{'' if met else ', **missed**'})"
    return f"{number(value)}{unit}{goal}"


def without_targets(report: str) -> str:
    return re.sub(r" \([≤≥] [^)]*\)", "", report)


def median(runs: Sequence[Run | Answer]) -> float:
    return statistics.median(run.ms for run in runs)


def mean(runs: Sequence[Run | Answer]) -> float:
    return statistics.fmean(run.ms for run in runs)


def percentile(runs: Sequence[Run | Answer], rank: int) -> float:
    return sorted(run.ms for run in runs)[math.ceil(rank * len(runs) / 100) - 1]


def average(values: Iterable[float]) -> float | str:
    """An empty cell if there are none."""
    known = list(values)
    return statistics.fmean(known) if known else ""


def count_stopped(runs: Sequence[Run]) -> str:
    stopped = sum(not run.rows for run in runs)
    return f"{len(runs)} ({stopped} stopped)" if stopped else str(len(runs))


def percent(facts: Iterable[bool]) -> float:
    return 100 * statistics.fmean(facts)


def new_plot(panels: int) -> Any:
    """The axes of a figure with this many panels in a row."""
    figure = matplotlib.figure.Figure(figsize=(4 + 2.6 * panels, 3.4), layout="constrained")
    axes = figure.subplots(1, panels, squeeze=False)[0]
    for panel in axes:
        panel.grid(alpha=0.25)
        panel.set_axisbelow(True)
        panel.spines[["top", "right"]].set_visible(False)
    return axes


def save_plot(axes: Any, file: Path, caption: str) -> str:
    axes[0].figure.savefig(file, dpi=110)
    return f"![{caption}](img/{file.name})"
