"""Runs benchmark suites and prints their tables. doc/performance.md gives the method."""

import argparse
import os
import re
import shutil
from pathlib import Path
from typing import Callable

from bench.server import Bench
from bench.suites import cancel, exact, lines, many, paper, scale, speed, tail

ROOT = Path(__file__).parents[1]
SUITES: dict[str, Callable[[Bench], str]] = {
    "speed": speed.against_pgrouting,
    "loading": speed.loading,
    "tail": tail.tail,
    "settings": speed.harder_settings,
    "scale": scale.ten_million_rows,
    "paper": paper.surat,
    "findkspd": exact.findkspd,
    "exact": exact.exact,
    "stored": many.short_trips,
    "batch": many.batches,
    "cores": many.cores,
    "lines": lines.against_routes,
    "cancel": cancel.delay,
}


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="bench/run", description=__doc__)
    parser.add_argument(
        "--edges-sql",
        metavar="QUERY",
        help=(
            "first of all: run the speed suite on your own edges, read through psql's environment; "
            "the query gives id, source, target, cost and reverse_cost"
        ),
    )
    parser.add_argument(
        "--edges-file",
        type=Path,
        metavar="CSV",
        help="the same for a CSV file with those columns and a header",
    )
    parser.add_argument("--scale", type=float, default=1, help="multiplies every sample size")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument(
        "--publish", action="store_true", help="write the tables and plots into doc/performance.md"
    )
    parser.add_argument(
        "suites", nargs="*", metavar="SUITE", help=f"any of {', '.join(SUITES)}; all by default"
    )
    arguments = parser.parse_args()
    if unknown := set(arguments.suites) - set(SUITES):
        parser.error(f"no suite is called {', '.join(sorted(unknown))}")
    if arguments.edges_sql:
        parser.error("--edges-sql must come first")
    if arguments.edges_file and (arguments.suites or arguments.publish):
        parser.error("your own edges go with neither a suite nor --publish")
    return arguments


def publish(name: str, report: str, plots: Path) -> None:
    page = ROOT / "doc/performance.md"
    section = re.compile(f"(<!-- {name} -->\n).*?(<!-- /{name} -->)", re.S)
    page.write_text(section.sub(lambda old: f"{old[1]}{report}\n{old[2]}", page.read_text()))
    for plot in re.findall(r"\(img/(.*?)\)", report):
        shutil.copy(plots / plot, ROOT / "doc/img")


def main() -> None:
    arguments = parse_arguments()
    networks = ROOT / os.environ.get("KDSP_DATA", "../shared") / "networks"
    plots = ROOT / "build/bench"
    plots.mkdir(parents=True, exist_ok=True)
    bench = Bench(networks, plots, arguments.scale, arguments.seed)
    if arguments.edges_file:
        bench.load("own", arguments.edges_file)
        print(speed.against_pgrouting(bench, {"own": (30, 3)}))
        return
    if not networks.is_dir():
        raise SystemExit(f"{networks} is missing. Set KDSP_DATA, or pass --edges-sql.")
    for name in arguments.suites or SUITES:
        report = SUITES[name](bench)
        print(f"## {name}\n\n{report}\n", flush=True)
        if arguments.publish:
            publish(name, report, plots)


main()
