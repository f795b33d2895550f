"""Outlines from the feature tables of a GeoPackage.

Geometries are unpacked here, and not by GEOS, so that points are counted before they take memory
and so that layers of curves are read too. An arc becomes the line through its three points.
"""

import struct
from collections.abc import Iterator
from io import BytesIO

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from planning.files import sqlite_files
from planning.files.outlines.coordinates import System, system_named
from planning.files.outlines.features import (
    MAX_BYTES,
    MAX_PROPERTIES,
    Collection,
    Part,
    Path,
)
from planning.files.sqlite_files import Database, Value

LIMITS = sqlite_files.Limits(size=MAX_BYTES, values=2 * MAX_PROPERTIES, seconds=4)
LAYERS, SYSTEMS = "gpkg_geometry_columns", "gpkg_spatial_ref_sys"
ENVELOPE_BYTES = (0, 32, 48, 48, 64)
# The types of well-known binary.
POINT, LINE, POLYGON, ARCS, COMPOUND_CURVE, CURVE_POLYGON = 1, 2, 3, 8, 9, 10
COLLECTIONS = (4, 5, 6, 7, 11, 12)
MAX_DEPTH = 10


def read_geopackage(content: bytes, into: Collection) -> None:
    try:
        with sqlite_files.opened(content, LIMITS) as database:
            if not database.has(LAYERS):
                raise ValidationError(_("This database is not a GeoPackage with features."))
            columns = ("srs_id", "organization", "organization_coordsys_id", "definition")
            systems = {key: _name(*rest) for key, *rest in database.rows(SYSTEMS, columns)}
            columns = ("table_name", "column_name", "geometry_type_name", "srs_id")
            for table, column, kind, key in database.rows(LAYERS, columns):
                if str(kind).upper() not in ("POINT", "MULTIPOINT"):
                    system = system_named(name) if (name := systems.get(key)) else None
                    _read_layer(database, str(table), str(column), system, into)
    except sqlite_files.UnreadableError as error:
        raise ValidationError(str(error)) from error


def _name(organization: Value, code: Value, definition: Value) -> str:
    """Empty for a system that the file leaves undefined."""
    if str(organization).upper() == "EPSG":
        return f"EPSG:{code!s}"
    return "" if "undefined" in str(definition)[:40].lower() else str(definition or "")


def _read_layer(
    database: Database, table: str, column: str, system: System | None, into: Collection
) -> None:
    names = [name for name in database.columns(table) if name.lower() != column.lower()]
    for blob, *values in database.rows(table, [column, *names]):
        into.count(features=1, properties=len(values))
        try:
            parts = [] if blob is None else list(_parts(_after_header(blob), into))
        except (struct.error, LookupError, ValueError):
            raise into.bad_geometry() from None
        into.add(parts, dict(zip(names, values, strict=True)), system)


def _after_header(blob: Value) -> BytesIO:
    if not isinstance(blob, bytes) or not blob.startswith(b"GP"):
        raise ValueError("Not a geometry.")
    return BytesIO(blob[8 + ENVELOPE_BYTES[blob[3] >> 1 & 7] :])


def _parts(stream: BytesIO, into: Collection, depth: int = 0) -> Iterator[Part]:
    order = {b"\0": ">", b"\1": "<"}[stream.read(1)]

    def whole() -> int:
        return int(struct.unpack(f"{order}I", stream.read(4))[0])

    # The thousands tell whether a point also has a height, a measure, or both.
    extras, kind = divmod(whole(), 1000)
    point = struct.Struct(f"{order}2d{(0, 8, 8, 16)[extras]}x")

    def path(length: int) -> Path:
        into.count(parts=1, points=length)
        packed = stream.read(length * point.size)
        if len(packed) < length * point.size:
            raise ValueError("Cut off.")
        return list(point.iter_unpack(packed))

    if kind == POINT:
        path(1)
    elif kind in (LINE, ARCS):
        yield False, path(whole())
    elif kind == POLYGON:
        yield from ((True, path(whole())) for _ring in range(whole()))
    elif kind in (*COLLECTIONS, COMPOUND_CURVE, CURVE_POLYGON) and depth < MAX_DEPTH:
        into.count(parts=1)
        members = []
        for _member in range(whole()):
            # An empty polygon has no path that would count it.
            found = list(_parts(stream, into, depth + 1))
            into.count(parts=0 if found else 1)
            members += found
        if kind == COMPOUND_CURVE:
            yield False, [point for _is_area, piece in members for point in piece]
        else:
            yield from ((is_area or kind == CURVE_POLYGON, piece) for is_area, piece in members)
    else:
        raise ValueError("Not lines or polygons.")
