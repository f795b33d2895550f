"""What stands around, beside and across a table is applied, refused or noted."""

import io
import math
from pathlib import Path

import pytest
from openpyxl import Workbook

from planning.files.contents import FileError, ReadSettings
from planning.files.reading import read_rings

INPUTS = Path(__file__).parents[3] / "inputs"
CLEAN = (INPUTS / "clean.csv").read_text(encoding="utf-8")
DUTCH = CLEAN.replace(",", ";").replace("0.", "0,").replace("2.5", "2,5").replace("8.25", "8,25")
DUTCH = DUTCH.replace("21.0", "21")
HEADER, BODY = CLEAN.split("\n", 1)
BILLIONS = CLEAN.replace("3250.5", "3.2505")
FIXED_IN_K = CLEAN.replace("12.5", "12500").replace("8.25", "8250").replace("21.0", "21000")
COSTS_IN_K = FIXED_IN_K.replace("0.42", "420").replace("0.31", "310").replace("0.56", "560")
ALL_IN_K = COSTS_IN_K.replace("3250.5", "3250500")
EXTRA = "901,Ruïnepolder,99x,0.002,0.03,0.5,10,0.4,0.002,3250.5,0.019\n"


def read(content):
    content = content.encode() if isinstance(content, str) else content
    return read_rings([("file", content)], ReadSettings())


def faults(content):
    with pytest.raises(FileError) as caught:
        read(content)
    return caught.value.faults


def cells(text):
    return [line.split(",") for line in text.splitlines()]


def joined(rows):
    return "".join(",".join(row) + "\n" for row in rows)


def beside(text, *ends):
    lines = text.splitlines()
    ends += (ends[-1],) * (len(lines) - len(ends))
    return "".join(f"{line},{end}\n" for line, end in zip(lines, ends, strict=True))


def only(text, *positions):
    return joined([row[at] for at in positions] for row in cells(text))


def turned(text):
    return joined(zip(*cells(text), strict=True))


def book(**sheets):
    workbook = Workbook()
    for title, rows in sheets.items():
        tab = workbook.create_sheet(title)
        for row in cells(rows) if isinstance(rows, str) else rows:
            tab.append(row)
    workbook.save(content := io.BytesIO())
    return content.getvalue()


OF_SEGMENTS = only(CLEAN, 0, *range(2, 9))
OF_RING = "ring,ring_name,damage,growth\n901,Ruïnepolder,3250.5,0.019\n"
SAME = {
    "title": "Dijkring 901: kosten en schade bij 1 m stijging, Horizon 2100, Delta 2015\n" + CLEAN,
    "title of the usual units": "Bedragen in miljoenen euro's, hoogtes in cm\n" + CLEAN,
    "title with an amount": "Budget € 3 mld, stijging 85 cm in 2100\n" + CLEAN,
    "author": "Naam,J\nDatum,2024-01-02\nVersie,3\n\n" + CLEAN,
    "legend": "segment,naam van het vak\nalpha,per cm\ndamage,in miljoen\n\n" + CLEAN,
    "all amounts": "Alle bedragen in duizenden euro's\n" + ALL_IN_K,
    "times a thousand": "Bedragen x € 1.000 (prijspeil 2024)\n" + ALL_IN_K,
    "bare unit": "(in k€)\n" + ALL_IN_K,
    "costs": "Kosten in k€; schade in mln\n" + COSTS_IN_K,
    "exception": "Bedragen in k€, schade in miljard\n" + COSTS_IN_K.replace("3250.5", "3.2505"),
    "heading first": "Amounts in k€\n" + COSTS_IN_K.replace("damage", "damage [M€]"),
    "words between": "Schade bij een overstroming (mld euro)\n" + BILLIONS,
    "footnote": BILLIONS.replace("damage", "damage*") + "\n* schade in miljarden euro\n",
    "percentages": "Kansen in %\n" + CLEAN.replace(",0.000", ",0.0"),
    "per metre": "# alpha in 1/m\n"
    + CLEAN.replace("0.033", "3.3").replace("0.026", "2.6").replace("0.041", "4.1"),
    "unit as a setting": "Eenheid schade,mrd\n\n" + BILLIONS,
    "fence": f"```csv\n{CLEAN}```\n",
    "code from pandas": CLEAN.replace("901", "901.0"),
    "one unit above": ",,,,,,,,,mld,\n" + BILLIONS,
    "labelled units above": "eenheid,,,1/jaar,1/cm,cm/jaar,k€,M€/cm,1/cm,M€,-\n" + FIXED_IN_K,
    "labelled unit below": BILLIONS.replace("growth\n", "growth\neenheid,,,,,,,,,mld,\n"),
    "group with a unit": ",,,Water,,,Investering (k€),,,Gevolgen,\n" + COSTS_IN_K,
    "unknown group with a unit": ",,,Water,,,Raming in k€,,,Gevolgen,\n" + COSTS_IN_K,
    "heading in two halves": "Ring,Naam,Vak,Kans,Alfa,Eta,Vaste,Variabele,Lambda,Schade,Groei"
    + "\n,,,,,,kosten,kosten,,,\n"
    + BODY,
    "two languages": "Dijkring,Naam,Dijkvak,Kans,Alfa,Eta,C,b,Labda,Schade,Groei\n" + CLEAN,
    "named column of units": beside(BILLIONS, "damage_unit", "mld EUR"),
    "unit by row": beside(CLEAN.replace("8.25", "8250"), "eenheid vaste kosten", "M€", "k€", "M€"),
    "usual unit in a column": beside(CLEAN, "unit", "M€"),
    "currency": beside(CLEAN, "valuta", "EUR"),
    "department": beside(CLEAN, "eenheid", "Noord"),
    "remarks": beside(CLEAN, "opmerking", "kosten 3 mln hoger", "lengte in m", "zie 2024"),
    "switch": beside(CLEAN + EXTRA, "Meenemen?", "ja", "ja", "ja", "nee"),
    "ticks": beside(CLEAN + EXTRA, "actief", "x", "x", "x", ""),
    "inverse switch": beside(CLEAN + EXTRA, "exclude", "", "0", "", "1"),
    "status": beside(CLEAN + EXTRA, "status", "concept", "klaar", "", "vervallen"),
    "commented out": CLEAN + "#" + EXTRA,
    "ring in the row that is off": beside(
        f"{HEADER}\n{EXTRA}" + BODY.replace("901,Ruïnepolder", ",").replace("3250.5,0.019", ","),
        *("include", "no", "yes"),
    ),
    "transposed": turned(CLEAN),
    "transposed under a title": "Schade in mld\n" + turned(BILLIONS),
    "transposed with units": turned(BILLIONS.replace("growth\n", "growth\n,,,,1/cm,,,,,mld,\n")),
    "transposed with a corner": turned(only(CLEAN, 2, 0, 1, *range(3, 11))).replace("segment", ""),
    "transposed with a switch": turned(beside(CLEAN + EXTRA, "include", "1", "1", "1", "0")),
    "column A of a sheet": book(Blad=[[line] for line in DUTCH.splitlines()]),
    "ring below": f"{OF_SEGMENTS}\nRingen\n{OF_RING}",
    "ring directly above": OF_RING + OF_SEGMENTS,
    "ring beside": beside(OF_SEGMENTS, *(f",{line}" for line in OF_RING.splitlines()), ",,,,"),
    "ring as a list": turned(OF_RING) + "\n" + only(CLEAN, *range(2, 9)),
    "ring as a list on a sheet": book(Ring=turned(OF_RING), Vakken=OF_SEGMENTS),
    "spacer": joined([*row[:6], "", *row[6:]] for row in cells(CLEAN)),
    "unit on a sheet of notes": book(Toelichting="Alle bedragen in k€", Data=ALL_IN_K),
    "sums by segment": book(Data=CLEAN, Som="dijkvak,lengte,kans\n01A,3,0.1\n01A,4,0.2"),
    "sums in their own unit": book(Data=CLEAN, Som="Kosten in k€\nklei,3,4\nschade,4,5"),
}


@pytest.mark.parametrize("name", SAME)
def test_a_layout_gives_the_clean_ring(name):
    assert read(SAME[name]).rings == read(CLEAN).rings


@pytest.mark.parametrize(
    "name",
    [
        "all-in-column-a.csv",
        "row-switched-off.csv",
        "transposed.csv",
        "two-row-header.csv",
        "two-tables-one-sheet.xlsx",
        "unit-above-heading.xlsx",
        "unit-in-title-line.csv",
        "working-sheet-beside.xlsx",
    ],
)
def test_a_reported_layout_gives_the_clean_ring(name):
    assert read((INPUTS / "layouts" / name).read_bytes()).rings == read(CLEAN).rings


RATED = {
    "reported": (INPUTS / "layouts" / "setting-above-table.xlsx").read_bytes(),
    "pair": "Discontovoet:;2,25%\n" + DUTCH,
    "pair with a unit": "Discontovoet;2,25;%\n" + DUTCH,
    "unit in the label": "Discontovoet (%);2,25\n" + DUTCH,
    "sentence": "Berekend met een reële discontovoet van 2,25% per jaar\n" + CLEAN,
    "number first": "Variant 2.25% discount rate\n" + CLEAN,
    "comment": "# discount_rate=0.0225\n" + CLEAN,
    "label over value": "Discontovoet\n0.0225\n\n" + CLEAN,
    "below": CLEAN + "\nDiscontovoet,0.0225\n",
    "beside the headings": beside(CLEAN, ",Discontovoet,0.0225", ",,"),
    "beside the rows": beside(CLEAN, ",,", ",,", ",Discontovoet,0.0225", ",,"),
    "under a caption": beside(CLEAN, ",Instellingen,", ",Discontovoet,0.0225", ",,"),
    "own sheet": book(Data=CLEAN, Blad2=[["Discontovoet", 0.0225]]),
    "over another table": f"Discontovoet,0.0225\n\n{OF_RING}\n{OF_SEGMENTS}",
}


@pytest.mark.parametrize("name", RATED)
def test_a_setting_counts_wherever_it_stands(name):
    reading = read(RATED[name])
    assert reading.rings == read(beside(CLEAN, "discount_rate", "0.0225")).rings
    assert any("is read as discount_rate" in note for note in reading.notes)


def test_each_table_keeps_the_setting_above_it():
    text = f"Discontovoet,2%\n{CLEAN}\nDiscontovoet,3%\n{CLEAN.replace('901', '902')}"
    assert [ring.document.discount.rates[0].rate for ring in read(text).rings] == [0.02, 0.03]


def test_a_setting_fills_a_column_of_the_segments():
    (ring,) = read("lambda = 0.002\n" + only(CLEAN, *range(8), 9, 10)).rings
    assert [each["cost"]["lambda"] for each in ring.document.to_json()["segments"]] == [0.002] * 3


REFUSED = {
    "reported": ((INPUTS / "layouts" / "unit-in-own-column.csv").read_bytes(), 1, "which columns"),
    "unit of something else": ("Baten in miljarden\n" + CLEAN, 1, "may give a unit"),
    "unit before its column": ("In miljarden euro: schade\n" + BILLIONS, 1, "may give a unit"),
    "unknown scale": ("Kansen in promille\n" + CLEAN, 1, "may give a unit"),
    "scaled probability": ("kans x 1000\n" + CLEAN, 1, "may give a unit"),
    "label without an end": (",,,Water,,,Raming (k€),,,,\n" + COSTS_IN_K, 1, "may give a unit"),
    "unit in a remark": (beside(CLEAN, "noot", "", "kosten in k€", ""), 3, "may give a unit"),
    "two units": ("Schade in mld\n" + CLEAN.replace("damage", "damage [M€]"), 1, "second unit"),
    "lost unit": (beside(BILLIONS, "damage unit", "mld", "", "mld"), 3, "Give a unit"),
    "two rates": ("Discontovoet,3%\n" + beside(CLEAN, "discount_rate", "0.04"), 1, "differs"),
    "rate without its sign": ("Discontovoet,2.25\n" + CLEAN, 1, "implausibly large"),
    "two lambdas": ("lambda,0.002\n" + CLEAN, 1, "other values"),
    "undecided row": (beside(CLEAN, "include", "yes", "maybe", "yes"), 3, "whether this row"),
    "transposed": (turned(CLEAN.replace("8.25", "?")), 7, "not a number"),
    "line in two cells": (book(A=[[HEADER], ["901,R,01A,0", 5]]), 2, "partly in one cell"),
    "thousands": (DUTCH.replace("8,25", "23.125"), 3, "far from the rest"),
    "measures without cost": (
        book(A=CLEAN, B="ring,segment,maatregel\n901,01A,Berm"),
        1,
        "missing",
    ),
}


@pytest.mark.parametrize("name", REFUSED)
def test_what_is_not_clear_is_refused_at_its_place(name):
    content, row, cause = REFUSED[name]
    assert any(one.row == row and cause in one.cause for one in faults(content))


def test_a_fault_in_a_transposed_table_names_the_cell_of_the_sheet():
    (fault,) = faults(turned(CLEAN.replace("0.041", "-1")))
    assert (fault.row, fault.column) == (5, "D")


@pytest.mark.parametrize(
    ("content", "note"),
    [
        (SAME["switch"], "row 5, column Meenemen?: This row is switched off"),
        (beside(CLEAN, "primair", "TRUE", "FALSE", "TRUE"), "says no in row 3"),
        (SAME["author"], "row 3: This row, “Versie 3”, stands outside"),
        (SAME["footnote"], "row 6: The column damage* is read in the unit"),
        (SAME["sums by segment"], "sheet Som, row 1: This table has too few"),
        (CLEAN.replace("3250.5", "23.125"), "“23.125” is read as “23.1250”"),
        (DUTCH.replace("3250,5", "23.125"), "“23.125” is read as “23125”"),
        (
            book(
                A=[[*row[:9], 23.125, row[10]] if row[0] == "901" else row for row in cells(CLEAN)]
            ),
            "“23.125” is read as",
        ),
    ],
    ids=range(8),
)
def test_nothing_is_passed_over_in_silence(content, note):
    assert any(note in each for each in read(content).notes)


@pytest.mark.parametrize(
    ("heading", "scale"), [("Decimeringshoogte", 1), ("Decimeringshoogte [m]", 100)]
)
def test_alpha_is_ln_10_over_the_decimation_height(heading, scale):
    text = CLEAN.replace("alpha", heading)
    for alpha, height_cm in (("0.033", 70), ("0.026", 90), ("0.041", 55)):
        text = text.replace(alpha, str(height_cm / scale))
    alphas = [each.probability.alpha for each in read(text).rings[0].document.segments]
    assert alphas == pytest.approx([math.log(10) / height for height in (70, 90, 55)])


def test_a_decimation_height_in_bare_metres_or_at_odds_with_alpha_is_refused():
    assert "not in metres" in faults(beside(CLEAN, "Decimeringshoogte", "0.7"))[0].cause
    assert [one.row for one in faults(beside(CLEAN, "Decimeringshoogte", "70"))] == [3, 4]


@pytest.mark.parametrize("text", [only(CLEAN, *range(8), 9, 10), CLEAN.replace("0.0018", "")])
def test_a_missing_lambda_is_zero_with_a_note(text):
    reading = read(text)
    assert reading.rings[0].document.to_json()["segments"][0]["cost"]["lambda"] == 0
    assert sum("Lambda is not given" in note for note in reading.notes) == 1
