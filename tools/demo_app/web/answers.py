"""What the server answers, from the tables that kdsp-import-osm makes."""

import json
import math
import time
from collections import Counter
from pathlib import Path
from typing import Any

import psycopg
from psycopg.sql import SQL, Composed, Identifier

from request import BadRequest, Request, edge_id, number, one, point
from words import in_plain_words

Connection = psycopg.Connection[Any]
Row = dict[str, Any]

# These modes run routes.sql. Each of the others has a query of its name, without stops or limits.
METHODS = {"alternatives": "ssvp_greedy", "cheapest_set": "ssvp_dml"}
MODES = [*METHODS, "disjoint", "pgr_ksp"]
# What can hold routes back: why, the button that loosens it if any, and the settings then.
OBSTACLES: list[tuple[str, str, Row]] = [
    ("Others overlap these too much.", "Allow more overlap", {"theta": 0.9}),
    ("Others take too long.", "Allow longer routes", {"stretch": 3}),
    ("Others make a needless detour.", "Allow detours", {"detour": 0}),
    ("Others are too long, too alike or too roundabout.", "Allow them",
     {"theta": 1, "stretch": 3, "detour": 0}),
    ("Others take over three times as long.", "", {"theta": 1, "stretch": math.inf, "detour": 0})]


def read_trip(request: Request) -> Row:
    mode = one(request, "mode", "alternatives")
    if mode not in MODES:
        raise BadRequest(f"mode must be one of {', '.join(MODES)}")
    if mode not in METHODS and "via" in request:
        raise BadRequest("This kind of route takes no stops. Remove them, or show alternatives.")
    return {"query": "routes" if mode in METHODS else mode, "method": METHODS.get(mode),
            "from": point("from", one(request, "from")), "to": point("to", one(request, "to")),
            "via": [point("via", text) for text in request.get("via", [])],
            "avoid": [edge_id("avoid", text) for text in request.get("avoid", [])],
            "k": number("k", one(request, "k", "3"), 1, 6, int),
            "theta": number("theta", one(request, "theta", "0.7"), 0, 1),
            "stretch": number("stretch", one(request, "stretch", "1.4"), 1, 3),
            "detour": number("detour", one(request, "detour", "0.2"), 0, 1),
            "apart": number("apart", one(request, "apart", "0"), 0, 500)}


class Answers:
    def __init__(self, db: Connection, schema: str) -> None:
        self.db = db
        self.schema = schema

    def query(self, name: str) -> Composed:
        text = Path(__file__).with_name(f"{name}.sql").read_text()
        return SQL(text).format(schema=Identifier(self.schema))

    def rows(self, name: str, parameters: Row | None = None) -> list[Row]:
        return self.db.execute(self.query(name), parameters).fetchall()

    def routes(self, request: Request) -> str:
        trip, notices = read_trip(request), []

        def note(notice: psycopg.errors.Diagnostic) -> None:
            notices.append(in_plain_words(notice.message_primary or ""))

        self.db.add_notice_handler(note)
        try:
            started = time.perf_counter()
            routes = self.rows(trip["query"], trip)
            elapsed = time.perf_counter() - started
        finally:
            self.db.remove_notice_handler(note)
        remedy = None
        if routes and routes[0].get("status", "finished") != "finished":
            notices.append("The search ran out of time, so there may be more or better routes.")
        elif not routes and not notices and trip["query"] == "pgr_ksp":
            notices.append("pgr_KSP goes between junctions, and finds no two on this trip.")
        elif 0 < len(routes) < trip["k"]:
            reason, remedy = self.explain_too_few(trip, routes)
            notices.append(f"Only {len(routes)} of {trip['k']} routes. {reason}")
        features = [{"type": "Feature", "geometry": route.pop("line"),
                     "properties": route | {"label": label}}
                    for route, label in zip(routes, self.labels(routes))]
        sql = psycopg.ClientCursor(self.db).mogrify(self.query(trip["query"]), trip)
        return json.dumps({"type": "FeatureCollection", "features": features, "notices": notices,
                           "remedy": remedy, "ms": 1000 * elapsed, "sql": sql})

    def explain_too_few(self, trip: Row, routes: list[Row]) -> tuple[str, Row | None]:
        """By trying which looser settings give more."""
        for reason, action, settings in OBSTACLES if trip["query"] == "routes" else []:
            looser = trip | settings | {"k": len(routes) + 1}
            if len(self.rows(trip["query"], looser)) > len(routes):
                return reason, {"action": action, "settings": settings} if action else None
        return "No other way leads there.", None

    def labels(self, routes: list[Row]) -> list[str]:
        """Each names a street that the others lack, or else the one that they share least."""
        edges = [edge for route in routes for edge in route["edges"]]
        named = {row["id"]: row for row in self.rows("names", {"edges": edges})}
        users = Counter(edge for route in routes for edge in set(route["edges"]))
        streets = [{named[e]["name"] for e in route["edges"] if e in named} for route in routes]
        labels: list[str] = []
        for route, names in zip(routes, streets):
            # A shared edge counts for very little.
            metres = {name: 0.0 for name in names if name not in labels}
            for edge in route["edges"]:
                if edge in named and named[edge]["name"] in metres:
                    metres[named[edge]["name"]] += named[edge]["length_m"] / users[edge] ** 4
            ranked = sorted(metres, key=lambda name: (
                sum(name in own for own in streets) > 1, -metres[name], name))
            labels.append(ranked[0] if ranked else f"Route {route['path_id']}")
        return labels

    def road(self, request: Request) -> str:
        """By its id, or the nearest to a point."""
        if "id" in request:
            found = self.rows("road", {"id": edge_id("id", one(request, "id"))})
        else:
            found = self.rows("nearest_road", {"at": point("at", one(request, "at")),
                                               "z": number("z", one(request, "z"), 0, 22)})
        if not found:
            raise BadRequest("The map has no such road.")
        return json.dumps(found[0])

    def tile(self, request: Request) -> str:
        zoom = number("z", one(request, "z"), 0, 22, int)
        place = {axis: number(axis, one(request, axis), 0, 2**zoom - 1, int) for axis in "xy"}
        return str(self.rows("tile", {"z": zoom, **place})[0]["svg"])
