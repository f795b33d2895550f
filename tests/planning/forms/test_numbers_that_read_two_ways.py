import pytest
from django import forms
from django.utils import translation

from planning.forms.editor import Sheet
from planning.forms.fields import NumberField, TableField
from planning.forms.plausibility import doubts
from planning.parameters import numbers
from planning.parameters.tables import TABLES


class Amounts(forms.Form):
    small = NumberField(required=False)
    large = NumberField(numbers.LARGE, required=False)
    steps = TableField(TABLES["cost_steps"], required=False)
    standard = NumberField(numbers.STANDARD, required=False)


def warning(**typed):
    sheet = Sheet()
    sheet.form = Amounts(typed)
    return doubts(sheet) if sheet.is_valid() else None


@pytest.mark.parametrize("language", ["en", "nl"])
@pytest.mark.parametrize("text", ["23.125", "23,125", "1.250"])
@pytest.mark.parametrize("field", ["small", "large", "steps"])
def test_it_is_refused_or_the_reading_is_named(language, text, field):
    with translation.override(language):
        said = warning(**{field: f"0; 50; {text}" if field == "steps" else text})
    assert said is None or f"“{text}”" in said


def test_the_warning_gives_both_readings():
    with translation.override("nl"):
        assert warning(large="23.125") == "Large: “23.125” is gelezen als 23125, niet als 23,1250."


def test_what_reads_one_way_gets_no_warning():
    assert warning(small="0.125", large="23125", standard="4.000") == ""
