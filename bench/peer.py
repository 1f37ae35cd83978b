"""Valhalla, as a library in a Node.js process. Its package and tiles are kept in build/."""

import itertools
import json
import shutil
import subprocess
import time
from pathlib import Path
from typing import Any, Sequence

from bench.backends import Run
from bench.server import ROOT

NAME, VERSION = "@valhallajs/valhallajs", "3.9.2"
HOME = ROOT / "build/valhalla"
PACKAGE = HOME / "node_modules" / NAME

Line = list[tuple[float, float]]


def install() -> bool:
    """Whether Valhalla is there, or could be fetched."""
    if not shutil.which("node"):
        return False
    if not PACKAGE.is_dir() and shutil.which("npm"):
        HOME.mkdir(parents=True, exist_ok=True)
        options = ["--ignore-scripts", "--no-audit", "--no-fund", "--prefix", str(HOME)]
        subprocess.run(["npm", "install", *options, f"{NAME}@{VERSION}"], stdout=subprocess.DEVNULL)
    return PACKAGE.is_dir()


def command(*arguments: object) -> str:
    program = ["node", str(PACKAGE / "bin/valhalla-cli.js"), *map(str, arguments)]
    return subprocess.run(program, cwd=HOME, check=True, stdout=subprocess.PIPE, text=True).stdout


def configure(extract: Path) -> Path:
    """Builds tiles if need be. The settings are Valhalla's own, without its sockets and the files
    that it would look for elsewhere."""
    folder = HOME / f"{extract.name}-{VERSION}"
    file, done = folder / "config.json", folder / "done"
    if not done.exists():
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir()
    config = json.loads(command("build_config"))
    for section in ("httpd", "statsd", "additional_data"):
        del config[section]
    for section in ("loki", "thor", "odin", "meili"):
        del config[section]["service"]
    config["mjolnir"] = {k: v for k, v in config["mjolnir"].items() if not str(v).startswith("/")}
    config["mjolnir"]["tile_dir"] = str(folder / "tiles")
    config["logging"] = {"type": ""}
    file.write_text(json.dumps(config))
    if not done.exists():
        start = time.perf_counter()
        command("build_tiles", "-c", file, extract.resolve())
        done.write_text(str(time.perf_counter() - start))
    return file


def seconds_to_build(extract: Path) -> float:
    done = configure(extract).with_name("done")
    done.unlink()
    configure(extract)
    return float(done.read_text())


def decode(polyline: str) -> Line:
    """An encoded polyline of six decimals, as longitudes and latitudes."""
    steps, value, shift = [], 0, 0
    for character in polyline:
        chunk = ord(character) - 63
        value, shift = value | (chunk & 31) << shift, shift + 5
        if chunk < 32:
            steps.append(~(value >> 1) if value & 1 else value >> 1)
            value = shift = 0
    sums = zip(itertools.accumulate(steps[1::2]), itertools.accumulate(steps[::2]))
    return [(lon / 1e6, lat / 1e6) for lon, lat in sums]


def route(extract: Path, trips: Sequence[Sequence[Any]]) -> list[Run]:
    """By car with two alternates, between things with a lon and a lat. A row is a route's seconds
    and its line."""
    warm_up = [trip[::-1] for trip in trips[:30]]
    requests = [
        {
            "locations": [{"lon": end.lon, "lat": end.lat} for end in trip],
            "costing": "auto",
            "alternates": 2,
            "directions_type": "none",
        }
        for trip in [*warm_up, *trips]
    ]
    output = subprocess.run(
        ["node", str(ROOT / "bench/valhalla.js"), str(PACKAGE), str(configure(extract))],
        input=json.dumps(requests),
        check=True,
        stdout=subprocess.PIPE,
        text=True,
    ).stdout
    return [
        Run(answer["ms"], [(seconds, decode(shape)) for seconds, shape in answer["routes"]])
        for answer in json.loads(output.splitlines()[-1])[len(warm_up):]
    ]
