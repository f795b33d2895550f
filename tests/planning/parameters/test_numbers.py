import pytest
from django.core.exceptions import ValidationError
from django.utils import translation
from hypothesis import given, settings
from hypothesis import strategies as st

from planning.files.columns import numerals
from planning.forms import fields
from planning.parameters import numbers
from planning.parameters.tables import TABLES


@pytest.mark.parametrize(
    ("language", "text", "number"),
    [
        ("en", "1,500.5", 1500.5),
        ("en", "1,5", 1.5),
        ("en", "0,055", 0.055),
        ("en", "2.5E-4", 0.00025),
        ("nl", "1.500,5", 1500.5),
        ("nl", "1,500", 1.5),
        ("nl", "4.000", 4000),
        ("nl", "€ 24.000", 24000),
        ("nl", "0.055", 0.055),
    ],
)
def test_numbers_are_read_in_the_users_language(language, text, number):
    with translation.override(language):
        assert numbers.read_number(text) == number


@pytest.mark.parametrize("text", ["nan", "inf", "1e999", "1_0", "1.2.3", "1.500,5", "12 cm"])
def test_what_is_no_number_is_refused(text):
    with pytest.raises(ValidationError, match="is not a number"):
        numbers.read_number(text)


@pytest.mark.parametrize(("language", "text"), [("en", "1.250,5"), ("nl", "14,000,000")])
def test_thousands_marks_of_another_language_are_named_as_the_cause(language, text):
    with translation.override(language), pytest.raises(ValidationError, match=r"thousands|duizend"):
        numbers.read_number(text)


@pytest.mark.parametrize(
    "text",
    [
        "1/4,000",
        "1/4.000",
        "1:4000",
        "1 op 4.000",
        "1 in 4000",
        "4000",
        "4.000",
        "0.00025",
        "0.025%",
    ],
)
def test_a_standard_is_a_probability_or_a_return_period(text):
    assert numbers.read_standard(text) == 1 / 4000


@settings(derandomize=True, max_examples=60, deadline=None)
@given(st.floats(1e-300, 1e15), st.sampled_from(["en", "nl"]))
def test_a_value_that_is_left_alone_does_not_change(number, language):
    with translation.override(language):
        for notation in (numbers.NUMBER, numbers.LARGE, numbers.RATE, numbers.PROBABILITY):
            assert notation.read(notation.write(number)) == number


@pytest.mark.parametrize(
    "text", ["from\tto\tcost\r\n0\t50\t4,5\r\n", "0; 50; 4.5", "0,50,4.5", "0 50 4,5\n\n"]
)
def test_tables_are_read_as_spreadsheets_and_people_write_them(text):
    steps = fields.TableField(TABLES["cost_steps"]).clean(text)
    assert steps == [{"from_cm": 0, "to_cm": 50, "cost": 4.5}]


def test_a_fault_in_a_table_names_line_and_column():
    with pytest.raises(ValidationError, match=r"Line 2, to \(cm\): “x” is not a number"):
        fields.TableField(TABLES["cost_steps"]).clean("0; 50; 4\n0; x; 9")


@pytest.mark.parametrize(
    ("language", "text", "advice"),
    [
        ("nl", "1.000", "1000 .+ 1"),
        ("nl", "1.125", "1125 .+ 1,125"),
        ("en", "1,250", "1250 .+ 1.25"),
    ],
)
def test_a_small_quantity_that_reads_two_ways_is_refused_with_both(language, text, advice):
    with translation.override(language), pytest.raises(ValidationError, match=advice):
        fields.NumberField().clean(text)


@pytest.mark.parametrize(
    ("language", "text", "advice"),
    [
        ("en", "23.000", "23000 .+ 23"),
        ("nl", "22,500", "22500 .+ 22,5"),
        ("en", "23.125", "23125 or 23.1250"),
        ("nl", "€ 23,125", "23125 of 23,1250"),
    ],
)
def test_a_large_amount_that_reads_two_ways_is_refused_with_both(language, text, advice):
    with translation.override(language), pytest.raises(ValidationError, match=advice):
        fields.NumberField(numbers.LARGE).clean(text)


@pytest.mark.parametrize("language", ["en", "nl"])
def test_three_decimals_are_written_so_that_they_read_back(language):
    with translation.override(language):
        assert numbers.LARGE.read(numbers.LARGE.write(23.125)) == 23.125


@pytest.mark.parametrize("language", ["en", "nl"])
@pytest.mark.parametrize("text", ["10.000", "10,000"])
def test_a_whole_number_has_thousands_under_either_mark(language, text):
    with translation.override(language):
        assert numbers.read_whole(text) == 10_000


def test_dutch_numbers_that_read_one_way_are_taken():
    with translation.override("nl"):
        assert fields.NumberField().clean("1.234,5") == 1234.5
        assert fields.NumberField(numbers.LARGE).clean("4.500") == 4500
        assert fields.NumberField(numbers.PROBABILITY).clean("1/4.000") == 1 / 4000
        assert fields.NumberListField().clean("12,5") == [12.5]
        assert fields.NumberListField().clean("0,25,50") == [0, 25, 50]


@pytest.mark.parametrize(
    "text",
    ["1/2000", "1 : 2.000", "1 in 2,000", "1 OP 2000", "1 op de 2000", "1 per 2000", "1in2000"],
)
def test_forms_and_files_take_the_same_odds(text):
    assert numbers.read_probability(text) == 1 / 2000
    assert numerals.read_number(numerals.split_one_in(text), count=True)[0] == 2000


def test_only_a_form_takes_odds_that_could_be_a_date():
    assert numbers.read_probability("3/2000") == 0.0015
    assert numerals.split_one_in("3/2000") is None
