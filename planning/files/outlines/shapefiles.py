"""Outlines from the shapefiles in a zip archive, which is never unpacked to disk."""

import codecs
import struct
import warnings
from collections.abc import Iterator
from io import BytesIO
from itertools import pairwise
from zipfile import ZIP_DEFLATED, ZIP_STORED, ZipFile

import shapefile
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from planning import formatting
from planning.files.limits import MEGABYTE
from planning.files.outlines.coordinates import system_named
from planning.files.outlines.features import Collection, Part

SHP_SIGNATURE = b"\0\0\x27\x0a"
MAX_MEMBERS = 1_000
MAX_UNPACKED_BYTES = 60 * MEGABYTE
LINES = (shapefile.POLYLINE, shapefile.POLYLINEZ, shapefile.POLYLINEM)
AREAS = (shapefile.POLYGON, shapefile.POLYGONZ, shapefile.POLYGONM)
_MEMBER_SIGNATURE = b"PK\1\2"
_HEADER_BYTES, _SHAPE_TYPE = 100, slice(32, 36)


def read_archive(content: bytes, into: Collection) -> None:
    """Every layer of lines or polygons, in any folder."""
    if content.count(_MEMBER_SIGNATURE) > MAX_MEMBERS:
        message = _("The zip holds more than %(limit)s files. Pack just the shapefile.")
        raise ValidationError(message % {"limit": formatting.number(MAX_MEMBERS)})
    try:
        with ZipFile(BytesIO(content)) as archive, warnings.catch_warnings(action="ignore"):
            members = _members(archive)
            for name in members:
                if name.endswith(".shp"):
                    stem = name.removesuffix("shp")
                    beside = (members.get(stem + end, b"") for end in ("dbf", "prj", "cpg"))
                    _read_layer(into, members[name], *beside)
    except ValidationError:
        raise
    except Exception as error:  # Both libraries answer damage with every kind of exception.
        message = _("The zip or its shapefile is cut off, damaged or encrypted. Export it again.")
        raise ValidationError(message) from error


def _members(archive: ZipFile) -> dict[str, bytes]:
    """The files of shapefiles, by their names in lower case."""
    wanted = {
        name: member
        for member in archive.infolist()
        if (name := member.filename.lower()).endswith((".shp", ".dbf", ".prj", ".cpg"))
        # macOS adds a file of its own for each real one.
        and not name.rpartition("/")[2].startswith("._")
    }
    if not any(name.endswith(".shp") for name in wanted):
        raise ValidationError(
            _("This zip holds no shapefile (.shp). Upload GeoJSON or a GeoPackage unpacked.")
        )
    if sum(member.file_size for member in wanted.values()) > MAX_UNPACKED_BYTES:
        message = _("Unpacked, the shapefile is larger than %(limit)s MB. Simplify or split it.")
        raise ValidationError(message % {"limit": MAX_UNPACKED_BYTES // MEGABYTE})
    # Python unpacks the other methods without a bound, whatever size a member declares.
    if any(member.compress_type not in (ZIP_STORED, ZIP_DEFLATED) for member in wanted.values()):
        raise ValidationError(_("This zip is packed in an unusual way. Pack it again, as Deflate."))
    return {name: archive.open(member).read(member.file_size) for name, member in wanted.items()}


def _read_layer(into: Collection, shp: bytes, dbf: bytes, prj: bytes, cpg: bytes) -> None:
    if not shp.startswith(SHP_SIGNATURE):
        raise ValueError("Not a shapefile.")
    kind = int.from_bytes(shp[_SHAPE_TYPE], "little")
    if kind not in LINES + AREAS:
        return
    system = system_named(prj.decode(errors="replace")) if prj.strip() else None
    count = _count_shapes(shp, into)
    shapes = shapefile.ShpReader(BytesIO(shp)).iterShapes()
    for shape, record in zip(shapes, _records(dbf, cpg, count, into), strict=True):
        if shape is not None and record is not None:
            into.add(_parts(shape, is_area=kind in AREAS), record, system)


def _count_shapes(shp: bytes, into: Collection) -> int:
    """pyshp believes each record's own length and counts, so they are checked first."""
    offset, count = _HEADER_BYTES, 0
    while offset < len(shp):
        length = 2 * struct.unpack_from(">4xI", shp, offset)[0]
        has_shape = struct.unpack_from("<8xI", shp, offset)[0] != shapefile.NULL
        parts, points = struct.unpack_from("<44xII", shp, offset) if has_shape else (0, 0)
        offset, count = offset + 8 + length, count + 1
        if offset > len(shp) or 4 + 4 * parts + 16 * points > length:
            raise ValueError("A record runs past its end.")
        into.count(features=1, parts=parts, points=points)
    return count


def _records(
    dbf: bytes, cpg: bytes, count: int, into: Collection
) -> Iterator[dict[str, object] | None]:
    """The properties of each shape, or None where it was deleted."""
    if not dbf:
        yield from ({} for _shape in range(count))
        return
    # Latin-1 keeps every byte, so that a text can be decoded once it is cut out.
    table = shapefile.DbfReader(BytesIO(dbf), encoding="latin-1")
    into.count(properties=max(count, 1) * len(table.data_fields))
    encoding = _encoding(cpg)
    for record in table.iterRecords(deleted_as_None=True):
        if record is None:
            yield None
            continue
        yield {
            _decoded(name, encoding): _decoded(value, encoding) if isinstance(value, str) else value
            for name, value in record.as_dict().items()
        }


def _encoding(cpg: bytes) -> str:
    """The code page that the layer names, for text that is not UTF-8."""
    digits = bytes(filter(b"0123456789".__contains__, cpg[:20])).decode()
    try:
        return codecs.lookup(f"cp{digits}").name
    except LookupError:
        return "cp1252"


def _decoded(text: str, encoding: str) -> str:
    stored = text.encode("latin-1")
    try:
        return stored.decode()
    except UnicodeDecodeError:
        return stored.decode(encoding, errors="replace")


def _parts(shape: shapefile.Shape, *, is_area: bool) -> Iterator[Part]:
    bounds = [*shape.parts, len(shape.points)]
    if bounds != sorted(bounds) or bounds[0] < 0:
        raise ValueError("Parts overlap.")
    for start, end in pairwise(bounds):
        yield is_area, [(point[0], point[1]) for point in shape.points[start:end]]
