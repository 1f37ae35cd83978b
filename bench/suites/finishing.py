"""Whether the four methods finish: on short trips, and at the ends of the paper's range."""

from bench.report import at_least, at_most, median, percent, table
from bench.server import Answer, Bench
from bench.suites.paper import within_a_second

# Each with whether its turns are restricted.
CITIES = [("hongkong", False), ("milan", False), ("heidelberg", True), ("milan", True)]
# The most trips that may pass 100 ms, and 1 s, in percent.
GOALS = {
    "ssvp_greedy": (0.1, 0),
    "ssvp_dml": (0.1, 0),
    "findkspd": (None, 0.3),
    "exact": (None, 1.5),
}


def short_trips(bench: Bench) -> str:
    answers: dict[str, dict[str, list[Answer]]] = {method: {} for method in GOALS}
    for city, restricted in CITIES:
        graph = bench.prepared(city, restricted).graph
        pairs = bench.walk_ends(city, 5, 500) + bench.walk_ends(city, 12, 500)
        for method in GOALS:
            found = bench.solve(city, pairs, method, within_a_second(3), graph)
            # Restrictions leave a few walks' ends without a route.
            answers[method][city + ", turns" * restricted] = [a for a in found if a.routes]
    rows: list[list[object]] = []
    for method, (slow_goal, late_goal) in GOALS.items():
        pooled = [answer for found in answers[method].values() for answer in found]
        rows.append(
            [
                method,
                len(pooled),
                median(pooled),
                at_most(percent(a.ms > 100 for a in pooled), slow_goal),
                at_most(percent(not a.finished for a in pooled), late_goal),
                *(sum(not a.finished for a in found) for found in answers[method].values()),
                at_most(sum(a.status == "memory_limit" for a in pooled), 0),
            ]
        )
    header = ["Method", "Trips", "Median ms", "Past 100 ms, %", "Past 1 s, %"]
    return table([*header, *answers["exact"], "At the memory limit"], rows)


def ends_of_the_range(bench: Bench) -> str:
    graph, pairs = bench.prepared("new_york").graph, bench.pairs("new_york", 100)
    rows: list[list[object]] = []
    for method, k, theta, goal in [("ssvp_dml", 3, 0.1, 90), ("findkspd", 5, 0.5, 75)]:
        answers = bench.solve("new_york", pairs, method, within_a_second(k, theta), graph)
        finished = at_least(percent(a.finished for a in answers), goal)
        rows.append(["new_york", method, k, theta, len(pairs), median(answers), finished])
    header = ["Network", "Method", "k", "theta", "Pairs", "Median ms", "Finished in 1 s, %"]
    return table(header, rows)


def within_one_second(bench: Bench) -> str:
    return f"{short_trips(bench)}\n\n{ends_of_the_range(bench)}"
