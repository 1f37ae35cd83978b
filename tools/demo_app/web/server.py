"""A small routing service on loopback, over the tables that kdsp-import-osm makes in the database
that PGHOST, PGDATABASE and the like name."""

import argparse
import json
import signal
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any, Callable
from urllib.parse import parse_qs, urlsplit

import psycopg
from psycopg.rows import dict_row
from psycopg_pool import ConnectionPool, PoolTimeout

from answers import Answers, Connection
from request import BadRequest, Request
from words import in_plain_words

HERE, LEAFLET = Path(__file__).parent, Path("/usr/share/javascript/leaflet")
FILES = {"/": HERE / "index.html", "/leaflet.js": LEAFLET / "leaflet.js",
         "/leaflet.css": LEAFLET / "leaflet.css",
         **{f"/{file.name}": file for file in HERE.iterdir() if file.suffix in (".js", ".css")}}
TYPES = {".html": "text/html", ".js": "text/javascript", ".css": "text/css"}
ENDPOINTS = {"/routes": (Answers.routes, "application/json"),
             "/road": (Answers.road, "application/json"), "/tile": (Answers.tile, "image/svg+xml")}
SESSION = "-c statement_timeout=5s -c default_transaction_read_only=on -c jit=off"


def warm_up(db: Connection) -> None:
    """However long it takes: a timeout would only have the next connection start again."""
    with db.transaction():
        db.execute("SET LOCAL statement_timeout = 0")
        Answers(db, options.schema).rows("warm_up")


def answer(endpoint: Callable[[Answers, Request], str], request: Request) -> str:
    """A connection shows only in use that the database has restarted. The pool then replaces it."""
    while True:
        with pool.connection(timeout=3) as db:
            try:
                return endpoint(Answers(db, options.schema), request)
            except psycopg.OperationalError:
                if not db.closed:
                    raise


class Handler(BaseHTTPRequestHandler):
    def do_GET(self) -> None:
        url = urlsplit(self.path)
        try:
            if url.path in FILES:
                self.send(200, FILES[url.path].read_text("utf-8"), TYPES[FILES[url.path].suffix])
            elif url.path == "/start":
                self.send(200, json.dumps({"trip": options.trip, "credit": options.credit}))
            elif url.path in ENDPOINTS:
                endpoint, content_type = ENDPOINTS[url.path]
                request = parse_qs(url.query, keep_blank_values=True)
                self.send(200, answer(endpoint, request), content_type)
            else:
                self.refuse(404, "No such page")
        except BadRequest as error:
            self.refuse(400, str(error))
        except PoolTimeout:
            self.refuse(503, "The database is starting, busy or loading the map. Trying again.")
        except psycopg.errors.QueryCanceled:
            self.refuse(504, "That took too long. Try a shorter trip, or fewer routes.")
        except psycopg.Error as error:
            # Bad data, an unsupported option, a limit: what the request asked for is at fault.
            is_bad_input = (error.sqlstate or "")[:2] in ("22", "0A", "54")
            message = in_plain_words(error.diag.message_primary or str(error))
            self.refuse(400 if is_bad_input else 500, message)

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
parser.add_argument("--credit", default="", help="the source of the map")
parser.add_argument("--trip", type=json.loads, required=True, help="[[LON, LAT], [LON, LAT]]")
options = parser.parse_args()

signal.signal(signal.SIGTERM, signal.default_int_handler)
# Connections stay open, because PostGIS loads its projections in each. The pool soon gives up on a
# database that is down, and tries again at the next request: otherwise it would wait ever longer.
settings = {"autocommit": True, "row_factory": dict_row, "options": SESSION}
try:
    with ThreadingHTTPServer(("127.0.0.1", options.port), Handler) as server, \
            ConnectionPool(min_size=3, kwargs=settings, configure=warm_up,
                           reconnect_timeout=2) as pool:
        print(f"Open http://127.0.0.1:{server.server_port}/ and end with Ctrl-C.", flush=True)
        server.serve_forever()
except OSError as error:
    parser.exit(1, f"Cannot listen on port {options.port}: {error.strerror}\n")
except KeyboardInterrupt:
    pass
