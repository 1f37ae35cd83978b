"""What tools/demo does once its cluster runs."""

import argparse
import json
import os
import subprocess
import sys
from dataclasses import asdict
from pathlib import Path
from typing import NoReturn

import psycopg

from picture import Panel, View, draw
from routes import Connection, Point, Route, kdsp_query, kdsp_routes, ksp_routes, run_script

TOWN_TRIP = [(0.002, 0.0119), (0.0207, 0.0021)]
TOWN_CREDIT = "A generated town"
OSM_CREDIT = "Map data © OpenStreetMap contributors, ODbL"


def parse_point(words: str) -> Point:
    lon, lat = map(float, words.split(","))
    return lon, lat


def load_extract(db: Connection, extract: Path) -> None:
    """Imports it into the schema osm, and adds ways and the view roads, with costs in metres."""
    command = ["kdsp-import-osm", "--schema", "osm", "--keep-ways", "--", str(extract)]
    if subprocess.run(command).returncode != 0:
        sys.exit(1)
    for table in ("ways", "ways_vertices_pgr", "configuration"):
        db.execute(f"ALTER TABLE osm.{table} SET SCHEMA public")
    db.execute("""CREATE VIEW roads AS
                  SELECT gid AS id, source, target, sign(cost) * length_m AS cost,
                         sign(reverse_cost) * length_m AS reverse_cost, the_geom AS geom
                  FROM ways""")


def trip_across(db: Connection) -> list[Point]:
    """Two connected junctions either side of the middle, with three routes if any pair has."""
    trips = db.execute(Path(__file__).with_name("trips_across.sql").read_bytes()).fetchall()
    return [(lon, lat) for lon, lat in trips[0][0]] if trips else []


def print_table(panel: Panel) -> None:
    print(f"\n{panel.title}: {panel.subtitle}\n  route   cost (m)   above shortest   most overlap")
    for route in panel.routes:
        print(f"{route.path_id:7}{route.cost:11.0f}{route.stretch - 1:17.1%}"
              f"{route.max_similarity:15.0%}")


def geojson(routes: list[Route], credit: str) -> str:
    features = []
    for properties in map(asdict, routes):
        geometry = {"type": "LineString", "coordinates": properties.pop("line")}
        features.append({"type": "Feature", "properties": properties, "geometry": geometry})
    return json.dumps({"type": "FeatureCollection", "attribution": credit, "features": features})


def write_files(db: Connection, out: Path, ours: Panel, theirs: Panel, credit: str) -> None:
    view = View([point for route in ours.routes + theirs.routes for point in route.line])
    streets = db.execute("""SELECT ST_AsGeoJSON(geom)::json -> 'coordinates' FROM roads
                            WHERE geom && ST_MakeEnvelope(%s, %s, %s, %s, 4326)""", view.bounds())
    files = {"routes.svg": draw(view, [line for line, in streets], [ours, theirs], credit),
             "routes.geojson": geojson(ours.routes, credit),
             "pgr_ksp.geojson": geojson(theirs.routes, credit)}
    out.mkdir(parents=True, exist_ok=True)
    print()
    for name, content in files.items():
        (out / name).write_text(content, encoding="utf-8")
        print(f"Wrote {out / name}")


def load(db: Connection, arguments: argparse.Namespace) -> list[Point]:
    """Loads the network, and returns the trip."""
    db.execute("CREATE EXTENSION kdsp_postgis CASCADE; CREATE EXTENSION pgrouting")
    if arguments.osm:
        load_extract(db, arguments.osm)
    else:
        run_script(db, "town.sql")
    trip = (arguments.point or trip_across(db)) if arguments.osm else TOWN_TRIP
    if not trip:
        sys.exit("Found no trip to show. Give two points.")
    return trip


def serve(db: Connection, trip: list[Point], arguments: argparse.Namespace) -> NoReturn:
    if not arguments.osm:
        run_script(db, "town_import.sql")
    print(f"\nThe page's SQL runs in: psql -h {db.info.host} -U {db.info.user}", flush=True)
    db.close()
    schema, credit = ("osm", OSM_CREDIT) if arguments.osm else ("town", TOWN_CREDIT)
    os.execv(sys.executable, [
        sys.executable, str(Path(__file__).parent / "web/server.py"), f"--schema={schema}",
        f"--credit={credit}", f"--trip={json.dumps(trip)}", f"--port={arguments.port}"])


def show(db: Connection, trip: list[Point], arguments: argparse.Namespace) -> None:
    print(f"\nSELECT * FROM {kdsp_query(*trip)};")
    routes = kdsp_routes(db, *trip)
    if not routes:
        sys.exit("No route: the points snap to one place, or no road for cars joins them.")
    ours = Panel("kdsp", "routes that overlap by less than half", routes)
    theirs = Panel("pgr_KSP", "the shortest routes, however alike",
                   ksp_routes(db, routes[0].line[0], routes[0].line[-1]))
    print_table(ours)
    print_table(theirs)
    write_files(db, arguments.out, ours, theirs, OSM_CREDIT if arguments.osm else TOWN_CREDIT)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--out", type=Path, required=True)
    parser.add_argument("--psql", action="store_true")
    parser.add_argument("--web", action="store_true")
    parser.add_argument("--port", type=int, default=0)
    parser.add_argument("--osm", type=Path)
    parser.add_argument("--point", type=parse_point, action="append")
    arguments = parser.parse_args()
    try:
        with psycopg.connect(autocommit=True) as db:
            (serve if arguments.web else show)(db, load(db, arguments), arguments)
    except (psycopg.Error, OSError) as error:
        sys.exit(str(error))

    if arguments.psql:
        print("\nThe edges are in roads. Try the query above. \\q removes the cluster.", flush=True)
        os.execvp("psql", ["psql"])
    print("Run it with --psql to try queries of your own.")


if __name__ == "__main__":
    main()
