"""Reading outlines from GeoJSON, in degrees or in the Dutch RD grid."""

import json
import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from planning import formatting
from planning.files.limits import MEGABYTE

MAX_BYTES = 20 * MEGABYTE
MAX_FEATURES = 20_000
# A point is kept if it lies this share of its feature's extent from the one before.
FINEST_DETAIL = 1 / 500

Point = tuple[float, float]
Path = list[Point]

# For each geometry: whether it encloses an area, and how deep its paths are nested.
GEOMETRIES = {
    "LineString": (False, 0),
    "MultiLineString": (False, 1),
    "Polygon": (True, 1),
    "MultiPolygon": (True, 2),
}
DEGREE_SYSTEMS = {"CRS84", "4326", "4258", "4979"}
RD_SYSTEMS = {"28992", "7415"}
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


@dataclass(frozen=True)
class Feature:
    """Numbered from 1. Property names are in lower case, and points are longitude and latitude."""

    number: int
    properties: Mapping[str, str]
    lines: list[Path]
    areas: list[Path]
    from_rd: bool


def read_features(content: bytes) -> list[Feature]:
    """Raises ValidationError. A feature that is only a point has no paths."""
    if len(content) > MAX_BYTES:
        message = _("The file is larger than %(limit)s MB. Simplify its shapes, or split it.")
        raise ValidationError(message % {"limit": MAX_BYTES // MEGABYTE})
    top = _parsed(content)
    match top:
        case {"type": "FeatureCollection", "features": list(items)}:
            pass
        case {"type": "Feature"}:
            items = [top]
        case {"coordinates": list()} | {"geometries": list()}:
            items = [{"geometry": top}]
        case _:
            raise ValidationError(_("This is JSON, but not GeoJSON: it has no features."))
    if len(items) > MAX_FEATURES:
        message = _("The file has more than %(limit)s features. Split it.")
        raise ValidationError(message % {"limit": formatting.number(MAX_FEATURES)})
    system = _system(top.get("crs"))
    features = [_feature(number, item, system) for number, item in enumerate(items, start=1)]
    if not any(feature.lines or feature.areas for feature in features):
        raise ValidationError(_("The file holds no lines or polygons."))
    return features


def _parsed(content: bytes) -> Any:
    try:
        try:
            return json.loads(content)
        except UnicodeDecodeError:
            return json.loads(content.decode("cp1252", errors="replace"))
    except json.JSONDecodeError as error:
        message = _(
            "Line %(line)s, column %(column)s: this is not valid JSON. "
            "Export the layer as GeoJSON; a shapefile or GeoPackage cannot be read."
        )
        raise ValidationError(message % {"line": error.lineno, "column": error.colno}) from error
    except (RecursionError, ValueError) as error:
        raise ValidationError(_("This is JSON, but not GeoJSON: it has no features.")) from error


def _system(crs: object) -> str:
    """The code of the coordinate system that the file names, if it names one."""
    match crs:
        case {"properties": {"name": name}} | {"properties": {"code": name}}:
            code = re.split("[:/]", str(name))[-1].upper()
        case _:
            return ""
    if code not in DEGREE_SYSTEMS | RD_SYSTEMS:
        message = _(
            "The coordinate system %(name)s cannot be read. "
            "Export the layer in WGS 84 (EPSG:4326) or RD New (EPSG:28992)."
        )
        raise ValidationError(message % {"name": _text(name)})
    return code


def _feature(number: int, item: Any, system: str) -> Feature:
    try:
        paths = list(_paths(item["geometry"]))
        given = (item.get("properties") or {}).items()
    except (KeyError, TypeError, ValueError, AttributeError, ArithmeticError, RecursionError):
        message = _("Feature %(number)s: its geometry must be lines or polygons of [x, y] numbers.")
        raise ValidationError(message % {"number": number}) from None
    points = [point for _area, path in paths for point in path]
    from_rd = system in RD_SYSTEMS or (not system and bool(points) and _in_rd(points[0]))
    for point in points:
        if not (_in_rd(point) if from_rd else abs(point[0]) <= 180 and abs(point[1]) <= 90):
            message = _(
                "Feature %(number)s: the point (%(x)s; %(y)s) does not fit the coordinate system. "
                "Export the layer in WGS 84 (EPSG:4326) or RD New (EPSG:28992)."
            )
            x, y = map(formatting.significant, point)
            raise ValidationError(message % {"number": number, "x": x, "y": y})
    step = FINEST_DETAIL * max((max(a) - min(a) for a in zip(*points, strict=True)), default=0)
    lines: list[Path] = []
    areas: list[Path] = []
    for is_area, path in paths:
        degrees = [_from_rd(point) if from_rd else point for point in thinned(path, step)]
        (areas if is_area else lines).append([(round(x, 5), round(y, 5)) for x, y in degrees])
    properties = {_text(key).casefold(): _text(value) for key, value in given if value is not None}
    return Feature(number, properties, lines, areas, from_rd)


def _paths(geometry: Any) -> Iterator[tuple[bool, Path]]:
    if geometry is None or geometry["type"] in ("Point", "MultiPoint"):
        return
    if geometry["type"] == "GeometryCollection":
        for part in geometry["geometries"]:
            yield from _paths(part)
        return
    is_area, depth = GEOMETRIES[geometry["type"]]
    paths = [geometry["coordinates"]]
    for _level in range(depth):
        paths = [inner for outer in paths for inner in outer]
    for path in paths:
        # Unlike float(), the sum refuses text.
        points = [(x + 0.0, y + 0.0) for x, y, *_height in path]
        if len(points) > 1:
            yield is_area, points


def thinned(path: Path, step: float) -> Path:
    """Both ends, and the points between that lie at least a step from the last one kept."""
    kept = [path[0]]
    for point in path[1:-1]:
        if math.dist(point, kept[-1]) >= step:
            kept.append(point)
    return [*kept, path[-1]]


def _in_rd(point: Point) -> bool:
    return -7_000 <= point[0] <= 300_000 and 289_000 <= point[1] <= 629_000


def _from_rd(point: Point) -> Point:
    east, north = (point[0] - 155_000) / 1e5, (point[1] - 463_000) / 1e5

    def degrees(terms: Mapping[tuple[int, int], float]) -> float:
        return sum(factor * east**p * north**q for (p, q), factor in terms.items()) / 3600

    return 5.38720621 + degrees(RD_EAST), 52.1551744 + degrees(RD_NORTH)


def _text(value: object) -> str:
    """A GIS writes the code 16 as 16.0 when its column holds decimals."""
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    return "".join(filter(str.isprintable, str(value)[:200])).strip()
