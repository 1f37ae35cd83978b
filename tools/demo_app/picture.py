"""A self-contained SVG map with one panel for each set of routes."""

import math
from dataclasses import dataclass
from xml.sax.saxutils import escape

from routes import Point, Route

SIDE, MARGIN, HEADER, ROW = 560, 20, 64, 24
# Colours that the colour-blind can tell apart. Each line is thinner than the one beneath it, so
# that shared roads show every route on them.
PENS = [("#0072b2", 9.0), ("#f0a202", 5.4), ("#b5179e", 2.2)]
INK, FAINT = "#1f2933", "#616e7c"


@dataclass
class Panel:
    title: str
    subtitle: str
    routes: list[Route]


class View:
    """A local projection that fits some points into a panel."""

    def __init__(self, points: list[Point]) -> None:
        lons, lats = zip(*points)
        self.lon, self.lat = (min(lons) + max(lons)) / 2, (min(lats) + max(lats)) / 2
        self.squeeze = math.cos(math.radians(self.lat))
        width, height = (max(lons) - min(lons)) * self.squeeze, max(lats) - min(lats)
        self.scale = 0.86 * SIDE / max(width, height, 0.002)
        self.height = round(min(SIDE, max(0.6 * SIDE, height * self.scale / 0.86)))

    def place(self, point: Point) -> Point:
        return (SIDE / 2 + (point[0] - self.lon) * self.squeeze * self.scale,
                self.height / 2 - (point[1] - self.lat) * self.scale)

    def bounds(self) -> tuple[float, float, float, float]:
        """West, south, east and north."""
        across, up = SIDE / 2 / self.scale / self.squeeze, self.height / 2 / self.scale
        return self.lon - across, self.lat - up, self.lon + across, self.lat + up

    def path(self, line: list[Point]) -> str:
        return "M" + "L".join("{:.1f} {:.1f}".format(*self.place(point)) for point in line)


def text(x: float, y: float, words: str, style: str = "") -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" {style}>{escape(words)}</text>'


def stroke(path: str, colour: str, width: float) -> str:
    return (f'<path d="{path}" fill="none" stroke="{colour}" stroke-width="{width}" '
            'stroke-linecap="round" stroke-linejoin="round"/>')


def draw_map(view: View, streets: str, routes: list[Route]) -> list[str]:
    parts = [f'<svg y="{HEADER}" width="{SIDE}" height="{view.height}">',
             '<rect width="100%" height="100%" fill="#f5f3ee"/>', stroke(streets, "#c4c0b6", 1.3)]
    parts += [stroke(view.path(route.line), *pen) for route, pen in zip(routes, PENS)]
    for letter, point in zip("AB", (routes[0].line[0], routes[0].line[-1])):
        x, y = view.place(point)
        parts += [f'<circle cx="{x:.1f}" cy="{y:.1f}" r="11" fill="{INK}" stroke="white" '
                  'stroke-width="2"/>',
                  text(x, y + 4.5, letter, 'fill="white" font-size="13" font-weight="bold" '
                       'text-anchor="middle"')]
    return parts + ["</svg>"]


def draw_legend(top: int, routes: list[Route]) -> list[str]:
    right = 'text-anchor="end"'
    columns = (190, 340, SIDE)
    parts = [text(x, top, heading, f'{right} fill="{FAINT}"') for x, heading in
             zip(columns, ("cost", "above shortest", "most overlap with another"))]
    for route, pen in zip(routes, PENS):
        y = top + ROW * route.path_id
        cells = (f"{route.cost:,.0f} m", f"{route.stretch - 1:.1%}", f"{route.max_similarity:.0%}")
        parts += [stroke(f"M5 {y - 5}h34", *pen), text(52, y, f"route {route.path_id}")]
        parts += [text(x, y, cell, right) for x, cell in zip(columns, cells)]
    return parts


def draw(view: View, streets: list[list[Point]], panels: list[Panel], credit: str) -> str:
    legend_top = HEADER + view.height + ROW
    width, height = MARGIN + len(panels) * (SIDE + MARGIN), legend_top + ROW * len(PENS) + 42
    street_path = "".join(map(view.path, streets))
    parts = [f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
             f'viewBox="0 0 {width} {height}" font-family="DejaVu Sans, Verdana, sans-serif" '
             f'font-size="14" fill="{INK}">', '<rect width="100%" height="100%" fill="white"/>']
    for number, panel in enumerate(panels):
        parts += [f'<g transform="translate({MARGIN + number * (SIDE + MARGIN)})">',
                  text(0, 32, panel.title, 'font-size="20" font-weight="bold"'),
                  text(0, 53, panel.subtitle, f'fill="{FAINT}"'),
                  *draw_map(view, street_path, panel.routes),
                  *draw_legend(legend_top, panel.routes), "</g>"]
    parts.append(text(width - MARGIN, height - 12, credit,
                      f'text-anchor="end" font-size="12" fill="{FAINT}"'))
    return "\n".join(parts + ["</svg>\n"])
