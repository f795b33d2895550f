"""The coordinate systems that outlines come in, and the way from each to degrees."""

import re
from collections.abc import Mapping, Sequence
from enum import Enum, auto

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

Point = tuple[float, float]


class System(Enum):
    DEGREES = auto()
    LATITUDE_FIRST = auto()
    RD = auto()


# By EPSG code: WGS 84 and ETRS89, which differ by under a metre, and RD New. Some have a height.
CODES = {
    **dict.fromkeys(("CRS84", "4326", "4979", "4258", "4937", "9286"), System.DEGREES),
    **dict.fromkeys(("28992", "7415"), System.RD),
}
# The approximation of Schreutelkamp and Strang van Hees, good to about a metre: seconds of arc
# from Amersfoort, for powers of the distances east and north in units of 100 km.
RD_NORTH = {
    (0, 1): 3235.65389,
    (2, 0): -32.58297,
    (0, 2): -0.2475,
    (2, 1): -0.84978,
    (0, 3): -0.0655,
    (2, 2): -0.01709,
    (1, 0): -0.00738,
    (4, 0): 0.0053,
}
RD_EAST = {
    (1, 0): 5260.52916,
    (1, 1): 105.94684,
    (1, 2): 2.45656,
    (3, 0): -0.81885,
    (1, 3): 0.05594,
    (3, 1): -0.05607,
    (0, 1): 0.01199,
    (3, 2): -0.00256,
}


def system_named(name: object) -> System:
    """From a code, a URN or well-known text. Of a system with a height, the plane comes first."""
    text = str(name)[:5_000].upper()
    if title := re.match(r'\W*\w+\s*\[\s*"([^"]*)"', text):
        name, is_projected = title[1], re.search(r"PROJ(CS|CRS)\s*\[", text)
        if is_projected and re.search(r"AMERSFOORT|RD.NEW|RIJKSDRIEHOEK", text):
            return System.RD
        if not is_projected and re.search(r"WGS.?(19)?84|ETRS.?(19)?89", text):
            return System.DEGREES
    elif (code := re.search(r"CRS84|\d{4,}", text.replace("CRS:", "CRS"))) and code[0] in CODES:
        return CODES[code[0]]
    message = _(
        "The coordinate system %(name)s cannot be read. "
        "Export the layer in WGS 84 (EPSG:4326) or RD New (EPSG:28992)."
    )
    raise ValidationError(message % {"name": "".join(filter(str.isprintable, str(name)[:200]))})


def system_of(first: Point, named: System | None) -> System:
    """No name settles the order of degrees: programs write EPSG:4326 both ways round."""
    if named is System.RD or (named is None and _in_rd(first)):
        return System.RD
    return System.LATITUDE_FIRST if _off_somalia(first) else System.DEGREES


def misfit(points: Sequence[Point], system: System) -> Point | None:
    """The first point that cannot be in this system."""
    fits = {System.RD: _in_rd, System.LATITUDE_FIRST: _off_somalia}.get(system, _in_degrees)
    return next((point for point in points if not fits(point)), None)


def to_degrees(point: Point, system: System) -> Point:
    """Longitude and latitude, to about a metre."""
    x, y = _from_rd(point) if system is System.RD else point
    if system is System.LATITUDE_FIRST:
        x, y = y, x
    return round(x, 5), round(y, 5)


def _in_degrees(point: Point) -> bool:
    return abs(point[0]) <= 180 and abs(point[1]) <= 90 and not _off_somalia(point)


def _off_somalia(point: Point) -> bool:
    """Open ocean, which is the Netherlands and its surroundings when the axes are turned."""
    return 50 <= point[0] <= 56 and -3 <= point[1] <= 8


def _in_rd(point: Point) -> bool:
    return -7_000 <= point[0] <= 300_000 and 289_000 <= point[1] <= 629_000


def _from_rd(point: Point) -> Point:
    east, north = (point[0] - 155_000) / 1e5, (point[1] - 463_000) / 1e5

    def degrees(terms: Mapping[tuple[int, int], float]) -> float:
        return sum(factor * east**p * north**q for (p, q), factor in terms.items()) / 3600

    return 5.38720621 + degrees(RD_EAST), 52.1551744 + degrees(RD_NORTH)
