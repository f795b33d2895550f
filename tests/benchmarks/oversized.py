"""Invented inputs that are far too large, each with words that its refusal must hold."""

import json

from tests.benchmarks import oversized_outlines
from tests.benchmarks.importing import HEADER
from tests.planning.fixtures.oversized_workbooks import OVERSIZED
from tests.solver.cases import ring_data, segment

MILLION = 1_000_000
ROWS = 199_000
VALUES = "0.001,0.03,0.5,10,0.5,0.002,4500,0.02"
POINT = '{"year":2025,"height_cm":0,"probability":0.1}'


def document(entry, count, data=None, brackets="[]", **fields):
    """`count` entries in the place of "@". Each # in an entry becomes its number."""
    entries = ",".join(entry.replace("#", str(n)) for n in range(count))
    text = json.dumps((data or ring_data()) | fields)
    return [text.replace('"@"', entries.join(brackets)).encode()]


def in_segment(entry, count, **fields):
    return document(entry, count, ring_data(segment(**fields)))


def points(entry, count):
    return in_segment(entry, count, probability={"kind": "table", "points": "@"})


def table(header, row, count=ROWS):
    return "\n".join([header, *(row.replace("#", str(n)) for n in range(count))]).encode()


def beside_a_ring(header, row):
    return [table(HEADER, f"1,s,{VALUES}", 1), table(header, row)]


def line(count):
    return {"type": "LineString", "coordinates": [[5, 52], [6, 53]] * (count // 2)}


def features(geometry, count):
    feature = {"type": "Feature", "properties": {"code": "1"}, "geometry": geometry}
    return [json.dumps({"type": "FeatureCollection", "features": [feature] * count}).encode()]


DOCUMENTS = {
    "a million segments": (lambda: document("{}", MILLION, segments="@"), "limit is 1000"),
    "15 million segments": (lambda: document("{}", 15 * MILLION, segments="@"), "objects"),
    "a million grid years": (
        lambda: document("#", MILLION, grid={"years": "@", "heights_cm": [0]}),
        "limit is 1000",
    ),
    "a million heights": (lambda: in_segment("#", MILLION, heights_cm="@"), "limit is 100001"),
    "a million measures": (lambda: in_segment("{}", MILLION, measures="@"), "limit is 8"),
    "a million empty points": (lambda: points("{}", MILLION), "more faults"),
    "a million equal points": (lambda: points(POINT, MILLION), "repeat"),
    "a million fields": (lambda: document('"#":0', MILLION, brackets="{}", damage="@"), "fields"),
    "a million unknown segments in standards": (
        lambda: document(
            json.dumps(
                {"from_year": 2050, "max_probability": 0.1, "segments": [*map(str, range(1000))]}
            ),
            1000,
            standards="@",
        ),
        "more faults",
    ),
    "a name of 45 MB": (lambda: document("x" * 45, MILLION, brackets='""', name="@"), "longer"),
    "a field's name of 45 MB": (lambda: [b'{"' + b"x" * 45 * MILLION + b'":1}'], "unknown"),
    "a million levels of nesting": (lambda: [b'{"a":' * MILLION], "nested"),
    "a number of 45 million digits": (lambda: [b'{"a":' + b"1" * 45 * MILLION + b"}"], "too long"),
}
TEXT_FILES = {
    "199,000 segments in one ring": (lambda: [table(HEADER, f"1,s#,{VALUES}")], "199,000 segments"),
    "199,000 rings": (lambda: [table(HEADER, f"#,s,{VALUES}")], "199,000 rings"),
    "199,000 outlooks": (
        lambda: beside_a_ring("ring,economic_outlook,growth", "1,e#,0.01"),
        "199,000 outlooks",
    ),
    "199,000 measures": (
        lambda: beside_a_ring("ring,segment,measure,cost", "1,s,m#,1"),
        "199,000 measures",
    ),
    "199,000 standards": (
        lambda: beside_a_ring("ring,from_year,max_probability", "1,2050,0.001"),
        "199,000 rows",
    ),
    "199,000 equal points": (
        lambda: beside_a_ring("segment,year,height_cm,probability", "s,2050,0,0.001"),
        "repeat",
    ),
    "199,000 points, each in a year of its own": (
        lambda: beside_a_ring("segment,year,height_cm,probability", "s,#,0,0.001"),
        "199,000 different",
    ),
    "199,000 points, each at a height of its own": (
        lambda: beside_a_ring("segment,year,height_cm,probability", "s,2050,#,0.001"),
        "199,000 different",
    ),
    "20 million cells between spaces": (
        lambda: [HEADER.replace(",", " ").encode() + b"\n" + b"a " * 20 * MILLION],
        "columns",
    ),
    "4.9 million cells in one row": (lambda: [b"ab," * 4_900_000], "columns"),
    "199,000 carriage returns": (lambda: [b"a" + b"\r" * ROWS + b"a"], "No table"),
    "a cell of 45 MB": (lambda: [b"x" * 45 * MILLION], "too long"),
    "a million accents on one letter": (
        lambda: [("a" + "\u0301\u0316" * (MILLION // 2)).encode()],
        "too long",
    ),
    "four million grid years": (
        lambda: [table(f"{HEADER},grid_years", f"#,s,{VALUES},#" + " 2025" * 20_000, 200)],
        "numbers",
    ),
}
TOO_MUCH = "at most|limit|more than|too many|too long"
WORKBOOKS = {name: (lambda build=build: [build()], TOO_MUCH) for name, build in OVERSIZED.items()}
WORKBOOKS["xlsx, 19 million styles"] = (WORKBOOKS["xlsx, 19 million styles"][0], "styles")
OUTLINES = {
    "100,000 features": (lambda: features(line(2), 100_000), "features"),
    "two million points": (lambda: features(line(2 * MILLION), 1), "too many|points"),
    "six million empty lists": (lambda: [b"[" + b"[]," * 6 * MILLION + b"[]]"], "too many"),
}
MANY_FILES = {
    "100 workbooks with 19 million styles": (
        lambda: [OVERSIZED["xlsx, 19 million styles"]()] * 100,
        "styles",
    ),
    "100 of 1,990 rings": (lambda: [table(HEADER, f"#,s,{VALUES}", 1990)] * 100, "rings"),
    "100 of 9,000 segments": (lambda: [table(HEADER, f"1,s#,{VALUES}", 9000)] * 100, "segments"),
    "100 of 100,000 segments {}": (
        lambda: document("{}", 100_000, segments="@") * 100,
        "limit is 1000",
    ),
}
INPUTS = {
    f"{kind} {name}": case
    for kind, cases in {
        "A document with": DOCUMENTS,
        "A text file with": TEXT_FILES,
        "A workbook:": WORKBOOKS,
        "Outlines with": OUTLINES | oversized_outlines.CASES,
        "Files at once:": MANY_FILES,
    }.items()
    for name, case in cases.items()
}
