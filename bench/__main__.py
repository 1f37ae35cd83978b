"""Runs benchmark suites and prints their tables. doc/performance.md gives the method."""

import argparse
import os
import re
import shutil
import subprocess
import time
import traceback
from pathlib import Path
from typing import Callable

import psycopg

from bench.backends import connect
from bench.report import without_targets
from bench.server import ROOT, Bench
from bench.suites import alternatives, cancel, disjoint, exact, finishing, importing, lines, many
from bench.suites import paper, planner, points, prepared, quality, restrictions, same, scale
from bench.suites import shared, speed, tail, topology, valhalla

PAGE = "doc/performance.md"
# Preparing comes first, since the others find their pairs sooner on its graphs.
SUITES: dict[str, Callable[[Bench], str]] = {
    "preparing": prepared.preparing,
    "prepared": prepared.long_trips,
    "connections": shared.connections,
    "quality": quality.of_routes,
    "alternatives": alternatives.from_edges_sql,
    "avoid": alternatives.avoiding,
    "restrictions": restrictions.legal_routes,
    "points": points.to_lines,
    "valhalla": valhalla.side_by_side,
    "disjoint": disjoint.proven,
    "apart": disjoint.keeping_apart,
    "importing": importing.speed_and_size,
    "imported": importing.legal_routes,
    "topology": topology.against_a_join,
    "speed": speed.against_pgrouting,
    "loading": speed.loading,
    "tail": tail.tail,
    "finishing": finishing.within_one_second,
    "settings": speed.harder_settings,
    "paper": paper.surat,
    "findkspd": exact.findkspd,
    "exact": exact.exact,
    "theta_zero": exact.theta_zero,
    "contracting": prepared.hard_to_contract,
    "stored": many.short_trips,
    "batch": many.batches,
    "cores": many.cores,
    "lines": lines.against_routes,
    "planner": planner.hooks,
    "cancel": cancel.delay,
    "same": same.routes_as_from_edges_sql,
    "country": shared.a_country,
    "scale": scale.ten_million_rows,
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
        "--publish",
        action="store_true",
        help="write the tables and plots into doc/performance.md; by default, run all that it has",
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


def published_suites() -> list[str]:
    return [name for name in SUITES if f"<!-- {name} -->" in (ROOT / PAGE).read_text()]


def publish(name: str, report: str, plots: Path) -> None:
    page = ROOT / PAGE
    section = re.compile(f"(<!-- {name} -->\n).*?(<!-- /{name} -->)", re.S)
    figures = without_targets(report)
    page.write_text(section.sub(lambda old: f"{old[1]}{figures}\n{old[2]}", page.read_text()))
    for plot in re.findall(r"\(img/(.*?)\)", report):
        shutil.copy(plots / plot, ROOT / "doc/img")


def after_failure(bench: Bench) -> Bench:
    """A crash of the server empties its unlogged tables, so then everything is loaded anew."""
    try:
        bench.db.execute("SELECT")
    except psycopg.OperationalError:
        for _ in range(600):
            if subprocess.run(["pg_isready", "-q"]).returncode == 0:
                break
            time.sleep(0.1)
        return Bench(bench.networks, bench.plots, bench.scale, bench.seed)
    bench.db.close()
    bench.db = connect()
    return bench


def run_suites(bench: Bench, names: list[str], publishing: bool) -> None:
    failed, missed, start = [], [], time.monotonic()
    for name in names:
        before = time.monotonic()
        print(f"## {name}\n", flush=True)
        try:
            report = SUITES[name](bench)
            print(report)
            if "missed" in report:
                missed.append(name)
            if publishing:
                publish(name, report, bench.plots)
        except Exception:
            traceback.print_exc()
            failed.append(name)
            bench = after_failure(bench)
        print(f"\n{name} took {time.monotonic() - before:.0f} s.\n", flush=True)
    print(f"Took {time.monotonic() - start:.0f} s. Targets missed: {', '.join(missed) or 'none'}.")
    if failed:
        raise SystemExit(f"Failed: {', '.join(failed)}.")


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
    every = published_suites() if arguments.publish else list(SUITES)
    run_suites(bench, arguments.suites or every, arguments.publish)


if __name__ == "__main__":
    main()
