from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from planning.files.columns.numerals import decimal_marks, read_number, split_one_in
from planning.files.columns.units import read_unit

seeded = settings(derandomize=True, deadline=None, max_examples=200, database=None)
STYLES = [(".", each) for each in ("", ",", " ", "'")] + [
    (",", each) for each in ("", ".", " ", "\xa0", "\u202f", "\u2009")
]
numbers = st.builds(
    lambda n, e: Decimal(n).scaleb(-e), st.integers(-(10**9), 10**9), st.integers(0, 6)
)


def written(number, mark, thousands):
    return f"{number:,f}".translate({ord(","): thousands, ord("."): mark})


@seeded
@given(numbers, st.sampled_from(STYLES))
def test_a_number_is_read_back_in_any_style(number, style):
    assert read_number(written(number, *style), style[0]) == (number, "")


@seeded
@given(numbers, st.sampled_from(STYLES))
def test_without_a_known_mark_a_number_is_right_or_refused(number, style):
    text = written(number, *style)
    assert decimal_marks([text]) <= {style[0]}
    try:
        assert read_number(text)[0] == number
    except ValueError as error:
        assert "thousands mark" in str(error)


@seeded
@given(st.floats(allow_nan=False, allow_infinity=False), st.sampled_from(".,"))
def test_scientific_notation_keeps_every_digit(value, mark):
    assert float(read_number(f"{value:.16E}".replace(".", mark))[0]) == value


@pytest.mark.parametrize("text", ["1/2.000", "1:2000", "1 op 2 000", "1 in 2,000", "1 / 2000"])
@pytest.mark.parametrize("mark", ["", ".", ","])
def test_a_return_period_has_thousands_under_any_mark(text, mark):
    assert read_number(split_one_in(text), mark, count=True)[0] == 2000


@pytest.mark.parametrize("text", ["", "nan", "inf", "1.2.3", "12,34.5", "1 2", "--1", "1,,2"])
def test_what_is_no_number_is_refused(text):
    with pytest.raises(ValueError, match="not a number"):
        read_number(text, ".")


@pytest.mark.parametrize(
    ("text", "power"),
    {
        "M€": 0,
        "mln. euro": 0,
        "k€": -3,
        "x € 1.000": -3,
        "€": -6,
        "miljard": 3,
        "%": -2,
        "1/m": -2,
        "m⁻¹": -2,
        "mm/jaar": -1,
        "m per year": 2,
        "k€/m": -5,
        "M€/m²": -4,
    }.items(),
)
def test_a_unit_scales_to_millions_and_centimetres(text, power):
    assert read_unit(text).power == power
