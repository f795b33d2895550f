"""Words that no list knows are refused where they could change a number."""

import io

import pytest
from openpyxl import load_workbook

from tests.planning.files.tables.test_layouts import (
    CLEAN,
    COSTS_IN_K,
    beside,
    book,
    cells,
    faults,
    read,
)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Raming in euro's", "may give a unit"),
        ("Opgave in hele euro's", "may give a unit"),
        ("Bedragen x 100", "may give a unit"),
        ("Bedragen in ton", "may give a unit"),
        ("Kosten in honderdduizenden", "may give a unit"),
        ("Montants en milliers d'euros", "may give a unit"),
        ("Alles in TEUR", "may give a unit"),
        ("Values in 000s", "may give a unit"),
        ("Kans per 1000 jaar", "may give a unit"),
        ("Schade gedeeld door 1000", "may give a unit"),
        ("Zeespiegel in mm per jaar", "may give a unit"),
        ("Eenheidsprijzen gelden per meter verhoging", "may give a unit"),
        ("Uitkomsten van de toetsing in %", "may give a unit"),
        ("Gerekend met 2.25%", "holds a percentage"),
        ("WACC 3 percent", "holds a percentage"),
        ("Kosten per km dijk", "per length of dike"),
    ],
)
def test_a_title_or_footnote_that_could_change_a_number_is_refused(text, cause):
    for content, row in ((f"{text}\n{CLEAN}", 1), (f"{CLEAN}\n* {text}\n", 6)):
        assert any(one.row == row and cause in one.cause for one in faults(content))


@pytest.mark.parametrize(
    "text",
    [
        "Bedragen excl. 21% btw",
        "Opgesteld door Ton de Vries",
        "Waterschap De Meter: 12 km dijk",
        "Totale raming uitgedrukt in miljoenen euro",
        "Vaklengte in m",
    ],
)
def test_a_harmless_title_is_left_out(text):
    assert read(f"{text}\n{CLEAN}").rings == read(CLEAN).rings


def test_percentages_are_applied_in_other_words():
    scaled = "Faalfrequenties als percentage\n" + CLEAN.replace(",0.000", ",0.0")
    assert read("Groei in procenten\n" + CLEAN.replace("0.019", "1.9")).rings == read(CLEAN).rings
    assert read(scaled).rings == read(CLEAN).rings


@pytest.mark.parametrize("remark", ["in k€", "bedragen x 100"])
def test_a_scale_in_the_remark_of_a_row_is_refused(remark):
    assert faults(beside(CLEAN, "noot", "herzien", remark, "20% duurder"))[0].row == 3


@pytest.mark.parametrize("row", [1, 2])
def test_a_merged_unit_counts_for_each_column_that_it_spans(row):
    rows = cells(COSTS_IN_K)
    rows.insert(row - 1, [""] * 6 + ["k€"])
    workbook = load_workbook(io.BytesIO(book(Data=rows)))
    workbook["Data"].merge_cells(f"G{row}:H{row}")
    workbook.save(content := io.BytesIO())
    assert read(content.getvalue()).rings == read(CLEAN).rings


def test_a_sheet_of_notes_may_hold_examples_but_no_unknown_scale():
    legend = book(Toelichting=[["growth", "Such as 0.02 or 2%"]], Data=CLEAN)
    assert read(legend).rings == read(CLEAN).rings
    assert faults(book(Toelichting="Bedragen x 100", Data=CLEAN))[0].sheet == "Toelichting"
