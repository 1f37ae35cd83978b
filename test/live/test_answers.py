"""Known answers and pgRouting's, through SQL on real networks."""

import csv
import gzip
import json
import random

import psycopg
import pytest
from faults import METHODS, listen

from bench.networks import load_csv


def read_answers(data_dir, name):
    with open(data_dir / "answers" / name) as file:
        rows = list(csv.DictReader(file))
    assert rows
    return rows


def route_costs(db, method, edges_sql, start, end, **options):
    named = "".join(f", {name} => %s" for name in options)
    rows = db.execute(f"""SELECT sum(cost) FROM kdsp_{method}(%s, %s, %s{named})
                          GROUP BY path_id ORDER BY path_id""",
                      [edges_sql, start, end, *options.values()])
    return [cost for cost, in rows]


def network_forms(db, table, restrictions="NULL"):
    """The first argument and any last one of kdsp_alternatives: from SQL, and prepared."""
    db.execute(f"""CREATE TABLE {table}_graph AS
                   SELECT kdsp_prepare('TABLE {table}', {restrictions})""")
    return [(f"'TABLE {table}'", f", restrictions_sql => {restrictions}"),
            (f"(TABLE {table}_graph)", "")]


def random_pairs(db, network, count):
    ids = [v for v, in db.execute(f"SELECT DISTINCT source FROM {network} ORDER BY 1")]
    rng = random.Random(1)
    return [rng.sample(ids, 2) for _ in range(count)]


def test_totals(db, load_network, data_dir):
    rows = read_answers(data_dir, "totals.csv")
    notices = listen(db)
    for network in {row["network"] for row in rows}:
        load_network(network)
    for row in rows:
        costs = route_costs(db, row["method"], f"TABLE {row['network']}", row["start_vid"],
                            row["end_vid"], k=row["k"], theta=row["theta"], time_limit="1 min")
        assert len(costs) == int(row["routes"]), row
        assert sum(costs) == pytest.approx(float(row["total_cost"]), abs=1e-4), row
    assert not notices


def test_limited_overlap(db, load_network, data_dir):
    load_network("surat")
    db.execute("""CREATE TABLE simple AS
                  SELECT min(id) AS id, source, target, round(100 * min(cost)) AS cost
                  FROM surat GROUP BY source, target""")
    for row in read_answers(data_dir, "limited_overlap.csv"):
        costs = route_costs(db, "findkspd", "SELECT *, cost AS reverse_cost FROM simple",
                            row["start_vid"], row["end_vid"], similarity="shorter")
        assert (len(costs), sum(costs)) == (int(row["routes"]), float(row["total_cost"])), row


def test_cases(db, data_dir):
    cases = json.loads((data_dir / "answers/cases.json").read_text())
    assert cases
    for case in cases:
        for method in case.get("methods", METHODS):
            try:
                outcome = route_costs(db, method, case["edges_sql"], case["start_vid"],
                                      case["end_vid"], **case["options"])
            except psycopg.Error as error:
                outcome = error.sqlstate
            assert outcome == case["expect"], (case["name"], method)


def test_map_cases(town, data_dir):
    cases = json.loads((data_dir / "answers/map_cases.json").read_text())
    assert cases
    outcomes = {}
    for case in cases:
        with town.transaction(force_rollback=True):
            town.execute(case["setup_sql"])
            try:
                outcomes[case["name"]] = [list(row) for row in town.execute(case["query_sql"])]
            except psycopg.Error as error:
                outcomes[case["name"]] = error.sqlstate
    assert outcomes == {case["name"]: case["expect"] for case in cases}


@pytest.mark.parametrize("number", [1, 2])
def test_older_formats_of_surat(db, load_network, data_dir, number):
    digits = gzip.decompress((data_dir / f"answers/surat_format_{number}.hex.gz").read_bytes())
    db.execute("CREATE TABLE old AS SELECT %s::text::kdsp_graph AS graph",
               [digits.decode().strip()])
    load_network("surat")
    assert db.execute("""SELECT graph::text = kdsp_build_graph('TABLE surat')::text, format, bytes
                         FROM old, kdsp_graph_info(graph)""").fetchone() == (
        number == 1, number, len(digits.strip()) // 2)
    assert db.execute("""SELECT FROM kdsp_shared_graphs
                         WHERE relation = 'old'::regclass""").fetchall()
    # The second has restrictions that the table lacks, so a private copy stands in for that.
    other = "'TABLE surat'" if number == 1 else "(TABLE old)::text::kdsp_graph"
    for start, end in random_pairs(db, "surat", 5):
        stored, fresh = (
            db.execute(f"SELECT * FROM kdsp_alternatives({network}, {start}, {end})").fetchall()
            for network in ["(TABLE old)", other])
        assert stored == fresh != []


def test_alternatives(db, load_network, data_dir):
    rows = read_answers(data_dir, "alternatives.csv")
    for network in {row["network"] for row in rows}:
        ours = [row for row in rows if row["network"] == network]
        for source in network_forms(db, load_network(network)):
            found = db.execute(
                f"""SELECT count(a.cost), sum(a.cost)
                    FROM json_populate_recordset(NULL::record, %s) AS r (
                        number int, start_vid bigint, end_vid bigint, theta float8,
                        max_stretch float8, local_optimality float8)
                    LEFT JOIN LATERAL kdsp_alternatives(
                        {source[0]}, start_vid, end_vid, theta => theta, max_stretch => max_stretch,
                        local_optimality => local_optimality) a ON true
                    GROUP BY number ORDER BY number""",
                [json.dumps([{"number": n, **row} for n, row in enumerate(ours)])]).fetchall()
            for row, (routes, total) in zip(ours, found, strict=True):
                assert routes == int(row["routes"]), row
                assert total == pytest.approx(float(row["total_cost"]), abs=1e-4), row


@pytest.mark.parametrize("network", ["heidelberg", "milan"])
def test_legal(db, load_network, data_dir, network):
    rows = [row for row in read_answers(data_dir, "legal.csv") if row["network"] == network]
    load_csv(db, "turns", data_dir / f"networks/{network}_turns.csv.gz", "path bigint[]")
    banned = {tuple(path) for path, in db.execute("TABLE turns")}
    for source, option in network_forms(db, load_network(network), "'TABLE turns'"):
        for method in METHODS:
            found = db.execute(
                f"""SELECT number, cost, stretch, nodes, edges
                    FROM unnest(%s::bigint[], %s::bigint[]) WITH ORDINALITY AS p (s, t, number),
                         kdsp_alternatives({source}, s, t, method => %s, time_limit => '10 ms'
                                           {option})
                    ORDER BY number, path_id""",
                [[row["start_vid"] for row in rows], [row["end_vid"] for row in rows], method]
            ).fetchall()
            assert len({number for number, *_ in found}) == len(rows) > 0
            for number, cost, stretch, nodes, edges in found:
                row = rows[number - 1]
                assert cost / stretch == pytest.approx(float(row["cost"]), abs=1e-4), row
                assert not any(a == b or (a, b) in banned for a, b in zip(edges, edges[1:]))
                if stretch == 1:
                    assert (len(set(nodes)) < len(nodes)) == int(row["passes_a_vertex_twice"])


@pytest.mark.parametrize("directed", [True, False])
@pytest.mark.parametrize("network, count", [("citta_studi", 20), ("surat", 20), ("bremen", 3)])
def test_one_route_costs_what_dijkstras_does(db, load_network, network, count, directed):
    edges = f"SELECT * FROM {load_network(network)}"
    db.execute("CREATE EXTENSION pgrouting CASCADE")
    for start, end in random_pairs(db, network, count):
        expected = [cost for cost, in db.execute(
            "SELECT agg_cost FROM pgr_dijkstra(%s, %s::bigint, %s::bigint, %s) WHERE edge = -1",
            [edges, start, end, directed])]
        for method in METHODS:
            costs = route_costs(db, method, edges, start, end, k=1, directed=directed)
            assert costs == pytest.approx(expected), (method, start, end)


def test_theta_one_is_never_dearer_than_ksp(db, load_network):
    edges = f"SELECT * FROM {load_network('surat')}"
    db.execute("CREATE EXTENSION pgrouting CASCADE")
    compared = 0
    for start, end in random_pairs(db, "surat", 15):
        theirs = [cost for cost, in db.execute(
            "SELECT agg_cost FROM pgr_KSP(%s, %s::int8, %s::int8, 4) WHERE edge = -1 ORDER BY 1",
            [edges, start, end])]
        for method in ["exact", "findkspd"]:
            ours = route_costs(db, method, edges, start, end, k=4, theta=1)
            assert len(ours) >= len(theirs)
            assert all(a <= b + 1e-6 for a, b in zip(ours, theirs)), (method, start, end)
        compared += len(theirs)
    assert compared > 0


def test_exact_stops_on_a_large_network(db, load_network):
    load_network("new_york")
    start, end = random_pairs(db, "new_york", 1)[0]
    call = f"kdsp_exact('TABLE new_york', {start}, {end}, k => 5, time_limit => %s)"
    notices = listen(db)

    steps = db.execute(f"""SELECT path_id, edge, r.cost, source, target
                           FROM {call} r JOIN new_york ON id = edge ORDER BY path_id, seq""",
                       ["1 s"]).fetchall()
    [warning] = notices
    assert warning.startswith("WARNING") and "gap" in warning and "time_limit" in warning

    routes = []
    for path_id in sorted({step[0] for step in steps}):
        nodes, arcs = [start], {}
        for _, edge, cost, source, target in (step for step in steps if step[0] == path_id):
            assert nodes[-1] in (source, target)
            arcs[edge, nodes[-1]] = cost
            nodes.append(source + target - nodes[-1])
        assert nodes[-1] == end and len(set(nodes)) == len(nodes)
        for other in routes:
            shared = sum(arcs[arc] for arc in arcs.keys() & other.keys())
            assert shared / sum({**arcs, **other}.values()) < 0.5
        routes.append(arcs)
    assert routes

    db.execute("SET client_min_messages = debug1")
    db.execute("SET statement_timeout = '2s'")
    with pytest.raises(psycopg.errors.QueryCanceled):
        db.execute(f"SELECT * FROM {call}", ["0"])
    assert any("lower bound" in notice for notice in notices)
    assert db.execute("SELECT 1").fetchone() == (1,)


@pytest.mark.parametrize("method, routes, total", [("ssvp_greedy", 4, 7255.33172),
                                                   ("ssvp_dml", 5, 8684.66278)])
def test_dead_ends_found_after_a_hard_repair(db, load_network, method, routes, total):
    """Here the frontier passes the end of an obstacle's guide, while the ellipse gains no node.
    The answers are those of 0.1.0, which has no guides."""
    costs = route_costs(db, method, f"TABLE {load_network('heidelberg')}", 5764, 4662, k=5,
                        theta=0.3, time_limit="1 min")
    assert (len(costs), sum(costs)) == (routes, pytest.approx(total))


@pytest.mark.parametrize("network, restricted, trips", [
    ("heidelberg", True, {(12501, 12503): 1, (16186, 899): 1, (9053, 9054): 1}),
    ("milan", True, {(36484, 12823): 1, (37312, 25372): 2}),
    ("milan", False, {(37057, 37056): 3, (15125, 29717): 3}),
    ("hongkong", False, {(30905, 33020): 3, (5497, 247): 3, (17454, 40198): 3}),
])
def test_hard_short_trips_finish(db, load_network, data_dir, network, restricted, trips):
    """Ruling out one more route, or a cheaper one that is just long enough, can take the map."""
    if restricted:
        load_csv(db, "turns", data_dir / f"networks/{network}_turns.csv.gz", "path bigint[]")
    turns = "'TABLE turns'" if restricted else "NULL"
    graph, _ = network_forms(db, load_network(network), turns)[1]
    db.execute("SET kdsp.memory_limit = '128MB'")
    for (start, end), count in trips.items():
        ranks = {}
        for method in METHODS:
            routes, total, status = db.execute(
                f"""SELECT count(*), sum(cost), max(status)
                    FROM kdsp_routes({graph}, %s, %s, method => %s, time_limit => '1 min')""",
                [start, end, method]).fetchone()
            assert status == "finished", (start, end, method)
            ranks[method] = (-routes, round(total, 6))
        assert ranks["exact"] == min(ranks.values()) and -ranks["exact"][0] == count
