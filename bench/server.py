"""The benchmark's database. It makes each network, graph, sample of pairs and time of pgRouting
once, for all the suites of a run."""

import random
import subprocess
from collections import defaultdict
from contextlib import ExitStack
from pathlib import Path
from typing import Any, Iterable, Mapping, NamedTuple, Sequence, TypeVar

from tqdm import tqdm

from bench.backends import Connection, Run, capped, connect, timed, with_peak
from bench.networks import load_csv

ROOT = Path(__file__).parents[1]
# On some pairs pgr_KSP goes on until the machine's memory is full.
KSP_LIMIT_MS = 8000

Pair = tuple[int, int]
Item = TypeVar("Item")


class Answer(NamedTuple):
    """One call of kdsp_routes."""

    ms: float
    routes: int
    total: float
    stretch: float  # mean over the routes
    status: str
    gap: float

    @property
    def finished(self) -> bool:
        return self.status == "finished"


class Prepared(NamedTuple):
    graph: str  # an SQL expression
    ms: float
    peak_bytes: int
    stored_bytes: int


def progress(items: Sequence[Item], label: str) -> Iterable[Item]:
    shown: Iterable[Item] = tqdm(items, desc=label, leave=False, disable=None)
    return shown


def edges_sql(network: str) -> str:
    """Without the lines that an import has."""
    return f"'SELECT id, source, target, cost, reverse_cost FROM {network}'"


def call(function: str, network: str, options: str = "") -> str:
    """A query with {0} and {1} for the pair. It loads the network's table."""
    columns = "edge, cost" if function == "pgr_dijkstra" else "path_id, edge, cost"
    return f"SELECT {columns} FROM {function}({edges_sql(network)}, {{0}}, {{1}}{options})"


def routes(function: str, graph: str, options: str = "") -> str:
    """The same for a function that gives a row per route, on a graph or on Edges SQL."""
    return f"SELECT edges, costs FROM {function}({graph}, {{0}}, {{1}}{options})"


def scan(network: str) -> str:
    return f"SELECT count(reverse_cost) FROM {network}"


def numbered(pairs: Sequence[tuple[object, object]]) -> str:
    """A FROM item, with the columns n, source and target."""
    values = ", ".join(f"({n}, {start}, {end})" for n, (start, end) in enumerate(pairs))
    return f"(VALUES {values}) pairs(n, source, target)"


class Bench:
    def __init__(self, networks: Path, plots: Path, scale: float, seed: int) -> None:
        self.networks = networks
        self.plots = plots
        self.scale = scale
        self.seed = seed
        self.db = connect()
        self.db.execute(
            """
            DROP SCHEMA public CASCADE;
            CREATE SCHEMA public;
            CREATE EXTENSION kdsp_postgis CASCADE;
            CREATE EXTENSION pgrouting;
            CREATE TABLE graphs (name text PRIMARY KEY, graph kdsp_graph)"""
        )
        self._prepared: dict[str, Prepared] = {}
        self._vertices: dict[str, list[int]] = {}
        self._pairs: dict[str, tuple[random.Random, list[Pair]]] = {}
        self._dijkstra: dict[str, list[Run]] = {}
        self._answers: dict[str, dict[Pair, Answer]] = defaultdict(dict)

    def value(self, query: str) -> Any:
        return self.db.execute(query).fetchall()[0][0]

    def sample(self, size: int) -> int:
        return max(2, round(size * self.scale))

    # Networks and graphs

    def create(self, name: str, query: str) -> str:
        self.db.execute(f"CREATE UNLOGGED TABLE {name} AS {query}")
        self.db.execute(f"VACUUM ANALYZE {name}")
        return name

    def has(self, table: str) -> bool:
        return self.value(f"SELECT to_regclass('{table}')") is not None

    def extract(self, network: str) -> Path:
        return self.networks / f"{network.removesuffix('_osm')}.osm.pbf"

    def load(self, network: str, file: Path | None = None) -> str:
        """A network CITY_osm is imported from CITY.osm.pbf, with its lines and restrictions."""
        if self.has(network):
            return network
        if network.endswith("_osm"):
            command = ["kdsp-import-osm", "--replace", str(self.extract(network))]
            subprocess.run(command, check=True, capture_output=True)
            self.db.execute(
                f"""
                ALTER TABLE roads RENAME TO {network};
                ALTER TABLE restrictions RENAME TO {network}_turns"""
            )
        else:
            load_csv(self.db, network, file or self.networks / f"{network}.csv.gz")
        self.db.execute(f"VACUUM ANALYZE {network}")
        return network

    def turns(self, network: str) -> str:
        """The table of the network's banned paths."""
        name = f"{self.load(network)}_turns"
        if not self.has(name):
            load_csv(self.db, name, self.networks / f"{name}.csv.gz", "path bigint[]")
        return name

    def stored(self, network: str) -> str:
        """An expression for the network as a stored graph, which this backend now has ready."""
        self.db.execute(
            f"""
            INSERT INTO graphs SELECT '{network}', kdsp_build_graph('TABLE {self.load(network)}')
            WHERE NOT EXISTS (SELECT FROM graphs WHERE name = '{network}')"""
        )
        return self.warmed(f"(SELECT graph FROM graphs WHERE name = '{network}')")

    def warmed(self, graph: str) -> str:
        self.db.execute(f"SELECT kdsp_graph_info({graph})")
        return graph

    def prepared(self, network: str, restricted: bool = False, settings: str = "") -> Prepared:
        name = f"{self.load(network)} {'restricted' if restricted else 'prepared'}"
        if name not in self._prepared:
            turns = f"'TABLE {self.turns(network)}'" if restricted else "NULL"
            query = f"""
                INSERT INTO graphs SELECT '{name}', kdsp_prepare('TABLE {network}', {turns})
                RETURNING name"""
            run, peak = with_peak(network, query, settings)
            graph = f"(SELECT graph FROM graphs WHERE name = '{name}')"
            size = self.value(f"SELECT pg_column_size({graph})")
            self._prepared[name] = Prepared(graph, run.ms, peak, size)
        return self._prepared[name]

    # Samples

    def vertices(self, network: str) -> list[int]:
        if network not in self._vertices:
            self._vertices[network] = self.value(
                f"""
                SELECT ARRAY(SELECT source::bigint FROM {self.load(network)}
                             UNION SELECT target FROM {network} ORDER BY 1)"""
            )
        return self._vertices[network]

    def pairs(self, network: str, size: int) -> list[Pair]:
        """Uniformly random pairs that have a route. A larger sample begins with a smaller one."""
        count = self.sample(size)
        chance, found = self._pairs.setdefault(network, (random.Random(self.seed), []))
        if len(found) < count:
            vertices, prepared = self.vertices(network), self._prepared.get(f"{network} prepared")
            graph = prepared.graph if prepared else self.stored(network)
            for _ in range(1000 * count):
                start, end = chance.choice(vertices), chance.choice(vertices)
                if self.value(f"SELECT count(*) FROM kdsp_routes({graph}, {start}, {end}, 1)"):
                    found.append((start, end))
                if len(found) == count:
                    break
            else:
                raise SystemExit(f"Too few pairs of {network} have a route.")
        return found[:count]

    def pick(self, query: str, size: int) -> list[Pair]:
        """A seeded sample of the pairs that a query gives."""
        pairs = sorted((row[0], row[1]) for row in self.db.execute(query))
        return random.Random(self.seed).sample(pairs, min(len(pairs), self.sample(size)))

    def walk_ends(self, network: str, edges: int, size: int) -> list[Pair]:
        """The ends of seeded random walks of so many edges that repeat no vertex."""
        heads = defaultdict(list)
        for tail, head in self.db.execute(
            f"""
            SELECT source, target FROM {self.load(network)} WHERE cost >= 0
            UNION SELECT target, source FROM {network} WHERE reverse_cost >= 0 ORDER BY 1, 2"""
        ):
            heads[tail].append(head)
        starts, chance = list(heads), random.Random(self.seed)
        pairs: list[Pair] = []
        while len(pairs) < self.sample(size):
            walk = [chance.choice(starts)]
            while len(walk) <= edges and (onward := [v for v in heads[walk[-1]] if v not in walk]):
                walk.append(chance.choice(onward))
            if len(walk) > edges:
                pairs.append((walk[0], walk[-1]))
        return pairs

    def closures(self, network: str, count: int) -> str:
        """An avoid argument of random edges, for a query that is yet to be given its pair."""
        ids = self.value(
            f"""
            SELECT ARRAY(SELECT id::bigint FROM {self.load(network)}
                         ORDER BY hashint8extended(id, {self.seed}) LIMIT {count})"""
        )
        return f", avoid => ARRAY{ids}::bigint[]"

    # Times

    def interleave(
        self,
        label: str,
        queries: Mapping[str, str],
        pairs: Sequence[tuple[object, object]],
        backends: Mapping[str, Connection] = {},
    ) -> dict[str, list[Run]]:
        """Runs each query on each pair, in a shuffled order, so that all meet the same noise."""
        runs: dict[str, list[Run]] = {name: [] for name in queries}
        chance = random.Random(self.seed)
        for pair in progress(pairs, label):
            for name in chance.sample(list(queries), len(queries)):
                runs[name].append(timed(backends.get(name, self.db), queries[name].format(*pair)))
        return runs

    def apart(
        self, label: str, queries: Mapping[str, str], pairs: Sequence[tuple[object, object]]
    ) -> dict[str, list[Run]]:
        """The same, with a warm backend for each query, to which every pair is new."""
        warm_up = [(end, start) for start, end in pairs[: 1 + len(pairs) // 50]]
        with ExitStack() as stack:
            backends = {name: stack.enter_context(connect()) for name in queries}
            self.interleave(label, queries, warm_up, backends)
            runs = self.interleave(label, queries, pairs, backends)
        return runs

    def dijkstra(self, network: str) -> list[Run]:
        """pgr_dijkstra spends its time on loading, whatever the pair, so a few pairs will do."""
        if network not in self._dijkstra:
            size = min(50, max(5, 4_000_000 // self.value(scan(self.load(network)))))
            # pgRouting slows down in a backend whose heap another large query has scattered.
            query = {network: call("pgr_dijkstra", network)}
            self._dijkstra |= self.apart("pgr_dijkstra", query, self.pairs(network, size))
        return self._dijkstra[network]

    def ksp(self, network: str, size: int) -> list[Run]:
        """pgr_KSP on the first pairs."""
        query, pairs = call("pgr_KSP", network, ", 3"), progress(self.pairs(network, size), "KSP")
        with connect() as db:
            db.execute("SELECT pgr_version()")
            return [capped(db, query.format(*pair), KSP_LIMIT_MS) for pair in pairs]

    def solve(
        self, network: str, pairs: Sequence[Pair], method: str, options: str = "", graph: str = ""
    ) -> list[Answer]:
        """Solves each pair on a graph, by default the built one, and once in a run."""
        graph = self.warmed(graph) if graph else self.stored(network)
        query = f"""
            SELECT count(*), sum(cost), avg(stretch), max(status), coalesce(max(gap), 0)
            FROM kdsp_routes({graph}, {{0}}, {{1}}{options}, method => '{method}')"""
        known = self._answers[query]
        for pair in progress([p for p in pairs if p not in known], f"{network} {method}{options}"):
            run = timed(self.db, query.format(*pair))
            known[pair] = Answer(run.ms, *run.rows[0])
        return [known[pair] for pair in pairs]
