"""Outlines in JSON: GeoJSON, and Esri's own form of it."""

import json
from collections.abc import Iterator
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from planning.files.outlines.coordinates import System, system_named
from planning.files.outlines.features import MAX_POINTS, Collection, Part, Path

# Parsed JSON takes up to fifty times its size, so its lists, objects and values are counted first.
MAX_BRACKETS = MAX_POINTS + 300_000
MAX_COMMAS = 3 * MAX_POINTS

# For each geometry: whether it encloses an area, and how deep its paths are nested.
GEOMETRIES = {
    "LineString": (False, 0),
    "MultiLineString": (False, 1),
    "Polygon": (True, 1),
    "MultiPolygon": (True, 2),
}


def read_json(content: bytes, into: Collection) -> None:
    top = _parsed(content)
    match top:
        case {"features": list(items)}:
            pass
        case {"geometry": _}:
            items = [top]
        case {"coordinates": _} | {"geometries": _} | {"paths": _} | {"rings": _}:
            items = [{"geometry": top}]
        case _:
            raise _no_features()
    if top.get("exceededTransferLimit"):
        raise ValidationError(
            _("The server cut this export short (exceededTransferLimit). Export the whole layer.")
        )
    into.count(features=len(items))
    system = _system(top)
    for item in items:
        try:
            geometry = item.get("geometry") if "attributes" in item else item["geometry"]
            parts = list(_parts(geometry, into))
            properties = {**(item.get("properties") or item.get("attributes") or {})}
        except (LookupError, TypeError, ValueError, AttributeError, OverflowError, RecursionError):
            raise into.bad_geometry() from None
        into.count(properties=len(properties))
        if item.get("id") is not None:
            # A property called `id` stays at hand, for the user to name.
            properties = {"id": item["id"], **properties, "feature id": item["id"]}
        into.add(parts, properties, _system(geometry) or _system(item) or system)


def _parsed(content: bytes) -> Any:
    if content.count(b"[") + content.count(b"{") > MAX_BRACKETS or content.count(b",") > MAX_COMMAS:
        raise ValidationError(
            _("The file holds too many values. Simplify its shapes, or split it.")
        )
    try:
        try:
            return json.loads(content)
        except UnicodeDecodeError:
            return json.loads(content.decode("cp1252", errors="replace"))
    except json.JSONDecodeError as error:
        message = _(
            "Line %(line)s, column %(column)s: this is not valid JSON. "
            "Export the layer as GeoJSON, a GeoPackage or a zipped shapefile."
        )
        raise ValidationError(message % {"line": error.lineno, "column": error.colno}) from error
    except (RecursionError, ValueError) as error:
        raise _no_features() from error


def _no_features() -> ValidationError:
    return ValidationError(_("This is JSON, but not GeoJSON: it has no features."))


def _system(holder: object) -> System | None:
    match holder:
        case {"crs": {"properties": {"name": name} | {"code": name}}} | {"crs": str(name)}:
            return system_named(name)
        case {"spatialReference": dict(reference)}:
            name = reference.get("latestWkid") or reference.get("wkid") or reference.get("wkt")
            return system_named(name) if name else None
    return None


def _parts(geometry: Any, into: Collection) -> Iterator[Part]:
    match geometry:
        case None | {"type": "Point" | "MultiPoint"} | {"x": _} | {"points": _}:
            return
        case {"type": "GeometryCollection", "geometries": members}:
            into.count(parts=len(members))
            for member in members:
                yield from _parts(member, into)
            return
        case {"paths": paths} | {"curvePaths": paths}:
            is_area = False
        case {"rings": paths} | {"curveRings": paths}:
            is_area = True
        case _:
            is_area, depth = GEOMETRIES[geometry["type"]]
            paths = [geometry["coordinates"]]
            for _level in range(depth):
                paths = [inner for outer in paths for inner in _listed(outer)]
    into.count(parts=len(paths), points=sum(map(len, paths)))
    for path in paths:
        yield is_area, _path(path)


def _listed(value: object) -> list[Any]:
    if not isinstance(value, list):
        raise TypeError
    return value


def _path(positions: list[Any]) -> Path:
    # Esri writes a curve as an object, whose one list begins with the point where the curve ends.
    ends = (_curve_end(one) if isinstance(one, dict) else one for one in positions)
    # Unlike float(), the sum refuses text.
    return [(end[0] + 0.0, end[1] + 0.0) for end in ends]


def _curve_end(curve: dict[str, Any]) -> Any:
    [(end, *_controls)] = curve.values()
    return end
