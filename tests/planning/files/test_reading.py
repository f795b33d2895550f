import io
import json
import zipfile
from pathlib import Path

import pytest
from django.utils import timezone
from openpyxl import Workbook

from planning.files import limits
from planning.files.contents import FileError, ReadSettings
from planning.files.reading import read_rings

TESTS = Path(__file__).parents[2]
INPUTS = TESTS / "inputs"
CLEAN = (INPUTS / "clean.csv").read_text(encoding="utf-8")
DUTCH = (INPUTS / "same-dutch-excel.csv").read_text(encoding="cp1252")


def read(*contents, **settings):
    files = [
        (f"file{number}", content.encode() if isinstance(content, str) else content)
        for number, content in enumerate(contents)
    ]
    return read_rings(files, ReadSettings(**settings))


def faults(*contents):
    with pytest.raises(FileError) as caught:
        read(*contents)
    return caught.value.faults


def workbook(change):
    book = Workbook()
    for line in CLEAN.splitlines():
        book.active.append(line.split(","))
    change(book.active)
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def zipped(name, content):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(name, content)
    return packed.getvalue()


def test_a_clean_table_gives_its_ring_and_states_the_defaults():
    reading = read(CLEAN)
    (ring,) = reading.rings
    assert (ring.code, ring.name, ring.document.damage.initial) == ("901", "Ruïnepolder", 3250.5)
    assert [each.name for each in ring.document.segments] == ["01A", "28.10", "16-1"]
    assert ring.document.start_year == timezone.localdate().year
    assert ring.document.discount.rates[0].rate == 0.04
    assert any("4%" in note for note in reading.notes)


@pytest.mark.parametrize("path", sorted(INPUTS.glob("same-*")), ids=lambda path: path.name)
def test_a_file_as_people_save_it_gives_the_clean_ring(path):
    (ring,), (clean,) = read(path.read_bytes()).rings, read(CLEAN).rings
    found, expected = ring.document.to_json(), clean.document.to_json()
    for segment in expected["segments"]:
        curve = segment["probability"]
        curve["initial"] = pytest.approx(curve["initial"], rel=1e-7)
    assert (ring.name, found) == (clean.name, expected)


@pytest.mark.parametrize(
    ("name", "row", "column", "cause"),
    [
        ("duplicate-segment.csv", 3, "segment", "twice"),
        ("error-cell.csv", 3, "fixed_cost", "#DIV/0!"),
        ("index-as-probability.csv", 3, "probability", "reliability_index"),
        ("name-became-date.xlsx", 5, "segment", "date"),
        ("two-damages.csv", 3, "damage", "differs"),
    ],
)
def test_a_faulty_file_is_refused_with_its_place_and_cause(name, row, column, cause):
    (fault,) = faults((INPUTS / f"refuse-{name}").read_bytes())
    assert (fault.row, fault.column) == (row, column)
    assert cause in fault.cause


SAME = {
    "utf-16 without a mark": CLEAN.encode("utf-16-le"),
    "old line ends": CLEAN.replace("\n", "\r"),
    "ditto marks": CLEAN.replace("901,Ruïnepolder,28", '"""",idem,28'),
    "a rule under the header": CLEAN.replace("growth\n", "growth\n" + "---," * 10 + "---\n"),
    "spaces": CLEAN.replace(",", "  "),
    "hard spaces": DUTCH.replace("3.250,5", "€\xa03\u202f250,50"),
    "exponents": DUTCH.replace("0,0005", "5,000E-04").replace("0,0008", "8×10⁻⁴"),
    "one in words": DUTCH.replace("0,0005", "1 op 2.000 per jaar"),
    "thousands of euros": CLEAN.replace("damage", "Schade in k€").replace("3250.5", "3250500"),
    "percent twice": CLEAN.replace("growth", "growth [%]").replace("0.019", "1.9%"),
    "price level": CLEAN.replace("damage", "Schade (M€; prijspeil 2024)"),
    "unit in a cell": CLEAN.replace("0.45", "4.5 mm/yr"),
    "row of units": CLEAN.replace("growth\n", "growth\n,,,1/jaar,1/cm,cm/jaar,M€,,,M€,-\n"),
    "total and remark": CLEAN + "Totaal,,,,,,41.75,,,,\nBron: eigen opgave\n",
    "total of all": CLEAN + "Total,,,0.00155,0.1,,41.75,1.29,0.0049,9751.5,0.057\n",
    "unlabelled total": CLEAN + ",,,,,,41.75,1.29,,,\n",
    "total of the ring": CLEAN + "901,,Totaal ring 901,,,,41.75,1.29,,,\n",
    "mean": CLEAN + ",,Gemiddelde,0.0005,0.033,0.48,13.9,0.43,0.0016,3250.5,0.019\n",
    "source with a comma": CLEAN + "\nBron: waterschap, 2024\n",
    "not applicable": CLEAN.replace("growth", "growth,renew_by_year")
    .replace("0.019\n", "0.019,n.v.t.\n", 1)
    .replace("0.019\n", "0.019,NA\n"),
    "names with symbols": CLEAN.replace("fixed_cost", "Vaste kosten c (x € 1 mln)").replace(
        "growth", "Groeivoet γ"
    ),
    "pounds": CLEAN.replace("damage", "Damage (£'000)").replace("3250.5", "£3250500"),
    "dollars": CLEAN.replace("damage", "Damage $").replace("3250.5", "3250500000"),
    "header again": CLEAN + CLEAN.splitlines()[0] + "\n",
}


@pytest.mark.parametrize("name", SAME)
def test_other_habits_give_the_clean_ring(name):
    assert read(SAME[name]).rings == read(CLEAN).rings


@pytest.mark.parametrize(
    ("old", "new", "row", "cause"),
    [
        ("0.033", "3.3", 2, "metres"),
        ("0.45", "0.0045", 2, "metres"),
        ("12.5", "12500000", 2, "millions"),
        ("12.5", "12,5", 2, "more cells"),
        ("0.31,", "", 3, "fewer cells"),
        ("8.25", "", 3, "empty"),
        ("8.25", "-8.25", 3, "below 0"),
        ("8.25", "8 à 9", 3, "not a number"),
        ("0.0008", "0.909722222", 3, "1:1250"),
        ("16-1", "16-jan", 4, "date"),
        ("28.10", '"28.10', 3, "quotation mark"),
        ("alpha", "alpha [1/ft]", 1, "not a unit"),
        ("lambda", "alfa", 1, "same as"),
        ("segment", "piece", 1, "missing"),
        ("rise_cm_per_year", "climb", 1, "“climb”"),
        ("growth", "growth [%]", 2, "percent"),
        ("damage", "damage [€]", 2, "implausibly small"),
        ("01A", "1.00E+05", 2, "Excel made the number"),
    ],
)
def test_a_doubtful_cell_is_refused(old, new, row, cause):
    assert any(one.row == row and cause in one.cause for one in faults(CLEAN.replace(old, new)))


@pytest.mark.parametrize(
    ("old", "new", "note"),
    [
        ("0.42", "42", "per metre"),
        ("16-1,0.00025,0.041,0.3,21.0", "Som,0.0013,0.059,1.15,20.75", "“Som” is read as a"),
    ],
)
def test_a_likely_slip_is_noted(old, new, note):
    assert not any(note in each for each in read(CLEAN).notes)
    assert any(note in each for each in read(CLEAN.replace(old, new)).notes)


def test_a_very_slow_rise_is_noted_beside_usual_ones_and_refused_without_them():
    text = CLEAN.replace(",0.7,", ",0.013,")
    reading = read(text)
    assert reading.rings[0].document.segments[1].probability.rise_cm_per_year == 0.013
    assert any("row 3" in note and "not in metres" in note for note in reading.notes)
    in_metres = text.replace(",0.45,", ",0.01,").replace(",0.3,", ",0,")
    assert [fault.row for fault in faults(in_metres)] == [2, 3]
    assert [fault.row for fault in faults(CLEAN.replace(",0.7,", ",0.007,"))] == [3]


def test_a_document_in_metres_is_noted():
    content = read(CLEAN).rings[0].document.to_json()
    assert read(json.dumps(content)).notes == ()
    content["grid"]["heights_cm"] = [0, 0.5, 1.5]
    (note,) = read(json.dumps(content)).notes
    assert "grid.heights_cm[2] is 1.5" in note


def test_a_setting_that_replaces_a_value_of_the_file_is_noted():
    reading = read(CLEAN, start_year=2025, discount_rate=0.03)
    text = json.dumps(reading.rings[0].document.to_json())
    assert reading.notes == read(text, start_year=2025, discount_rate=0.03).notes == ()
    year, rate = read(text, start_year=2030, discount_rate=0.05).notes
    assert "2030 replaces the file's 2025" in year
    assert "5% replaces the file's 3%" in rate


def test_all_faults_are_listed_at_once():
    text = CLEAN.replace("0.033", "?").replace("8.25", "").replace("16-1", "01A")
    assert [(one.file, one.row) for one in faults(text, b"")] == [
        *(("file0", row) for row in (2, 3, 4)),
        ("file1", None),
    ]


def test_the_other_numbers_settle_a_thousands_mark_or_it_is_refused():
    text = DUTCH.replace("3.250,5", "3.250")
    assert read(text).rings[0].document.damage.initial == 3250
    assert "thousands mark" in faults(text.replace("0,45", "0.45"))[0].cause


def test_a_heading_can_vouch_for_an_unusual_value():
    (ring,) = read(CLEAN.replace("0.033", "0.95").replace("alpha", "alpha (checked)")).rings
    assert ring.document.segments[0].probability.alpha == 0.95


def test_an_unknown_column_is_reported():
    notes = read(
        CLEAN.replace("growth", "growth,discount_rat").replace("0.019", "0.019,0.05")
    ).notes
    assert any("“discount_rat”" in note and "discount_rate?" in note for note in notes)


def test_further_files_join_their_segments():
    measures = "Traject;Maatregel;Kosten [k€];Kansfactor\n28.10;Berm;1500;0,5\n;Gras;200;90%\n"
    segment = read(measures, CLEAN).rings[0].document.segments[1]
    assert [(m.name, m.cost, m.probability_factor) for m in segment.measures] == [
        ("Berm", 1.5, 0.5),
        ("Gras", 0.2, 0.9),
    ]
    assert "no segment “28.1”" in faults(measures.replace("28.10", "28.1"), CLEAN)[0].cause
    (fault,) = faults(measures.replace("90%", "2"), CLEAN)
    assert (fault.file, fault.row, fault.column) == ("file0", 3, "Kansfactor")


def test_one_file_holds_many_rings():
    text = CLEAN + CLEAN.split("\n", 1)[1].replace("901", "01").replace("3250.5", "7")
    found = [(ring.code, ring.document.damage.initial) for ring in read(text).rings]
    assert found == [("901", 3250.5), ("01", 7)]


@pytest.mark.parametrize("path", [INPUTS / "clean.csv", TESTS / "cases" / "small-upkeep.json"])
def test_settings_override_a_file(path):
    (ring,) = read(path.read_bytes(), start_year=2040, discount_rate=0.03, max_height_cm=90).rings
    document = ring.document
    assert (document.grid.years[0], document.discount.rates[0].rate) == (2040, 0.03)
    own = read(path.read_bytes()).rings[0].document.grid.heights_cm
    assert document.grid.heights_cm == tuple(height for height in own if height <= 90) != own


def test_a_workbook_is_read_as_it_shows():
    def change(tab):
        tab["C3"], tab["C3"].number_format = 28.1, "0.00"
        tab["K1"], tab["L1"], tab["L2"] = "growth [%]", "damage_factor", 2
        for (cell,) in tab["K2:K4"]:
            cell.value, cell.number_format = 0.019, "0.0%"
        tab.merge_cells("L2:L3")
        tab.parent.copy_worksheet(tab).sheet_state = "hidden"

    reading = read(workbook(change))
    document = reading.rings[0].document
    found = [(each.name, each.damage_factor) for each in document.segments]
    assert found == [("01A", 2), ("28.10", 2), ("16-1", 1)]
    assert document.damage.growth == 0.019
    assert any("hidden" in note for note in reading.notes)


def test_a_formula_without_a_value_is_not_taken_for_an_empty_cell():
    (fault,) = faults(workbook(lambda tab: tab.cell(3, 10, "=J2*2")))
    assert (fault.row, fault.column) == (3, "damage")
    assert "never calculated" in fault.cause


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"\xd0\xcf\x11\xe0" + bytes(600), "damaged"),
        (zipped("mimetype", "application/vnd.oasis.opendocument.spreadsheet"), ".ods"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "does not read"),
        (b"<html><body>Sign in</body></html>", "web page"),
        (b'{"format": 1, "na', "not valid JSON"),
        ((INPUTS / "same-workbook.xlsx").read_bytes()[:3000], "cut off"),
        (CLEAN[:-14], "cut off"),
        (CLEAN.splitlines()[0], "No segments"),
    ],
    ids=range(8),
)
def test_a_cut_off_or_foreign_file_gets_advice(content, cause):
    assert cause in faults(content)[0].cause


@pytest.mark.parametrize("limit", ["FILE_BYTES", "UNPACKED_BYTES", "ROWS", "COLUMNS", "CELLS"])
def test_a_file_beyond_a_limit_is_refused(limit, monkeypatch):
    monkeypatch.setattr(limits, f"MAX_{limit}", 3)
    for content in [workbook(lambda tab: None), *([] if limit == "UNPACKED_BYTES" else [CLEAN])]:
        (fault,) = faults(content)
        assert "Split" in fault.cause


def test_a_curve_for_one_year_is_noted():
    curve = "segment,year,height_cm,probability\n01A,2030,0,0.001\n01A,2030,50,0.0002\n"
    reading = read(CLEAN.replace("0.0005,0.033,0.45", ",,"), curve)
    assert sum("column year: This curve has one value" in note for note in reading.notes) == 1
