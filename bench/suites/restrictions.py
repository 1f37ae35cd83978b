"""Whether every route obeys a city's turn restrictions, and what they cost in routes and time.

A route is illegal if it holds a banned turn, turns straight back, or has a loop that it could do
without. The check shares no code with kdsp.
"""

from bench.checks import Bans
from bench.report import at_least, at_most, median, percent, table
from bench.server import Bench, edges_sql, routes
from bench.suites.quality import find_routes, roads_of

CITIES = ["heidelberg", "milan"]
TRIPS = 1000
FUNCTION = "kdsp_alternatives"
# The slowest first, so that both cores stay busy.
METHODS = {
    "exact": ", method => 'exact', time_limit => '25 ms'",
    "findkspd": ", method => 'findkspd', time_limit => '25 ms'",
    "ssvp_dml": ", method => 'ssvp_dml', time_limit => '100 ms'",
    "ssvp_greedy, any path": ", local_optimality => 0, time_limit => '100 ms'",
    "ssvp_greedy": "",
}
CONTROL = "ssvp_greedy, not restricted"


def bans_of(bench: Bench, network: str) -> Bans:
    return Bans(path for path, in bench.db.execute(f"SELECT path FROM {bench.turns(network)}"))


def legality(bench: Bench, network: str) -> list[list[object]]:
    free, restricted = (bench.prepared(network, turns).graph for turns in (False, True))
    calls = {name: f"{FUNCTION}({restricted}, {{0}}, {{1}}{how})" for name, how in METHODS.items()}
    calls[CONTROL] = f"{FUNCTION}({free}, {{0}}, {{1}})"
    pairs = bench.pairs(network, TRIPS)
    found = dict(zip(calls, find_routes(list(calls.values()), pairs)))
    three = {name: percent(len(trip) == 3 for trip in trips) for name, trips in found.items()}
    roads, bans = roads_of(bench, network), bans_of(bench, network)
    rows: list[list[object]] = []
    for name, trips in found.items():
        walks = [roads.walk(*pair, edges) for pair, trip in zip(pairs, trips) for edges in trip]
        illegal = sum(not bans.is_legal(walk) for walk in walks)
        rows.append(
            [
                network,
                name,
                len(pairs),
                len(walks),
                at_most(illegal, None if name == CONTROL else 0),
                at_least(three[name], three[CONTROL] - 5 if name == "ssvp_greedy" else None),
            ]
        )
    return rows


def times(bench: Bench, network: str) -> list[list[object]]:
    edges, turns = edges_sql(network), bench.turns(network)
    query = f"""
        SELECT edge, cost
        FROM pgr_trsp({edges}, 'SELECT path, 1e9::float8 AS cost FROM {turns}', {{0}}, {{1}})"""
    trsp = median(bench.apart("pgr_trsp", {"": query}, bench.pairs(network, 15))[""])
    free, restricted = (bench.prepared(network, turns).graph for turns in (False, True))
    option = f", restrictions_sql => 'TABLE {turns}'"
    rows: list[list[object]] = []
    for form, size, goal, queries in [
        ("Edges SQL", 200, 0.3, [routes(FUNCTION, edges), routes(FUNCTION, edges, option)]),
        ("prepared", TRIPS, None, [routes(FUNCTION, free), routes(FUNCTION, restricted)]),
    ]:
        pairs = bench.pairs(network, size)
        runs = bench.apart(network, dict(zip(["free", "restricted"], queries)), pairs)
        without, ms = map(median, runs.values())
        ratio, share = at_most(ms / without, 1.5), at_most(ms / trsp, goal)
        rows.append([network, form, len(pairs), without, ms, ratio, trsp, share])
    return rows


def legal_routes(bench: Bench) -> str:
    checked = table(
        ["Network", "Method", "Trips", "Routes", "Illegal routes", "Trips with three, %"],
        [row for network in CITIES for row in legality(bench, network)],
    )
    header = ["Network", "From", "Trips", "Median ms without", "With restrictions", "Ratio"]
    timed = table(
        [*header, "pgr_trsp, ms", "Share of pgr_trsp"],
        [row for network in CITIES for row in times(bench, network)],
    )
    return f"{checked}\n\n{timed}"
