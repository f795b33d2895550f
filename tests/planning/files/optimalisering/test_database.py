"""The tool's own database, whole and damaged."""

import json
import struct

import pytest

import solver
from planning.examples.rings import all_examples
from planning.files.contents import FileError, ReadSettings
from planning.files.optimalisering import access, read_database
from planning.models import DikeRing
from planning.operations.rings.coverage import coverage

PAGE = 4096


@pytest.fixture(scope="module")
def content(shared):
    path = shared / "outside" / "optimalisering-2011.mdb"
    if not path.exists():
        pytest.skip("needs OptimaliseRing's database in ../shared/outside")
    return path.read_bytes()


@pytest.fixture(scope="module")
def reading(content):
    return read_database("in.mdb", content, ReadSettings(max_height_cm=380))


@pytest.fixture(scope="module")
def rings(reading):
    return {ring.code: ring for ring in reading.rings}


def test_all_parts_come_with_all_outlooks(rings):
    assert len(rings) == 66
    assert sum(len(ring.document.segments) for ring in rings.values()) == 176
    assert {(len(r.climate_outlooks), len(r.economic_outlooks)) for r in rings.values()} == {
        (18, 7)
    }


def test_parts_that_repeat_others_are_named(reading):
    assert ": 29/2 repeats 29/1, 38/2 repeats 38/1, 41/2 repeats 41/1. " in " ".join(reading.notes)


def test_a_currency_column_keeps_its_size(content):
    name = "ParametersKostenfunctieData"
    before = [row["c_exp"] for row in access.read_tables("a", content, [name])[name]]
    # The definitions of the 11 columns, 25 bytes each, precede their names. C_exp is the sixth.
    page = content.index("Lambda_exp".encode("utf-16-le")) // PAGE * PAGE
    kind = content.index("Dijkring".encode("utf-16-le"), page) - 2 - 6 * 25
    changed = content[:kind] + b"\5" + content[kind + 1 :]
    for cost in before:
        changed = changed.replace(struct.pack("<d", cost), struct.pack("<q", round(cost * 10_000)))
    after = [row["c_exp"] for row in access.read_tables("a", changed, [name])[name]]
    assert after == pytest.approx(before, abs=1e-4)


def test_beside_the_examples_a_total_counts_just_the_parts(rings):
    examples = [(one.code, one.source, one.invented) for one in all_examples()]
    parts = [(one.code, one.source, False) for one in rings.values()]
    team = [
        DikeRing(pk=pk, code=code, source=source, invented=invented)
        for pk, (code, source, invented) in enumerate(examples + parts, start=1)
    ]
    assert [ring.code for ring in coverage(team).counted] == list(rings)


@pytest.mark.parametrize("number", [10, 13, 14, 16, 17, 21, 22, 36, 38, 43, 47, 48])
def test_reference_rings_get_their_expected_objective(shared, rings, number):
    expected = json.loads((shared / "cases" / "expected.json").read_text())[f"ring-{number}"]
    part = json.loads((shared / "cases" / f"ring-{number}.json").read_text())["name"].split()[-1]
    result = solver.solve(rings[f"{number}/{part}"].document)
    assert result.objective == pytest.approx(expected["objective"], rel=1e-6)


@pytest.mark.parametrize("length", [20, 100, PAGE, 3 * PAGE, 100 * PAGE, 200 * PAGE, -1])
def test_cut_off_file_is_refused(content, length):
    with pytest.raises(FileError, match="cut off"):
        read_database("in.mdb", content[:length], ReadSettings())


def test_chain_of_pages_that_loops_is_refused(content):
    looped = bytearray(content)
    looped[2 * PAGE + 4] = 2
    with pytest.raises(FileError, match="damaged"):
        read_database("in.mdb", bytes(looped), ReadSettings())


@pytest.mark.parametrize("what", ["rows", "values"])
def test_rows_and_values_are_limited(content, monkeypatch, what):
    monkeypatch.setattr(access, f"MAX_{what.upper()}", 500)
    with pytest.raises(FileError, match=f"more than 500 {what}"):
        read_database("in.mdb", content, ReadSettings())


@pytest.mark.parametrize(
    ("other", "cause"),
    [
        (b"", "not an Access database"),
        (b"ring,segment\n", "not an Access database"),
        (access.SIGNATURES[0].ljust(3 * PAGE, b"\1"), "damaged"),
    ],
)
def test_other_content_is_refused(other, cause):
    with pytest.raises(FileError, match=cause):
        read_database("in.mdb", other, ReadSettings())
