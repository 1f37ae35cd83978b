"""What an OpenStreetMap file forbids a car, read apart from the importer and its tables."""

import re
from pathlib import Path
from typing import Any, Sequence

import osmium

OPEN = {"yes", "permissive", "designated"}
LOCAL = {"destination", "customers"}
SHUT = {"no", "private", "permit", "delivery", "agricultural", "forestry", "military", "emergency"}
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
        self.barriers: set[tuple[int, int]] = set()
        self.closed: set[int] = set()
        self.local: set[int] = set()
        osmium.make_simple_handler(
            node=lambda node: self._read_node(node), way=lambda way: self._read_way(way)
        ).apply_file(str(extract))

    def _read_node(self, node: Any) -> None:
        kind = node.tags.get("barrier")
        if kind and (is_shut(node.tags) or OBSTACLES.match(kind) and not access(node.tags)):
            self.barriers.add((node.location.x, node.location.y))

    def _read_way(self, way: Any) -> None:
        is_fire_lane = way.tags.get("service") == "emergency_access" and not access(way.tags)
        if is_shut(way.tags) or is_fire_lane:
            self.closed.add(way.id)
        elif access(way.tags) & LOCAL and not access(way.tags) & OPEN:
            self.local.add(way.id)

    def passes_a_barrier(self, line: Sequence[Sequence[float]]) -> bool:
        return any((round(x * 1e7), round(y * 1e7)) in self.barriers for x, y in line[1:-1])

    def uses_a_closed_way(self, ways: Sequence[int]) -> bool:
        return not self.closed.isdisjoint(ways)

    def cuts_through(self, ways: Sequence[int]) -> bool:
        return "L" in "".join("L" if way in self.local else "." for way in ways).strip("L")
