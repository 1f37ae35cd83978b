"""A small routing service on loopback, over the tables that kdsp-import-osm makes in the database
that PGHOST, PGDATABASE and the like name. What a request says reaches SQL only as bound parameters.
"""

import argparse
import json
import signal
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any
from urllib.parse import parse_qs, urlsplit

import psycopg
from psycopg.rows import dict_row
from psycopg.sql import SQL, Composed, Identifier
from psycopg_pool import ConnectionPool, PoolTimeout

Connection = psycopg.Connection[Any]
Request = dict[str, list[str]]

HERE, LEAFLET = Path(__file__).parent, Path("/usr/share/javascript/leaflet")
FILES = {"/": (HERE / "index.html", "text/html"), "/map.js": (HERE / "map.js", "text/javascript"),
         "/map.css": (HERE / "map.css", "text/css"),
         "/leaflet.js": (LEAFLET / "leaflet.js", "text/javascript"),
         "/leaflet.css": (LEAFLET / "leaflet.css", "text/css")}
METHODS: dict[str, dict[str, Any]] = {
    "alternatives": {"method": "ssvp_greedy", "local_optimality": 0.2},
    "cheapest_set": {"method": "ssvp_dml", "local_optimality": 0.0}}
SESSION = "-c statement_timeout=5s -c default_transaction_read_only=on -c jit=off"


class BadRequest(Exception):
    pass


def number(name: str, text: str, low: float, high: float, kind: type = float) -> Any:
    try:
        if low <= kind(text) <= high:
            return kind(text)
    except ValueError:
        pass
    raise BadRequest(f"{name} must be a {'whole ' * (kind is int)}number from {low} to {high}")


def point(name: str, text: str) -> str:
    lon, _, lat = text.partition(",")
    return (f"SRID=4326;POINT({number(f'{name}: the longitude of LON,LAT', lon, -180, 180)} "
            f"{number(f'{name}: the latitude of LON,LAT', lat, -90, 90)})")


def one(request: Request, name: str, default: str = "") -> str:
    return request.get(name, [default])[-1]


def query(name: str) -> Composed:
    return SQL((HERE / f"{name}.sql").read_text()).format(schema=Identifier(options.schema))


def warm_up(db: Connection) -> None:
    db.execute(query("warm_up"))


def routes(db: Connection, request: Request) -> str:
    mode = one(request, "mode", "alternatives")
    if mode not in (*METHODS, "pgr_ksp"):
        raise BadRequest(f"mode must be {', '.join(METHODS)} or pgr_ksp")
    if mode == "pgr_ksp" and "via" in request:
        raise BadRequest("pgr_KSP takes no stops")
    parameters = {
        "from": point("from", one(request, "from")), "to": point("to", one(request, "to")),
        "via": [point("via", text) for text in request.get("via", [])],
        "avoid": [number("avoid", text, 0, 2**63 - 1, int) for text in request.get("avoid", [])],
        "k": number("k", one(request, "k", "3"), 1, 8, int),
        "theta": number("theta", one(request, "theta", "0.7"), 0, 1), **METHODS.get(mode, {})}
    statement, notices = query("routes" if mode in METHODS else "pgr_ksp"), []

    def note(notice: psycopg.errors.Diagnostic) -> None:
        notices.append(notice.message_primary)

    db.add_notice_handler(note)
    try:
        started = time.perf_counter()
        rows = db.execute(statement, parameters).fetchall()
        elapsed = time.perf_counter() - started
    finally:
        db.remove_notice_handler(note)
    features = [{"type": "Feature", "geometry": row.pop("line"),
                 "properties": row | db.execute(query("summary"), row).fetchall()[0]}
                for row in rows]
    return json.dumps({"type": "FeatureCollection", "features": features, "notices": notices,
                       "ms": 1000 * elapsed,
                       "sql": psycopg.ClientCursor(db).mogrify(statement, parameters)})


def road(db: Connection, request: Request) -> str:
    parameters = {"at": point("at", one(request, "at")), "z": number("z", one(request, "z"), 0, 22)}
    if nearest := db.execute(query("road"), parameters).fetchone():
        return json.dumps(nearest)
    raise BadRequest("The map shows no road")


def tile(db: Connection, request: Request) -> str:
    zoom = number("z", one(request, "z"), 0, 22, int)
    place = {axis: number(axis, one(request, axis), 0, 2**zoom - 1, int) for axis in "xy"}
    return str(db.execute(query("tile"), {"z": zoom, **place}).fetchall()[0]["svg"])


ENDPOINTS = {"/routes": (routes, "application/json"), "/road": (road, "application/json"),
             "/tile": (tile, "image/svg+xml")}


class Handler(BaseHTTPRequestHandler):
    def do_GET(self) -> None:
        url = urlsplit(self.path)
        try:
            if url.path in FILES:
                self.send(200, FILES[url.path][0].read_text("utf-8"), FILES[url.path][1])
            elif url.path == "/start":
                self.send(200, json.dumps({"trip": options.trip, "credit": options.credit}))
            elif url.path in ENDPOINTS:
                endpoint, content_type = ENDPOINTS[url.path]
                with pool.connection() as db:
                    body = endpoint(db, parse_qs(url.query, keep_blank_values=True))
                self.send(200, body, content_type)
            else:
                self.refuse(404, "No such page")
        except BadRequest as error:
            self.refuse(400, str(error))
        except (psycopg.errors.QueryCanceled, PoolTimeout):
            self.refuse(504, "The query took too long")
        except psycopg.Error as error:
            # Bad data, an unsupported option, a limit: what the request asked for is at fault.
            is_bad_input = (error.sqlstate or "")[:2] in ("22", "0A", "54")
            self.refuse(400 if is_bad_input else 500, error.diag.message_primary or str(error))

    def refuse(self, status: int, message: str) -> None:
        self.send(status, json.dumps({"error": message}))

    def send(self, status: int, body: str, content_type: str = "application/json") -> None:
        try:
            self.send_response(status)
            self.send_header("Content-Type", f"{content_type}; charset=utf-8")
            self.send_header("Content-Security-Policy", "default-src 'self'; img-src 'self' data:")
            self.end_headers()
            self.wfile.write(body.encode())
        except ConnectionError:
            pass  # the map has moved on

    def log_request(self, *_: Any) -> None:
        pass


parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--schema", default="public")
parser.add_argument("--port", type=int, default=0, help="default: any free one")
parser.add_argument("--credit", default="Map data © OpenStreetMap contributors, ODbL")
parser.add_argument("--trip", type=json.loads, required=True, help="[[LON, LAT], [LON, LAT]]")
options = parser.parse_args()

signal.signal(signal.SIGTERM, signal.default_int_handler)
# Connections stay open, because PostGIS loads its projections in each.
settings = {"autocommit": True, "row_factory": dict_row, "options": SESSION}
try:
    with ThreadingHTTPServer(("127.0.0.1", options.port), Handler) as server, \
            ConnectionPool(min_size=3, kwargs=settings, configure=warm_up) as pool:
        pool.wait()
        print(f"Open http://127.0.0.1:{server.server_port}/ and end with Ctrl-C.", flush=True)
        server.serve_forever()
except OSError as error:
    parser.exit(1, f"Cannot listen on port {options.port}: {error.strerror}\n")
except KeyboardInterrupt:
    pass
