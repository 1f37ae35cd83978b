"""What a stored graph costs when all connections share it, up to the size of a country."""

import statistics
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from typing import Sequence

from bench import country
from bench.backends import Connection, connect, memory_bytes, timed
from bench.report import at_most, median, percentile, table
from bench.server import Bench, Pair, routes, scan

FUNCTION = "kdsp_alternatives"
MB = 2**20
IDLE_MB = 64
CONNECTIONS = 32


def idle_megabytes(db: Connection) -> str:
    return at_most(memory_bytes(db, "status", "RssAnon") / MB, IDLE_MB)


def first_call_ms(query: str, pairs: Sequence[Pair]) -> float:
    times = []
    for pair in pairs:
        with connect() as db:
            times.append(timed(db, query.format(*pair)).ms)
    return statistics.median(times)


def megabytes_each(query: str, pairs: Sequence[Pair]) -> float:
    """The mean proportional set size of connections that have all taken some of the trips."""
    with ExitStack() as stack, ThreadPoolExecutor(2) as pool:
        backends = [stack.enter_context(connect()) for _ in range(CONNECTIONS)]

        def route(number: int) -> None:
            for trip in range(20):
                backends[number].execute(query.format(*pairs[(3 * number + trip) % len(pairs)]))

        list(pool.map(route, range(CONNECTIONS)))
        sizes = [memory_bytes(db, "smaps_rollup", "Pss") for db in backends]
    return statistics.fmean(sizes) / MB


def connections(bench: Bench) -> str:
    query = routes(FUNCTION, bench.warmed(bench.prepared("new_york").graph))
    first = first_call_ms(query, bench.pairs("new_york", 15))
    share = at_most(first / median(bench.dijkstra("new_york")), 0.05)

    bench.create(
        "new_york_turns",
        """SELECT ARRAY[a.id, b.id] AS path FROM new_york a JOIN new_york b ON a.target = b.source
           WHERE hashint8(a.id + b.id) % 100 = 0""",
    )
    query = routes(FUNCTION, bench.prepared("new_york", True).graph)
    with connect() as db:
        bench.interleave("new_york", {"": query}, bench.pairs("new_york", 1000), {"": db})
        idle = idle_megabytes(db)

    query = routes(FUNCTION, bench.warmed(bench.prepared("florida").graph))
    each = at_most(megabytes_each(query, bench.pairs("florida", 100)), 79)
    return table(
        ["Figure", "Value"],
        [
            ["A new connection's first call on new_york, ms", first],
            ["The same, as a share of pgr_dijkstra", share],
            ["Private MB after 1,000 trips on new_york, with 1% of its turns banned", idle],
            [f"Proportional MB of each of {CONNECTIONS} connections on florida", each],
        ],
    )


def a_country(bench: Bench) -> str:
    samples = {
        bench.load(country.CITY): bench.pairs(country.CITY, 1000),
        country.create(bench): country.pairs(bench, 1000),
    }
    costs: list[list[object]] = []
    with ExitStack() as stack:
        backends = {network: stack.enter_context(connect()) for network in samples}
        queries = {}
        for side, (network, db) in enumerate(backends.items()):
            prepared = bench.prepared(network, True, "SET kdsp.memory_limit = '8GB'")
            edges = bench.value(scan(network))
            building = timed(db, f"SELECT kdsp_graph_info({prepared.graph})").ms
            shared = bench.value("SELECT bytes FROM kdsp_shared_graphs ORDER BY last_used DESC")
            costs.append(
                [
                    network,
                    f"{edges:,}",
                    prepared.ms / 1000,
                    prepared.peak_bytes / edges,
                    at_most(prepared.stored_bytes / edges, 45),
                    building / 1000,
                    shared / edges,
                ]
            )
            queries[network] = (
                f"SELECT edges, costs, status FROM {FUNCTION}({prepared.graph}, "
                f"{{{side}[0]}}, {{{side}[1]}}, time_limit => '1 s')"
            )
        in_city, in_country = samples.values()
        runs = bench.interleave("country", queries, list(zip(in_city, in_country)), backends)
        trips = [
            [
                network,
                len(own),
                median(own),
                at_most(median(own) / median(runs[country.CITY]), 20),
                percentile(own, 90),
                sum(run.rows[0][2] != "finished" for run in own if run.rows),
                idle_megabytes(backends[network]),
            ]
            for network, own in runs.items()
        ]
    bench.db.execute("DROP TABLE country, country_turns")
    sizes = ["Peak bytes a row", "Stored bytes a row", "First use, s", "Shared bytes a row"]
    times = ["Median ms", "Over the city's", "p90 ms", "Past 1 s", "Private MB after"]
    return "\n\n".join(
        [
            table(["Network", "Rows", "Preparing, s", *sizes], costs),
            table(["Network", "Trips", *times], trips),
        ]
    )
