"""What geometry adds to a call."""

from bench.report import at_most, median, table
from bench.server import Bench, numbered
from bench.suites.scale import road_grid

SIDE = 472


def against_batch(bench: Bench, network: str) -> str:
    """Both load the network once, and search the same pairs."""
    pairs = numbered(bench.pairs(network, 60))
    queries = {
        "kdsp_batch": f"SELECT * FROM kdsp_batch('TABLE {network}', 'SELECT * FROM {pairs}')",
        "LATERAL kdsp_lines": f"SELECT r.* FROM {pairs}, "
        f"kdsp_lines('TABLE {network}', source, target) r",
    }
    batch, lines = map(median, bench.interleave(network, queries, [(0, 0)] * 2).values())
    return table(
        ["Pairs", "kdsp_batch, ms", "LATERAL kdsp_lines, ms", "Ratio"],
        [[bench.sample(60), batch, lines, at_most(lines / batch, 1.5)]],
    )


def against_routes(bench: Bench) -> str:
    network = bench.create(
        "drawn",
        f"""
        SELECT *, ST_SetSRID(ST_Segmentize(ST_MakeLine(
                      ST_MakePoint(source % {SIDE}, source / {SIDE}),
                      ST_MakePoint(target % {SIDE}, target / {SIDE})), 0.25), 3857) AS geom
        FROM ({road_grid(SIDE)}) e""",
    )
    point = f"ST_SetSRID(ST_MakePoint({{0}} % {SIDE} + 0.3, {{0}} / {SIDE}), 3857)"
    ends = {
        "kdsp_routes": "{0}, {1}",
        "kdsp_lines": "{0}, {1}",
        "kdsp_lines_between": f"{point}, {point.format('{1}')}",
    }
    queries = {
        name: f"SELECT * FROM {name}('TABLE {network}', {arguments})"
        for name, arguments in ends.items()
    }
    runs = bench.interleave(network, queries, bench.pairs(network, 15))
    edges = bench.value(f"SELECT count(*) FROM {network}")
    single = table(
        ["Function", "Rows", "Median ms", "Over kdsp_routes"],
        [
            [
                name,
                f"{edges:,}",
                median(times),
                at_most(
                    median(times) / median(runs["kdsp_routes"]), 2 if name == "kdsp_lines" else None
                ),
            ]
            for name, times in runs.items()
        ],
    )
    return f"{single}\n\n{against_batch(bench, network)}"
