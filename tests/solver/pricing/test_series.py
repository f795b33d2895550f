"""A plan through time, and the economically optimal standard."""

import math

import pytest

from solver import Works, optimal_standard, yearly_series
from solver.pricing.series import rounds
from tests.solver.cases import ring, segment


def middle(elapsed, from_cm, to_cm, quoted=25.5):
    """P_mid by hand, for the small ring's default segment."""
    before, after = (
        0.001 * math.exp(0.04 * (0.5 * elapsed - height) + 0.01 * elapsed)
        for height in (from_cm, to_cm)
    )
    return (before - after) / math.log(before / after) / math.exp(0.01 * quoted)


def test_series_follow_the_works_from_their_year():
    document = ring(segment("north"), segment("east", initial=0.0005))
    series = yearly_series(document, [Works("north", 2027, 0, 50)])
    assert (series.years[0], series.years[-1]) == (2025, 2124)
    assert series.height_cm["north"][:3] == (0, 0, 50)
    assert series.probability["north"][2] == pytest.approx(0.001 * math.exp(0.04 * (1.25 - 50)))
    assert series.weakest_segment[:3] == ("north", "north", "east")
    assert series.ring_probability[2] == series.probability["east"][2]


def test_independent_segments_add_their_probabilities():
    series = yearly_series(ring(segment("north"), segment("east"), risk_rule="independent"), [])
    assert series.ring_probability[0] == pytest.approx(2 * series.probability["east"][0])


def test_standard_follows_the_next_round_and_then_the_last():
    works = [Works("north", 2025, 0, 50), Works("north", 2075, 50, 120)]
    assert optimal_standard(ring(), works) == pytest.approx(middle(50, 50, 120))
    assert optimal_standard(ring(), works[:1]) == pytest.approx(middle(0, 0, 50))
    assert optimal_standard(ring(), works, 2100) == pytest.approx(middle(50, 50, 120, 75.5))
    assert yearly_series(ring(), works).middle_probability[25] == optimal_standard(ring(), works)


def test_works_a_few_years_apart_are_one_round():
    works = [Works("north", 2060, 0, 50), Works("east", 2065, 0, 50)]
    document = ring(segment("north"), segment("east"))
    assert optimal_standard(document, works) == pytest.approx(middle(35, 0, 50))


def test_round_ends_after_ten_years_or_when_a_segment_returns():
    plan = [("a", 2030), ("b", 2040), ("c", 2041), ("c", 2046)]
    works = [Works(name, year, 0, 0) for name, year in plan]
    assert rounds(works) == [(2030, 2040), (2041, 2041), (2046, 2046)]


def test_round_that_leaves_the_ring_as_weak_is_passed_over():
    document = ring(segment("north"), segment("east", initial=1e-6))
    works = [Works("east", 2055, 0, 50), Works("north", 2075, 0, 50)]
    assert optimal_standard(document, works) == pytest.approx(middle(50, 0, 50))


def test_no_standard_without_works_or_outside_the_horizon():
    assert optimal_standard(ring(), []) is None
    assert optimal_standard(ring(), [Works("north", 2030, 0, 50)], 2125) is None
    assert set(yearly_series(ring(), []).middle_probability) == {None}
