"""The benchmark's database: its networks, its seeded pairs, and timing queries on them."""

import random
import re
import time
from pathlib import Path
from typing import Any, Callable, Iterable, Mapping, NamedTuple, Sequence, TypeVar

import psycopg
from tqdm import tqdm

from bench.networks import load_csv

Connection = psycopg.Connection[tuple[Any, ...]]
Pair = tuple[int, int]
Item = TypeVar("Item")


class Run(NamedTuple):
    ms: float
    rows: list[tuple[Any, ...]]


class Answer(NamedTuple):
    """One call of kdsp_routes."""

    ms: float
    routes: int
    total: float
    stretch: float  # mean over the routes
    finished: bool
    gap: float


def connect() -> Connection:
    connection = psycopg.connect(autocommit=True, prepare_threshold=None)
    connection.execute("SET max_parallel_workers_per_gather = 0; SET synchronize_seqscans = off")
    return connection


def timed(db: Connection, query: str) -> Run:
    """The query may follow a SET LOCAL statement_timeout, and gives no rows if it hits that."""
    start = time.perf_counter()
    try:
        results = db.execute(query)
        results.nextset()
        rows = results.fetchall()
    except psycopg.errors.QueryCanceled:
        rows = []
    return Run((time.perf_counter() - start) * 1000, rows)


def progress(items: Sequence[Item], label: str) -> Iterable[Item]:
    shown: Iterable[Item] = tqdm(items, desc=label, leave=False, disable=None)
    return shown


def call(function: str, network: str, options: str = "") -> str:
    """A query with {0} and {1} for the pair. It loads the network's table."""
    columns = "edge, cost" if function == "pgr_dijkstra" else "path_id, edge, cost"
    return f"SELECT {columns} FROM {function}('SELECT * FROM {network}', {{0}}, {{1}}{options})"


def scan(network: str) -> str:
    return f"SELECT count(reverse_cost) FROM {network}"


def peak_bytes(network: str, query: str) -> int:
    """How far a query raises a new backend's resident memory, once the table's pages are mapped."""
    with connect() as db:

        def kilobytes(field: str) -> int:
            status = Path(f"/proc/{db.info.backend_pid}/status").read_text()
            return int(re.findall(field + r":\s*(\d+)", status)[0])

        db.execute(f"SELECT kdsp_version(), pgr_version(), ({scan(network)})")
        before = kilobytes("VmRSS") - kilobytes("RssShmem")
        timed(db, query)
        return (kilobytes("VmHWM") - kilobytes("RssShmem") - before) * 1024


class Bench:
    def __init__(self, networks: Path, plots: Path, scale: float, seed: int) -> None:
        self.networks = networks
        self.plots = plots
        self.scale = scale
        self.seed = seed
        self.db = connect()
        self.db.execute(
            """
            SET client_min_messages = error;
            CREATE EXTENSION kdsp_postgis CASCADE;
            CREATE EXTENSION pgrouting;
            CREATE TABLE graphs (name text PRIMARY KEY, graph kdsp_graph)"""
        )

    def value(self, query: str) -> Any:
        return self.db.execute(query).fetchall()[0][0]

    def sample(self, size: int) -> int:
        return max(2, round(size * self.scale))

    def create(self, name: str, query: str) -> str:
        self.db.execute(f"CREATE UNLOGGED TABLE {name} AS {query}")
        self.db.execute(f"VACUUM ANALYZE {name}")
        return name

    def load(self, network: str, file: Path | None = None) -> str:
        if self.value(f"SELECT to_regclass('{network}')") is None:
            load_csv(self.db, network, file or self.networks / f"{network}.csv.gz")
            self.db.execute(f"VACUUM ANALYZE {network}")
        return network

    def stored(self, network: str) -> str:
        """An expression for the network as a stored graph, which this backend now has ready."""
        self.db.execute(
            f"""
            INSERT INTO graphs SELECT '{network}', kdsp_build_graph('TABLE {self.load(network)}')
            WHERE NOT EXISTS (SELECT FROM graphs WHERE name = '{network}')"""
        )
        graph = f"(SELECT graph FROM graphs WHERE name = '{network}')"
        self.db.execute(f"SELECT kdsp_graph_info({graph})")
        return graph

    def vertices(self, network: str) -> list[int]:
        ids: list[int] = self.value(
            f"""
            SELECT ARRAY(SELECT source FROM {self.load(network)}
                         UNION SELECT target FROM {network} ORDER BY 1)"""
        )
        return ids

    def pairs(self, network: str, size: int) -> list[Pair]:
        """Uniformly random pairs that have a route. A larger sample begins with a smaller one."""
        vertices, graph = self.vertices(network), self.stored(network)
        chance = random.Random(self.seed)
        found: list[Pair] = []
        for _ in range(1000 * self.sample(size)):
            pair = chance.choice(vertices), chance.choice(vertices)
            if self.value(f"SELECT count(*) FROM kdsp_routes({graph}, {pair[0]}, {pair[1]}, 1)"):
                found.append(pair)
            if len(found) == self.sample(size):
                return found
        raise SystemExit(f"Too few pairs of {network} have a route.")

    def pick(self, query: str, size: int) -> list[Pair]:
        """A seeded sample of the pairs that a query gives."""
        pairs = sorted((row[0], row[1]) for row in self.db.execute(query))
        return random.Random(self.seed).sample(pairs, min(len(pairs), self.sample(size)))

    def interleave(
        self,
        label: str,
        queries: Mapping[str, str],
        pairs: Sequence[Pair],
        wanted: Callable[[str, int], bool] = lambda name, number: True,
    ) -> dict[str, list[Run]]:
        """Runs each query on each pair, in a shuffled order, so that all meet the same noise."""
        runs: dict[str, list[Run]] = {name: [] for name in queries}
        chance = random.Random(self.seed)
        # pgRouting slows down in a backend whose heap a large query has scattered.
        apart = {name: connect() for name, query in queries.items() if "pgr_" in query}
        for backend in apart.values():
            backend.execute("SELECT pgr_version()")
        for number, pair in enumerate(progress(pairs, label)):
            for name in chance.sample(list(queries), len(queries)):
                if wanted(name, number):
                    runs[name].append(timed(apart.get(name, self.db), queries[name].format(*pair)))
        for backend in apart.values():
            backend.close()
        return runs

    def solve(
        self, network: str, pairs: Sequence[Pair], method: str, options: str = ""
    ) -> list[Answer]:
        """Solves each pair on the stored graph, so without loading."""
        query = f"""
            SELECT count(*), sum(cost), avg(stretch), bool_and(status = 'finished'),
                   coalesce(max(gap), 0)
            FROM kdsp_routes({self.stored(network)}, {{0}}, {{1}}{options}, method => '{method}')"""
        runs = self.interleave(f"{network} {method}{options}", {method: query}, pairs)[method]
        return [Answer(run.ms, *run.rows[0]) for run in runs]
