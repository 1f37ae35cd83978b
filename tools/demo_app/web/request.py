"""The parameters of a request, checked. They reach SQL only as bound values."""

from typing import Any

Request = dict[str, list[str]]


class BadRequest(Exception):
    pass


def number(name: str, text: str, low: float, high: float, kind: type = float) -> Any:
    try:
        if low <= kind(text) <= high:
            return kind(text)
    except ValueError:
        pass
    raise BadRequest(f"{name} must be a {'whole ' * (kind is int)}number from {low} to {high}")


def edge_id(name: str, text: str) -> Any:
    return number(name, text, 0, 2**63 - 1, int)


def point(name: str, text: str) -> str:
    lon, _, lat = text.partition(",")
    return (f"SRID=4326;POINT({number(f'{name}: the longitude of LON,LAT', lon, -180, 180)} "
            f"{number(f'{name}: the latitude of LON,LAT', lat, -90, 90)})")


def one(request: Request, name: str, default: str = "") -> str:
    return request.get(name, [default])[-1]
