"""kdsp_topology on a city's ways, and on ten times as many."""

from bench.backends import timed
from bench.report import at_most, median, table
from bench.server import Bench

COPIES = 10


def against_a_join(bench: Bench) -> str:
    ways = bench.create(
        "milan_ways",
        f"""SELECT osm_id AS id, ST_LineMerge(ST_Collect(geom)) AS geom
            FROM {bench.load("milan_osm")} GROUP BY osm_id""",
    )
    many = bench.create(
        "many_ways",
        f"""SELECT id * {COPIES} + n AS id, ST_Translate(geom, n, 0) AS geom
            FROM {ways}, generate_series(0, {COPIES - 1}) n""",
    )
    bench.db.execute(f"CREATE INDEX ON {ways} USING gist (geom); ANALYZE {ways}")

    def ms(source: str) -> float:
        return median([timed(bench.db, f"SELECT count(*) FROM {source}") for _ in range(3)])

    join = ms(f"{ways} a JOIN {ways} b ON a.id < b.id AND ST_Intersects(a.geom, b.geom)")
    rows: list[list[object]] = []
    for options in ("0", "0.3", "0.3, true"):
        one, ten = (ms(f"kdsp_topology('TABLE {name}', {options})") for name in (ways, many))
        rows.append([options, one, join, at_most(one / join, 2), at_most(ten / one, 1.5 * COPIES)])
    header = ["Tolerance, join_crossings", "ms", "The join, ms", "Ratio", "Ten copies, over one"]
    return table(header, rows)
