"""Rows pasted into the table of segments. The figures are invented."""

import pytest
from django.utils import translation

from planning.files.column_choices import ColumnChoice
from planning.files.contents import FileError
from planning.forms.pasting import read_pasted

SEVEN = "east|1/900|0.04|0.5|14|0.45|0.002"
EAST = {
    "name": "east",
    "initial_probability": "1/900",
    "alpha": "0.04",
    "rise_cm_per_year": "0.5",
    "cost_kind": "exponential",
    "fixed_cost": "14",
    "cost_per_cm": "0.45",
    "cost_lambda": "0.002",
}


def filled(text, start="name", choices=()):
    rows = read_pasted(text.replace("|", "\t"), start, choices).rows
    return [{name: text for name, text in row.items() if text} for _below, row in rows]


@pytest.mark.parametrize(
    "text",
    [
        SEVEN,
        SEVEN.replace(".", ",") + "\r\n",
        f"{SEVEN}|4000|2%",
        f"900|{SEVEN}",
        f"900|Polder|{SEVEN}|4000|0.02|0.04||||",
        "east|1/900|0.04|0.5|Exponential|14|0.45|0.002",
        "east|1/900|0.04|0.5|exponentieel|14|0.45|0.002",
        "east|1/900|0.04|0.5||14|0.45|0.002",
        "Dijkvak|c (k€)|b [M€/m]|λ|Terugkeertijd|Alfa [1/m]|Eta (mm/jaar)\n"
        "east|14000|45|0,002|900|4|5",
        f"segment,p,alpha,rise,c,b,lambda\n{SEVEN.replace('|', ',')}",
    ],
)
def test_cells_land_in_their_own_fields(text):
    assert filled(text) == [EAST]


@pytest.mark.parametrize("heading", ["", "Vaste kosten|Variabele kosten\n"])
def test_a_block_without_names_fills_its_columns_in_every_row(heading):
    assert filled(f"{heading}14|0,45\n9|0,4", "fixed_cost") == [
        {"fixed_cost": "14", "cost_per_cm": "0.45"},
        {"fixed_cost": "9", "cost_per_cm": "0.4"},
    ]


def test_a_block_passes_the_cost_curve_by():
    assert filled("0.5|14", "rise_cm_per_year") == [{"rise_cm_per_year": "0.5", "fixed_cost": "14"}]


def test_an_empty_line_keeps_the_rows_below_it_in_place():
    assert [below for below, _row in read_pasted("14\n\n9", "fixed_cost").rows] == [0, 2]


def test_numbers_are_written_in_the_language_of_the_form():
    with translation.override("nl"):
        assert filled("23.125|0.45", "fixed_cost")[0]["fixed_cost"] == "23,125"


def test_the_teams_choices_hold_for_pasted_headings():
    choice = ColumnChoice("Aanleg", "fixed_cost", "k€", "Segments", remembered=True)
    pasted = filled("Dijkvak|Aanleg\neast|14000", choices=[choice])
    assert pasted == [{"name": "east", "fixed_cost": "14"}]


def test_what_is_left_out_is_named():
    notes = read_pasted("segment\talpha\tdamage\tKleur\neast\t0.04\t4000\trood", "name").notes
    assert "belong to the ring: flood damage" in " ".join(notes)
    assert "Kleur" in " ".join(notes)


@pytest.mark.parametrize(
    ("text", "start", "cause"),
    [
        ("23.125\n14", "fixed_cost", "row 1, column fixed cost: .+ thousands mark"),
        (SEVEN.replace("0.04", "4"), "name", "alpha: “4” is implausibly large"),
        (f"{SEVEN}|3", "name", "more than one order"),
        (f"1|{SEVEN}\n2|{SEVEN}", "name", "several rings"),
        ("14|0.45", "cost_kind", "not a kind of cost curve"),
        ("1|" * 40, "name", "more cells than columns"),
        ("segment|measure|cost\neast|screen|4", "name", "not the columns of segments"),
        ("||", "name", "empty"),
    ],
)
def test_cells_that_cannot_be_placed_for_sure_are_refused(text, start, cause):
    with pytest.raises(FileError, match=cause):
        filled(text, start)
