"""Choices for columns, in the reader and at its entrances without a database. Invented figures."""

import pandas as pd
import pytest
from django.core.management import CommandError, call_command

import dikesite
from planning.files.column_choices import ColumnChoice
from planning.files.columns.choosing import columns_of, may_outlast, written_choice, written_choices
from planning.files.columns.headings import fits
from planning.files.columns.unit_names import unit_name, units_of
from planning.files.columns.units import read_unit
from planning.files.contents import FileError, ReadSettings
from planning.files.reading import read_rings

TABLE = (
    "ring;segment;probability;alpha;rise;fixed_cost;cost_per_cm;lambda;damage;growth\n"
    "7;north;0.001;0.04;0.5;14;0.45;0.002;3000;0.02\n"
)


def read(text, columns=()):
    choices = written_choices(columns) if isinstance(columns, dict) else columns
    return read_rings([("ring.csv", text.encode())], ReadSettings(columns=choices))


def with_cost(heading, cell):
    return TABLE.replace("fixed_cost", heading).replace(";14;", f";{cell};")


@pytest.mark.parametrize(
    ("heading", "cell", "meaning"),
    [
        ("Aanleg", 14, "fixed_cost"),
        ("Aanleg", 14000, "Vaste kosten [k€]"),
        ("Aanleg (k€)", 14000, "fixed_cost"),
        ("Aanleg in k€", 14000, "fixed_cost"),
        ("Aanleg x 1.000 euro", 14000, "fixed_cost"),
        ("Vaste kosten [florijn]", 14, "fixed_cost [M€]"),
        ("fixed_cost", 14000, "[k€]"),
        ("Schade", 14, "fixed_cost"),
    ],
)
def test_a_choice_gives_a_heading_its_column_and_unit(heading, cell, meaning):
    reading = read(with_cost(heading, cell), {heading.upper(): meaning})
    assert reading.rings[0].document == read(TABLE).rings[0].document
    seen = reading.columns[5]
    assert (seen.column, seen.first_cell, seen.first_value) == ("fixed_cost", str(cell), 14)


@pytest.mark.parametrize("separator", ";,\t")
def test_a_table_without_any_known_heading_is_offered_and_then_read(separator):
    names, row = (line.split(";") for line in TABLE.splitlines())
    own = [f"veld {number}" for number in range(len(names))]
    text = "\n".join(separator.join(cells) for cells in (own, row))
    with pytest.raises(FileError) as refusal:
        read(text)
    assert [(one.text, one.first_cell) for one in refusal.value.columns] == [
        *zip(own, row, strict=True)
    ]
    reading = read(text, dict(zip(own, names, strict=True)))
    assert reading.rings[0].document == read(TABLE).rings[0].document


def test_a_column_that_stands_twice_can_be_passed_over():
    text = TABLE.replace("growth", "growth;Vaste kosten").replace("0.02\n", "0.02;99\n")
    with pytest.raises(FileError):
        read(text)
    assert read(text, {"Vaste kosten": None}).rings[0].document.segments[0].cost.fixed == 14


def test_a_chosen_unit_gives_way_to_one_that_a_later_file_states():
    earlier = (ColumnChoice("Aanleg", "fixed_cost", "k€", remembered=True),)
    assert read(with_cost("Aanleg [M€]", 14), earlier).columns[5].first_value == 14


def test_a_title_is_overruled_by_a_unit_chosen_now_and_not_by_a_remembered_one():
    text = "Bedragen in miljoen euro\n" + with_cost("Aanleg", 14000)
    assert read(text, {"Aanleg": "fixed_cost [k€]"}).columns[5].first_value == 14
    with pytest.raises(FileError, match="another unit than k€, which the team chose before"):
        read(text, (ColumnChoice("Aanleg", "fixed_cost", "k€", remembered=True),))


def test_a_chosen_amount_stays_per_metre():
    text = TABLE.replace("cost_per_cm", "Meerwerk per m").replace("0.45", "45000")
    assert read(text, {"Meerwerk per m": "cost_per_cm [k€]"}).columns[6].first_value == 0.45


def test_a_typed_heading_that_no_table_has_is_refused():
    with pytest.raises(FileError, match=r"“Anleg”, and no table has it"):
        read(TABLE, {"Anleg": "fixed_cost"})


@pytest.mark.parametrize("meaning", ["fixd", "fixed_cost [cm]", "segment [k€]", "Schade in k€", 3])
def test_a_wrong_column_or_unit_is_refused(meaning):
    with pytest.raises(ValueError, match=r"names no column|unit of"):
        written_choice("Aanleg", meaning)


def test_every_unit_on_offer_reads_back():
    for column in columns_of("").values():
        for name in units_of(column):
            unit = read_unit(name)
            assert fits(unit, column)
            assert (unit_name(unit, column) or "fraction") == name


@pytest.mark.parametrize(
    ("heading", "outlasts"), [("Aanleg", True), ("damage", False), ("Schade [mld]", False)]
)
def test_a_choice_that_would_misread_sound_files_is_not_remembered(heading, outlasts):
    assert may_outlast(ColumnChoice(heading, "damage", "k€")) == outlasts


@pytest.mark.filterwarnings("ignore::dikesite.ReadingWarning")
def test_a_notebook_takes_choices():
    names, row = (line.split(";") for line in with_cost("Aanleg", 14000).splitlines())
    frame = pd.DataFrame([row], columns=names)
    [ring] = dikesite.read_rings(frame, columns={"Aanleg": "fixed_cost [k€]"})
    assert ring.segments[0].cost.fixed == 14


def test_solve_takes_choices(tmp_path, capsys):
    file = tmp_path / "ring.csv"
    file.write_text(with_cost("Aanleg", 14000))
    with pytest.raises(CommandError, match="not HEADING=COLUMN"):
        call_command("solve", str(file), "--column", "Aanleg")
    call_command("solve", str(file), "--column", "Aanleg=fixed_cost [k€]", "--max-height", "100")
    assert "read as fixed_cost [k€], as chosen" in capsys.readouterr().err
