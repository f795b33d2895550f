"""Each warning is given when it applies, and only then."""

import pytest

from solver import Works, appraise, price_plan
from tests.solver.cases import ring, segment

SOUND = [Works("north", 2025, 0, 100)]


def appraisal_of(document, works):
    return appraise(document, price_plan(document, works))


def warned(document, works, words):
    return any(words in warning for warning in appraisal_of(document, works).warnings)


def test_sound_plan_has_no_warnings():
    assert appraisal_of(ring(), SOUND).warnings == ()


def test_benefit_is_the_damage_avoided():
    nothing, plan = price_plan(ring(), []), price_plan(ring(), SOUND)
    appraisal = appraise(ring(), plan)
    assert appraisal.do_nothing_cost == nothing.objective
    avoided = nothing.objective - plan.expected_damage
    assert appraisal.benefit_cost_ratio == pytest.approx(avoided / 60)
    assert appraise(ring(), nothing).benefit_cost_ratio is None


def test_differing_damage_is_warned_of_with_the_independent_cost():
    segments = segment("north"), segment("east", damage_factor=3)
    independent = ring(*segments, risk_rule="independent")
    cost = price_plan(independent, SOUND).objective
    assert appraisal_of(ring(*segments), SOUND).independent_cost == pytest.approx(cost)
    assert warned(ring(*segments), SOUND, f"costs {round(cost, 2)} million")
    assert not warned(independent, SOUND, "Damage differs")


def test_top_height_is_warned_of_only_where_higher_is_cheaper():
    low = ring(segment(heights_cm=[0, 20]))
    assert warned(low, [Works("north", 2025, 0, 20)], "top height of the grid on: north")
    assert not warned(ring(), [Works("north", 2025, 0, 200)], "top height")


def test_periods_too_long_to_follow_the_weakest_segment_are_warned_of():
    segments = segment("north", rise=0), segment("east", initial=0.0003, rise=0.8)
    coarse = ring(*segments, grid={"years": [2025], "heights_cm": [0]})
    fine = ring(*segments, grid={"years": list(range(2025, 2125, 5)), "heights_cm": [0]})
    assert warned(coarse, [], "shorter periods")
    assert not warned(fine, [], "shorter periods")


def test_frequent_floods_are_warned_of_with_the_year():
    assert warned(ring(segment(initial=0.05)), [], "passes 1/10 in 2060")


def test_weak_discounting_is_warned_of():
    assert warned(ring(discount={"rates": [{"after_years": 0, "rate": 0.01}]}), SOUND, "horizon")
