"""What geometry adds to a call."""

from bench.report import at_most, median, table
from bench.server import Bench
from bench.suites.scale import road_grid

SIDE = 472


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
    return table(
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
