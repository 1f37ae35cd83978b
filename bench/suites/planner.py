"""What the planner's hooks cost a query without kdsp, and whether their costs set off JIT."""

from bench.backends import connect
from bench.report import at_most, median, table
from bench.server import Bench

NESTED = "SELECT * FROM (" * 60 + "SELECT * FROM surat" + " OFFSET 0) s" * 60
JOINED = "SELECT FROM surat e0 " + " ".join(
    f"JOIN surat e{n + 1} ON e{n + 1}.source = e{n}.target" for n in range(7)
)


def planning(bench: Bench) -> str:
    bench.load("surat")
    rows: list[list[object]] = []
    with connect() as without, connect() as loaded:
        loaded.execute("SELECT kdsp_version()")
        backends = {"without": without, "loaded": loaded}
        for name, query in {"60 nested sub-selects": NESTED, "8 joined tables": JOINED}.items():
            queries = dict.fromkeys(backends, f"EXPLAIN (COSTS off) {query}")
            runs = bench.interleave(name, queries, [(0, 0)] * bench.sample(300), backends)
            before, after = map(median, runs.values())
            rows.append([name, before, after, at_most(after / before, 1.05)])
    return table(["Planned", "Without kdsp, ms", "With kdsp loaded, ms", "Ratio"], rows)


def under_jit(bench: Bench) -> str:
    bench.create("traffic", "SELECT n AS id, n % 97 AS cars FROM generate_series(1, 1000000) n")
    trip = f"kdsp_routes({bench.stored('surat')}, p.source, p.target, 1"
    compared = f"""
        SELECT a.cost FROM (VALUES ({{0}}, {{1}}), ({{1}}, {{0}})) p (source, target)
        LEFT JOIN LATERAL {trip}) a ON true LEFT JOIN LATERAL {trip}, 0.1) b ON true"""
    differ = "WHERE a.cost IS DISTINCT FROM b.cost + 1"
    rows: list[list[object]] = []
    with connect() as off, connect() as on:
        on.execute("SET jit = on")
        for name, query in {
            "Two LATERAL calls, compared": f"{compared} {differ}",
            "The same, joined to a million rows": f"""
                {compared} JOIN traffic ON id = b.edges[1] {differ} ORDER BY cars""",
        }.items():
            backends = {"off": off, "on": on}
            queries = dict.fromkeys(backends, query)
            runs = bench.interleave(name, queries, bench.pairs("surat", 20), backends)
            before, after = map(median, runs.values())
            rows.append([name, before, after, at_most(after / before, 1.5)])
    return table(["Run", "jit = off, ms", "jit = on, ms", "Ratio"], rows)


def hooks(bench: Bench) -> str:
    return f"{planning(bench)}\n\n{under_jit(bench)}"
