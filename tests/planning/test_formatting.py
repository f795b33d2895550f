import math

import pytest
from django.utils import translation

import solver
from planning import formatting


@pytest.mark.parametrize(
    ("formatter", "value", "english", "dutch"),
    [
        ("probability", 0.00025, "1/4,000", "1/4.000"),
        ("probability", 1 / 124_731, "1/125,000", "1/125.000"),
        ("probability", 0.4, "1/2.5", "1/2,5"),
        ("probability", 3.7, "3.7", "3,7"),
        ("probability", 0, "0", "0"),
        ("probability", 2.5e-20, "2.5 × 10⁻²⁰", "2,5 × 10⁻²⁰"),
        ("amount", 1234.56, "1,234.6", "1.234,6"),
        ("amount", 0.0042, "0.0042", "0,0042"),
        ("amount", -3.0, "−3.0", "−3,0"),
        ("money", 0.00148, "€1,480", "€\xa01.480"),
        ("money", -0.45678, "−€457,000", "−€\xa0457.000"),
        ("money", 0.9996, "€1 million", "€\xa01 miljoen"),
        ("money", -3e-12, "€0", "€\xa00"),
        ("number", -0.2, "0", "0"),
        ("number", 3.21e40, "3.21 × 10⁴⁰", "3,21 × 10⁴⁰"),
        ("significant", 0.003303, "0.003303", "0,003303"),
        ("significant", 1e6, "1,000,000", "1.000.000"),
        ("percent", 0.055, "5.5%", "5,5%"),
        ("percent", 0.99996, "99.996%", "99,996%"),
        ("percent", 0.999999996, "over 99.999%", "meer dan 99,999%"),
        ("percent", 1.0, "100%", "100%"),
    ],
)
def test_numbers_follow_the_language(formatter, value, english, dutch):
    assert getattr(formatting, formatter)(value) == english
    with translation.override("nl"):
        assert getattr(formatting, formatter)(value) == dutch


def test_quantities_carry_their_unit():
    assert formatting.money(71.26) == "€71.3 million"
    assert formatting.money(12345.6) == "€12,346 million"
    assert formatting.cm(12.5) == "12.5 cm"
    assert formatting.duration(125) == "2 min 5 s"


def test_a_headline_keeps_quantities_with_their_units():
    sentence = formatting.unbroken("By 30 cm in 2030, for €1,229.2 million or € 3 miljoen.")
    assert sentence.replace("\xa0", "~") == "By 30~cm in 2030, for €1,229.2~million or €~3~miljoen."


@pytest.mark.parametrize("missing", [None, "", math.nan])
def test_a_missing_value_is_a_dash(missing):
    assert formatting.money(missing) == formatting.probability(missing) == "–"


def test_a_message_localises_quantities_and_leaves_years_whole():
    message = solver.Message("%(amount)s in %(year)s", amount=1234.5, year=2050)
    with translation.override("nl"):
        assert formatting.message(message) == "1.234,5 in 2050"
