"""One invented ring in each format. The samples hold it too."""

import json
import sqlite3
import struct
from contextlib import closing
from io import BytesIO
from pathlib import Path
from zipfile import ZIP_BZIP2, ZIP_DEFLATED, ZipFile

import pytest
import shapefile
from django.core.exceptions import ValidationError

from planning.files.outlines import features, geojson, shapefiles
from planning.files.outlines.reading import read_features

SAMPLES = Path(__file__).parent / "samples"
RD = [(150000, 430000), (156000, 431000), (157000, 437000), (151000, 438000), (150000, 430000)]
DEGREES = [(5.31462, 51.85854), (5.40172, 51.86755), (5.41628, 51.92148), (5.32905, 51.93046)]
DEGREES += DEGREES[:1]
RD_TEXT = 'PROJCS["RD_New",GEOGCS["GCS_Amersfoort"]],VERTCS["NAP"]'


def layer(points=RD, *, kind="line", name="Súdwest", encoding="utf-8", stem="ring"):
    files = {end: BytesIO() for end in ("shp", "shx", "dbf")}
    with shapefile.Writer(**files, encoding=encoding) as writer:
        writer.field("NAAM", "C")
        getattr(writer, kind)([[list(point) for point in points]])
        writer.record(name)
    return {f"{stem}.{end}": file.getvalue() for end, file in files.items()}


def zipped(members, method=ZIP_DEFLATED):
    with ZipFile(file := BytesIO(), "w", method) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return file.getvalue()


def line(points=RD, kind=2, order="<", extras=()):
    packed = (struct.pack(f"{order}{2 + len(extras)}d", *point, *extras) for point in points)
    return struct.pack(f"{order}BII", order == "<", kind, len(points)) + b"".join(packed)


def group(kind, *members):
    return struct.pack("<BII", 1, kind, len(members)) + b"".join(members)


def geopackage(geometry, code=28992):
    with closing(sqlite3.connect(":memory:")) as database:
        database.executescript(f"""
            CREATE TABLE gpkg_spatial_ref_sys AS SELECT 7 srs_id, 'EPSG' organization,
                {code} organization_coordsys_id, '' definition;
            CREATE TABLE gpkg_geometry_columns AS SELECT 'a "ring"' table_name, 'geom' column_name,
                'GEOMETRY' geometry_type_name, 7 srs_id;
            CREATE TABLE 'a "ring"' (fid INTEGER PRIMARY KEY, geom, Naam);
        """)
        blob = b"GP\0\3" + bytes(4 + 32) + geometry
        database.execute("""INSERT INTO 'a "ring"' VALUES (1, ?, 'Súdwest')""", [blob])
        database.commit()
        return database.serialize()


def as_json(geometry, **members):
    item = {"attributes": {"naam": "Súdwest"}, "geometry": geometry}
    return json.dumps({"features": [item], **members}).encode()


def named(name, points=RD):
    return as_json(
        {"type": "LineString", "coordinates": points}, crs={"properties": {"name": name}}
    )


def assert_is_the_ring(paths):
    [path] = paths
    assert path == [pytest.approx(point, abs=2e-5) for point in DEGREES]


@pytest.mark.parametrize("path", sorted(SAMPLES.iterdir()), ids=lambda path: path.name)
def test_each_sample_gives_the_ring(path):
    [feature] = read_features(path.read_bytes())
    assert (feature.properties, feature.lines[0][0]) == ({"dijkring": "901"}, DEGREES[0])
    assert_is_the_ring(feature.lines)


LINES = {
    "shapefile with heights": zipped(layer(kind="linez") | {"ring.prj": RD_TEXT}),
    "shapefile in cp1252": zipped(layer(encoding="cp1252")),
    "shapefile in cp850": zipped(layer(encoding="cp850") | {"ring.cpg": "OEM 850"}),
    "shapefile from a Mac": zipped(layer(stem="a/RING") | {"__MACOSX/a/._RING.shp": "x"}),
    "shapefile in degrees": zipped(layer(DEGREES) | {"ring.prj": 'GEOGCS["GCS_ETRS_1989"]'}),
    "geopackage": geopackage(group(5, line())),
    "geopackage with NAP": geopackage(line(kind=3002, order=">", extras=(5, 0)), 7415),
    "geopackage, latitude first": geopackage(line([point[::-1] for point in DEGREES]), 4326),
    "esri curve": as_json({"curvePaths": [[RD[0], {"c": [RD[1], [0, 0]]}, *RD[2:]]]}),
    "RD plus NAP": named("EPSG:28992+5709"),
    "CRS84": named("urn:ogc:def:crs:OGC:1.3:CRS84", DEGREES),
}
AREAS = {
    "shapefile": zipped(layer(kind="poly")),
    "geopackage": geopackage(group(6, group(3, line()[5:]))),
    "geopackage of curves": geopackage(group(10, group(9, line(RD[:3], 8), line(RD[2:])))),
    "esri": as_json({"rings": [DEGREES]}, spatialReference={"wkid": 4326}),
}


@pytest.mark.parametrize("content", LINES.values(), ids=LINES)
def test_lines_are_read(content):
    [feature] = read_features(content)
    assert (feature.properties["naam"], feature.areas) == ("Súdwest", [])
    assert_is_the_ring(feature.lines)


@pytest.mark.parametrize("content", AREAS.values(), ids=AREAS)
def test_areas_are_read(content):
    assert_is_the_ring(read_features(content)[0].areas)


def test_every_layer_of_a_zip_is_read():
    read = read_features(zipped(layer(name="A", stem="a") | layer(name="B", stem="b")))
    assert [(one.number, one.properties["naam"]) for one in read] == [(1, "A"), (2, "B")]


REFUSED = {
    "one file of a shapefile": layer()["ring.shp"],
    "no shapefile": zipped({"a.txt": ""}),
    "unusual way": zipped(layer(), ZIP_BZIP2),
    "cut off": zipped(layer() | {"ring.shp": layer()["ring.shp"][:-8]}),
    "LAMBERT 72 cannot": zipped(layer() | {"ring.prj": 'PROJCS["Lambert 72",GEOGCS["WGS 84"]]'}),
    "EPSG:31370 cannot": geopackage(line(), 31370),
    "102100 cannot": as_json({"paths": [RD]}, spatialReference={"wkid": 102100}),
    "cut this export short": as_json({"paths": [RD]}, exceededTransferLimit=True),
    "Feature 1: its geometry": geopackage(line()[:-1]),
    "database is cut off": geopackage(line())[:5000],
    "does not fit": as_json({"paths": [[DEGREES[0], DEGREES[1][::-1]]]}),
}


@pytest.mark.parametrize("cause", REFUSED)
def test_a_bad_file_is_refused_with_its_cause(cause):
    with pytest.raises(ValidationError, match=cause):
        read_features(REFUSED[cause])


@pytest.mark.parametrize("content", AREAS.values(), ids=AREAS)
@pytest.mark.parametrize("what", ["features", "parts", "points", "properties"])
def test_each_format_counts_all_that_can_grow(monkeypatch, content, what):
    monkeypatch.setattr(features, f"MAX_{what.upper()}", 0)
    with pytest.raises(ValidationError, match=f"more than 0 {what}"):
        read_features(content)


@pytest.mark.parametrize(
    ("module", "limit", "kind", "cause"),
    [
        (shapefiles, "MAX_MEMBERS", "shapefile", "more than 2 files"),
        (shapefiles, "MAX_UNPACKED_BYTES", "shapefile", "Unpacked"),
        (features, "MAX_KEPT_POINTS", "esri", "more than 2 points"),
        (geojson, "MAX_BRACKETS", "esri", "too many values"),
        (geojson, "MAX_COMMAS", "esri", "too many values"),
    ],
)
def test_a_file_is_measured_at_each_step(monkeypatch, module, limit, kind, cause):
    monkeypatch.setattr(module, limit, 2)
    with pytest.raises(ValidationError, match=cause):
        read_features(AREAS[kind])
