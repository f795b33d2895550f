"""Invented outlines that are far too large, each with words that its refusal must hold."""

import sqlite3
import struct
from contextlib import closing

from tests.planning.files.outlines.test_formats import RD, geopackage, group, layer, line, zipped

MILLION = 1_000_000


def listed(start, entry, count, end):
    return [(start + ",".join([entry] * count) + end).encode()]


def shapefile_of(points):
    files = layer()
    header, shape = files["ring.shp"][:100], files["ring.shp"][108:144]
    record = shape + struct.pack("<3I", 1, points, 0) + struct.pack("<2d", *RD[0]) * points
    files["ring.shp"] = header + struct.pack(">2I", 1, len(record) // 2) + record
    return [zipped(files)]


def geopackage_with(script):
    with closing(sqlite3.connect(":memory:")) as database:
        database.deserialize(geopackage(line()))
        database.executescript(script)
        return [database.serialize()]


def doubled(times):
    copy = """INSERT INTO 'a "ring"' (geom) SELECT NULL FROM 'a "ring"';"""
    return geopackage_with(copy * times)


def views(count):
    values = ",".join("1" * 20_000)
    return geopackage_with(
        "".join(f"CREATE VIEW v{n} AS SELECT 1 IN ({values});" for n in range(count))
    )


CASES = {
    "six million empty features": (
        lambda: listed('{"features":[', "{}", 6 * MILLION, "]}"),
        "too many values",
    ),
    "a million features": (lambda: listed('{"features":[', '{"a":1}', MILLION, "]}"), "features"),
    "1.2 million points": (lambda: listed('{"paths":[[', "[5.1,52.1]", 1_200_000, "]]}"), "points"),
    "a shape of three million points": (lambda: shapefile_of(3 * MILLION), "points"),
    "points that cannot be thinned": (lambda: shapefile_of(999_000), "400,000 points"),
    "a zip of 200 MB": (lambda: [zipped({"a.shp": bytes(200 * MILLION)})], "Unpacked"),
    "100,000 files": (lambda: [zipped({f"{n}.shp": "" for n in range(100_000)})], "files"),
    "a million rows": (lambda: doubled(20), "features"),
    "a million empty lines": (lambda: [geopackage(group(5, *[line([])] * MILLION))], "parts"),
    "a schema of 16 MB": (lambda: views(400), "too long"),
}
