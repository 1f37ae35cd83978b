"""Known answers and pgRouting's, through SQL on real networks."""

import csv
import json
import random

import psycopg
import pytest

METHODS = ["exact", "ssvp_dml", "ssvp_greedy", "findkspd"]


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


def collect_notices(db):
    notices = []
    db.add_notice_handler(lambda n: notices.append(
        f"{n.severity}: {n.message_primary} {n.message_detail} {n.message_hint}"))
    return notices


def random_pairs(db, network, count):
    ids = [v for v, in db.execute(f"SELECT DISTINCT source FROM {network} ORDER BY 1")]
    rng = random.Random(1)
    return [rng.sample(ids, 2) for _ in range(count)]


def test_totals(db, load_network, data_dir):
    rows = read_answers(data_dir, "totals.csv")
    notices = collect_notices(db)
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
    notices = collect_notices(db)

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
