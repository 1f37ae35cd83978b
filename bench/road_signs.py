"""What an OpenStreetMap file forbids a car, read apart from the importer and its tables."""

import itertools
import re
from pathlib import Path
from typing import Any, Sequence

import osmium
from scipy.cluster.hierarchy import DisjointSet

OPEN = {"yes", "permissive", "designated"}
LOCAL = {"destination", "customers"}
SHUT = {"no", "private", "permit", "delivery", "agricultural", "forestry", "military", "emergency"}
STREETS = re.compile("motorway|trunk|primary|secondary|tertiary|uncl|resid|living|service|road")
OBSTACLES = re.compile("bollard|block|chain|cycle_barrier|fence|wall|jersey|stile|bus_trap|debris")


def access(tags: Any) -> set[str]:
    for key in ("motorcar", "motor_vehicle", "vehicle", "access"):
        if values := set(re.split(" *; *", tags.get(key, ""))) & (OPEN | LOCAL | SHUT):
            return values
    return set()


def is_shut(tags: Any) -> bool:
    return bool(access(tags)) and access(tags) <= SHUT


class RoadSigns:
    def __init__(self, extract: Path) -> None:
        self._barriers: dict[int, tuple[int, int]] = {}  # by node
        self._barriers_on: dict[int, set[tuple[int, int]]] = {}  # by way
        self._closed: set[int] = set()
        self._local: set[int] = set()
        self._ordinary = DisjointSet()  # of ways, and of their nodes with a minus
        osmium.make_simple_handler(
            node=lambda node: self._read_node(node), way=lambda way: self._read_way(way)
        ).apply_file(str(extract))

    def _read_node(self, node: Any) -> None:
        kind = node.tags.get("barrier")
        if kind and (is_shut(node.tags) or OBSTACLES.match(kind) and not access(node.tags)):
            self._barriers[node.id] = (node.location.x, node.location.y)

    def _read_way(self, way: Any) -> None:
        nodes = {node.ref for node in way.nodes}
        self._barriers_on[way.id] = {self._barriers[n] for n in nodes if n in self._barriers}
        is_fire_lane = way.tags.get("service") == "emergency_access" and not access(way.tags)
        if is_shut(way.tags) or is_fire_lane:
            self._closed.add(way.id)
        elif access(way.tags) & LOCAL and not access(way.tags) & OPEN:
            self._local.add(way.id)
        elif STREETS.match(way.tags.get("highway", "")):
            self._ordinary.add(way.id)
            for node in nodes.difference(self._barriers):
                self._ordinary.add(-node)
                self._ordinary.merge(way.id, -node)

    def passes_a_barrier(self, ways: Sequence[int], line: Sequence[Sequence[float]]) -> bool:
        barriers = set().union(*(self._barriers_on[way] for way in ways))
        return any((round(x * 1e7), round(y * 1e7)) in barriers for x, y in line[1:-1])

    def uses_a_closed_way(self, ways: Sequence[int]) -> bool:
        return not self._closed.isdisjoint(ways)

    def _around_local_streets(self, ways: Sequence[int]) -> list[tuple[int, int]]:
        others = [at for at, way in enumerate(ways) if way not in self._local]
        return [(ways[a], ways[b]) for a, b in itertools.pairwise(others) if b > a + 1]

    def has_a_local_street_inside(self, ways: Sequence[int]) -> bool:
        return bool(self._around_local_streets(ways))

    def cuts_through(self, ways: Sequence[int]) -> bool:
        """Between two streets that ordinary streets join too, in whatever direction."""
        return any(
            a in self._ordinary and b in self._ordinary and self._ordinary.connected(a, b)
            for a, b in self._around_local_streets(ways)
        )
