"""Judges routes from their edge ids and the rows of the network alone, with SciPy's Dijkstra.
Nothing here asks kdsp, so a fault in the solver cannot hide itself."""

import functools
import itertools
import math
from typing import Any, Iterable, Mapping, NamedTuple, Sequence, TypeVar

import numpy
from scipy.sparse import csgraph, csr_matrix

# A way that is cheaper by less than this share is a tie. kdsp promises 1e-9.
TIE = 2e-9

Key = TypeVar("Key")


class Walk(NamedTuple):
    edges: Sequence[int]
    vertices: list[int]
    costs: list[float]

    def arcs(self) -> dict[tuple[int, int], float]:
        return dict(zip(zip(self.edges, self.vertices), self.costs))


class Roads:
    def __init__(self, rows: Iterable[tuple[Any, ...]]) -> None:
        """From rows of id, source, target, cost and reverse_cost."""
        self.index: dict[int, int] = {}
        self.arcs: dict[tuple[int, int], tuple[int, float]] = {}  # edge and tail: head and cost
        cheapest: dict[tuple[int, int], float] = {}
        for edge, source, target, forward, backward in rows:
            a, b = (self.index.setdefault(end, len(self.index)) for end in (source, target))
            for tail, head, cost in [(b, a, backward), (a, b, forward)]:
                if cost >= 0:
                    self.arcs[edge, tail] = head, cost
                    cheapest[tail, head] = min(cost, cheapest.get((tail, head), math.inf))
        self.matrix = csr_matrix(
            (list(cheapest.values()), tuple(zip(*cheapest))), (len(self.index),) * 2, dtype=float
        )
        self.distances = functools.lru_cache(32)(self.search)

    def search(self, vertex: int, reach: float) -> Any:
        """The distance to each vertex, infinite beyond reach."""
        return csgraph.dijkstra(self.matrix, indices=vertex, limit=reach)

    def walk(self, start: int, end: int, edges: Sequence[int]) -> Walk:
        """Raises ValueError unless the edges lead from start to end in open directions."""
        walk = Walk(edges, [self.index[start]], [])
        for edge in edges:
            if (edge, walk.vertices[-1]) not in self.arcs:
                raise ValueError(f"The route from {start} to {end} cannot take edge {edge}.")
            head, cost = self.arcs[edge, walk.vertices[-1]]
            walk.vertices.append(head)
            walk.costs.append(cost)
        if walk.vertices[-1] != self.index[end]:
            raise ValueError(f"The route from {start} to {end} ends elsewhere.")
        return walk

    def shortest(self, start: int, end: int) -> float:
        return float(self.distances(self.index[start], math.inf)[self.index[end]])

    def has_detour(self, walk: Walk, span: float) -> bool:
        """Whether some subpath that costs at most span is not a shortest path."""
        span *= 1 - TIE
        so_far = numpy.array([0, *itertools.accumulate(walk.costs)])
        first = 0
        while True:
            # One search clears all subpaths up to where the walk stops being shortest.
            reach = 2 * span if first else math.inf
            direct = self.distances(walk.vertices[first], reach)[walk.vertices[first:]]
            along = so_far[first:] - so_far[first]
            unclear = numpy.flatnonzero(abs(along - direct) > TIE * along + 1e-12 * so_far[-1])
            if not len(unclear):
                return False
            if along[unclear[0]] <= span:
                return True
            within_span = numpy.searchsorted(so_far, so_far[first + unclear[0]] - span)
            first = max(first + 1, int(within_span))

    def mainland(self) -> set[int]:
        """The vertices of the largest strongly connected part."""
        labels = csgraph.connected_components(self.matrix, connection="strong")[1]
        return set(itertools.compress(self.index, labels == numpy.bincount(labels).argmax()))


class Bans:
    def __init__(self, paths: Iterable[Sequence[int]]) -> None:
        self.starting: dict[int, list[list[int]]] = {}
        for path in paths:
            self.starting.setdefault(path[0], []).append(list(path))

    def forbid(self, edges: Sequence[int]) -> bool:
        """Whether the edges hold a banned path, or turn straight back."""
        return any(a == b for a, b in itertools.pairwise(edges)) or any(
            list(edges[i:i + len(path)]) == path
            for i, edge in enumerate(edges)
            for path in self.starting.get(edge, ())
        )

    def is_legal(self, walk: Walk) -> bool:
        """A legal route also has no loop that it could do without."""
        visits: dict[int, list[int]] = {}
        for i, vertex in enumerate(walk.vertices):
            visits.setdefault(vertex, []).append(i)
        return not self.forbid(walk.edges) and all(
            self.forbid([*walk.edges[:i], *walk.edges[j:]])
            for places in visits.values()
            for i, j in itertools.combinations(places, 2)
        )


def overlaps(routes: Sequence[Mapping[Key, float]]) -> list[float]:
    """For each route but the first, the most that it has in common with an earlier one, in per
    cent of the shorter of the two. A route is the weight of each of its pieces."""
    totals = [sum(route.values()) for route in routes]
    return [
        max(
            100 * sum(route[key] for key in route.keys() & other.keys())
            / (min(totals[i], totals[j]) or 1)
            for j, other in enumerate(routes[:i])
        )
        for i, route in enumerate(routes)
        if i
    ]
