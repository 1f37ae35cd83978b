"""Stored graphs, batches and more than one process."""

import functools
import random
import re
import subprocess

from bench.report import at_least, at_most, median, percentile, table
from bench.server import Bench, Pair, numbered, routes


@functools.cache
def nearby_pairs(bench: Bench, network: str, size: int) -> list[Pair]:
    """Random starts, each with a random end that is at most 50,000 away."""
    chance = random.Random(bench.seed)
    starts = chance.sample(bench.vertices(network), bench.sample(size))
    reached = bench.db.execute(
        f"""
        SELECT from_v, array_agg(node ORDER BY node)
        FROM pgr_drivingDistance('SELECT * FROM {network}', ARRAY{starts}, 50000)
        WHERE node <> from_v GROUP BY 1 ORDER BY hashint8(from_v)"""
    )
    return [(start, chance.choice(ends)) for start, ends in reached]


def pair_table(bench: Bench, name: str, pairs: list[Pair]) -> str:
    return bench.create(name, f"SELECT * FROM {numbered(pairs)}")


def short_trips(bench: Bench) -> str:
    rows: list[list[object]] = []
    for network in ["new_york", "florida"]:
        pairs = nearby_pairs(bench, network, 200)
        graphs = {"built": bench.stored(network), "prepared": bench.prepared(network).graph}
        for function in ["kdsp_routes", "kdsp_alternatives"]:
            queries = {form: routes(function, graph) for form, graph in graphs.items()}
            built, prepared = bench.apart(network, queries, pairs).values()
            rows.append(
                [
                    network,
                    function,
                    len(pairs),
                    median(built),
                    percentile(built, 95),
                    at_least(median(bench.dijkstra(network)) / median(built), 200),
                    at_most(median(prepared) / median(built), 1),
                ]
            )
    header = ["Network", "Function", "Trips", "Median ms", "p95 ms"]
    return table([*header, "Times faster than pgr_dijkstra", "Prepared over built"], rows)


def digest(source: str) -> str:
    edges = "string_agg(edges::text, '' ORDER BY start_vid, end_vid, path_id)"
    return f"SELECT md5({edges}) FROM {source}"


def batches(bench: Bench) -> str:
    pairs = sorted(set(bench.pairs("chengdu", 1000)))
    trips, graph = pair_table(bench, "trips", pairs), bench.stored("chengdu")
    queries = {
        "solving alone": digest(f"kdsp_batch({graph}, 'TABLE {trips}')"),
        "kdsp_batch": digest(f"kdsp_batch('TABLE chengdu', 'TABLE {trips}')"),
        "LATERAL": digest(f"{trips}, kdsp_routes('TABLE chengdu', source, target)"),
    }
    runs = bench.interleave("batches", queries, [(0, 0)] * 3)
    # A text of its own makes each call load the graph anew.
    singles = bench.value(digest(f"{trips}, kdsp_routes('TABLE chengdu -- ' || n, source, target)"))
    return table(
        ["Form", "Pairs", "Median ms", "Over solving alone", "Same routes as single calls"],
        [
            [
                form,
                len(pairs),
                median(times),
                at_most(median(times) / median(runs["solving alone"]), 1.2),
                "yes" if times[0].rows == [(singles,)] else "**no**",
            ]
            for form, times in runs.items()
        ],
    )


def cores(bench: Bench) -> str:
    # Sparse pages, since workers share a table by the page.
    work = pair_table(bench, "work", bench.pairs("chengdu", 2000))
    bench.db.execute(f"ALTER TABLE {work} SET (fillfactor = 10, parallel_workers = 1)")
    bench.db.execute(f"VACUUM FULL {work}")
    query = f"SELECT sum(cost) FROM {work}, kdsp_routes({bench.stored('chengdu')}, source, target)"
    setting = "SELECT set_config('max_parallel_workers_per_gather', '{}', false)"
    times: dict[int, list[float]] = {0: [], 1: []}
    for workers in [0, 1, 0, 1]:
        bench.db.execute(setting.format(workers))
        times[workers].append(bench.interleave("workers", {"": query}, [(0, 0)])[""][0].ms)
    bench.db.execute(setting.format(0))
    one, two = min(times[0]), min(times[1])

    trips = nearby_pairs(bench, "new_york", 200)
    bench.db.execute(f"CREATE INDEX ON {pair_table(bench, 'nearby', trips)} (n)")
    script = f"""\\set n random(0, {len(trips) - 1})
        SELECT r.* FROM nearby, kdsp_routes({bench.stored('new_york')}, source, target) r
        WHERE n = :n;"""
    rows: list[list[object]] = []
    for clients in [1, 2, 8]:
        output = subprocess.run(
            [
                "pgbench",
                "-n",
                "-f-",
                f"-c{clients}",
                f"-T{bench.sample(4)}",
                f"--random-seed={bench.seed}",
            ],
            input=script,
            text=True,
            capture_output=True,
            check=True,
        ).stdout
        rows.append(
            [
                clients,
                *(
                    float(re.findall(f"{figure} = ([0-9.]+)", output)[0])
                    for figure in ("tps", "latency average")
                ),
            ]
        )
    return "\n\n".join(
        [
            table(
                ["Parallel query", "One process, ms", "Two processes, ms", "Throughput ratio"],
                [[f"{bench.sample(2000)} pairs on chengdu", one, two, at_least(one / two, 1.6)]],
            ),
            table(["pgbench clients", "Short trips a second on new_york", "Mean ms"], rows),
        ]
    )
