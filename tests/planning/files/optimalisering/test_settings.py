"""The tool's amounts, as the page, the commands and a notebook take them."""

from argparse import ArgumentParser

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils.datastructures import MultiValueDict

import dikesite
from planning.files.tool_settings import ToolSettings
from planning.forms.imports import ImportForm
from planning.management import reading_flags

CHOSEN = ToolSettings(per_casualty=0, risk_aversion=1.5, investment_rate=0.03)


def form_with(user, team, **typed):
    files = MultiValueDict({"uploads": [SimpleUploadedFile("a.mdb", b"x")]})
    return ImportForm(user, {"team": team.pk, **typed}, files)


def test_the_page_takes_amounts_and_zero_is_one(analyst, team):
    form = form_with(analyst, team, per_casualty="0", risk_aversion="1.5", investment_rate="3%")
    assert form.is_valid()
    assert (form.settings().tool, form.tool_is_set) == (CHOSEN, True)
    assert not ImportForm(analyst).tool_is_set
    assert not form_with(analyst, team, cost_markup="1.11", per_inhabitant="0").tool_is_set
    assert "from 0 to 1" in str(form_with(analyst, team, per_inhabitant="500").errors)


def test_flags_take_amounts():
    reading_flags.add_arguments(parser := ArgumentParser())
    typed = ["--per-casualty", "0", "--risk-aversion", "1.5", "--investment-rate", "3%"]
    assert reading_flags.settings_from(vars(parser.parse_args(typed))).tool == CHOSEN
    assert reading_flags.settings_from(vars(parser.parse_args([]))).tool == ToolSettings()


@pytest.mark.parametrize(
    ("markup", "cause"),
    [(1.2, "--cost-markup is for OptimaliseRing"), (11, "cost_markup: Enter a value from 0.1")],
)
def test_a_notebook_takes_amounts(tmp_path, markup, cause):
    (path := tmp_path / "a.csv").write_text("ring,segment\n")
    with pytest.raises(ValueError, match=cause):
        dikesite.read_rings(path, cost_markup=markup)
