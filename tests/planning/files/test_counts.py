"""A table that holds too much is refused by its count, before its values are read."""

import pytest

from planning.files import limits
from planning.files.cells.text_files import read_text
from planning.files.contents import FileError, ReadSettings
from planning.files.reading import read_rings

HEADER = (
    "ring,segment,probability,alpha,rise_cm_per_year,fixed_cost,cost_per_cm,lambda,damage,growth"
)
VALUES = "0.001,0.03,0.5,10,0.5,0.002,4500,0.02"


def table(header, row, count):
    return "\n".join([header, *(row.format(n=n) for n in range(count))]).encode()


def read(*contents):
    return read_rings([(f"{n}.csv", each) for n, each in enumerate(contents)], ReadSettings())


def refusal(*contents):
    with pytest.raises(FileError) as caught:
        read(*contents)
    (fault,) = caught.value.faults
    return str(fault)


@pytest.mark.parametrize(
    ("header", "row", "count", "cause"),
    [
        (HEADER, "2,s{n},bad," + VALUES[6:], 1001, "1,001 segments, and the limit is 1,000"),
        ("ring,segment,measure,cost", "1,s0,m{n},1", 9, "9 measures, and the limit is 8"),
        ("ring,economic_outlook,growth", "1,e{n},0.01", 1001, "1,001 outlooks"),
        ("ring,climate_outlook,damage_factor", "1,c{n},1", 1001, "1,001 outlooks"),
        ("ring,from_year,max_probability", "1,2050,0.001", 1001, "1,001 rows for one ring"),
        ("segment,year,height_cm,probability", "s0,2050,0,0.001", 1002, "1,001 rows of this"),
        ("segment,year,height_cm,probability", "s0,{n},0,0.001", 20_002, "values of year"),
        (HEADER + ",grid_years", f"2,s,{VALUES}," + "2025 " * 4001, 1, "4,001 numbers"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_too_many_rows_are_one_fault(header, row, count, cause):
    assert cause in refusal(table(HEADER, "1,s{n}," + VALUES, 1), table(header, row, count))


def test_rings_are_counted_over_all_files(monkeypatch):
    monkeypatch.setattr(limits, "MAX_RINGS", 5)
    three = table(HEADER, "{n},s," + VALUES, 3)
    assert len(read(three).rings) == 3
    assert "6 rings, and the limit is 5" in refusal(three, three)


def test_slow_refusals_of_many_files_are_cut_short(monkeypatch):
    monkeypatch.setattr("planning.files.fault_log.SECONDS_AFTER_FAULT", -1)
    with pytest.raises(FileError) as caught:
        read(b"", b"", b"")
    assert [fault.cause[:14] for fault in caught.value.faults] == [
        "This file is e",
        "There are more",
    ]


@pytest.mark.parametrize("same", ["", "idem"])
def test_rows_that_continue_a_ring_count_for_that_ring(same):
    rows = [f"{same if n else ring},s{ring}-{n},{VALUES}" for ring in "ab" for n in range(502)]
    rings = read("\n".join([HEADER, *rows]).encode()).rings
    assert [len(ring.document.segments) for ring in rings] == [502, 502]


@pytest.mark.parametrize(("end", "second"), [("\r\n", 2), ("\r\r\n", 2), ("\r", 2), ("\r\r", 3)])
def test_line_ends_count_as_an_editor_counts_them(end, second):
    assert read_text("a.csv", f"a;b{end}c;d").rows == [(1, ["a", "b"]), (second, ["c", "d"])]
