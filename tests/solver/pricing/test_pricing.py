"""Pricing of plans entered by hand. `test_oracle` covers plans on the grid."""

import math

import pytest

import solver
from solver import Works, price_plan
from tests.solver.cases import ring, segment

MEASURES = [
    {"name": "piping", "cost": 8, "cost_with_heightening": 3, "required_by_heightening": True},
    {"name": "grass", "cost": 2, "equivalent_cm": 50, "after_heightening": True},
]


def test_works_off_the_grid_are_priced_from_their_own_year():
    pricing = price_plan(ring(segment(rise=0)), [Works("north", 2032, 0, 33, cost=999)])
    yearly = [5 * math.exp(-0.04 * (k + 0.5) - 0.04 * 33 * (k >= 7)) for k in range(100)]
    last = 5 * math.exp(-0.04 * 100 - 0.04 * 33) / 0.05
    assert pricing.works[0].cost == 10 + 0.5 * 33
    assert pricing.investment == pytest.approx(26.5 * math.exp(-0.05 * 7))
    assert pricing.expected_damage == pytest.approx(sum(yearly) + last)


def test_repeated_floods_are_what_a_probability_above_one_adds():
    pricing = price_plan(ring(segment(rise=3)), [])
    chances = [0.001 * math.exp(0.04 * 3 * year) for year in [*(k + 0.5 for k in range(100)), 100]]
    weights = [*(math.exp(-0.04 * (k + 0.5)) for k in range(100)), math.exp(-0.04 * 100) / 0.05]
    excess = sum(5000 * max(p - 1, 0) * weight for p, weight in zip(chances, weights, strict=True))
    assert pricing.repeated_floods == pytest.approx(excess)
    assert 0 < excess < pricing.expected_damage


def test_upkeep_lasts_for_ever_and_is_part_of_the_investment():
    pricing = price_plan(ring(segment(upkeep_share=0.01)), [Works("north", 2025, 0, 100)])
    assert pricing.upkeep == pytest.approx(60 * 0.01 / 0.05)
    assert pricing.investment == pytest.approx(60 + pricing.upkeep)


def test_measure_has_its_own_price_with_a_heightening():
    document = ring(segment(measures=MEASURES))
    assert price_plan(document, [Works("north", 2030, 0, 0, ("piping",))]).works[0].cost == 8
    assert price_plan(document, [Works("north", 2030, 0, 50, ("piping",))]).works[0].cost == 38


def test_among_tied_segments_the_larger_damage_counts():
    tied = ring(segment("north", initial=0.001 * (1 + 1e-11), damage_factor=0.1), segment("east"))
    assert price_plan(tied, []).objective == pytest.approx(price_plan(ring(), []).objective)


def test_works_may_come_in_any_order():
    works = [Works("north", 2030, 0, 50), Works("north", 2070, 50, 80)]
    assert price_plan(ring(), works[::-1]) == price_plan(ring(), works)


@pytest.mark.parametrize(
    ("own", "rules", "broken"),
    [
        ({}, {"first_works_year": 2030}, None),
        ({}, {"first_works_year": 2031}, "before the first works year, 2031"),
        ({"min_interval_years": 10}, {}, None),
        ({"min_interval_years": 11}, {}, "works in 2030 and 2040"),
        ({"renew_by_year": 2030}, {}, None),
        ({"renew_by_year": 2029}, {}, "not renewed by 2029"),
        ({}, {"budgets": [{"from_year": 2030, "to_year": 2040, "amount": 70}]}, None),
        ({}, {"budgets": [{"from_year": 2030, "to_year": 2040, "amount": 69}]}, "cost 70 million"),
        ({}, {"standards": [{"from_year": 2030, "max_probability": 1 / 4000}]}, None),
        ({}, {"standards": [{"from_year": 2029, "max_probability": 1 / 4000}]}, "1/4,000"),
    ],
)
def test_rule_is_broken_only_past_its_limit(own, rules, broken):
    works = [Works("north", 2030, 0, 50), Works("north", 2040, 50, 100)]
    found = price_plan(ring(segment(**own), **rules), works).broken_rules
    assert [broken in rule for rule in found] == ([True] if broken else [])


@pytest.mark.parametrize(
    ("works", "cause"),
    [
        ([Works("west", 2030, 0, 50)], 'No segment is named "west"'),
        ([Works("north", 2024, 0, 50)], "from 2025 to 2124"),
        ([Works("north", 2125, 0, 50)], "from 2025 to 2124"),
        ([Works("north", 2030, 10, 50)], "the dike is at 0 cm"),
        ([Works("north", 2030, 0, -5)], "cannot be lowered"),
        ([Works("north", 2030, 0, 1e9)], "too high"),
        ([Works("north", 2030, 0, 0)], "change nothing"),
        ([Works("north", 2030, 0, 50), Works("north", 2030, 50, 60)], "two works"),
        ([Works("north", 2030, 0, 0, ("grass",))], "no measure"),
        ([Works("east", 2030, 0, 50)], 'without the measure "piping"'),
        ([Works("east", 2030, 0, 0, ("grass",))], "has been raised"),
        ([Works("east", year, 0, 0, ("piping",)) for year in (2030, 2050)], "already taken"),
        ([Works("sluice", 2030, 0, 100)], "no step from 0 to 100"),
    ],
)
def test_plan_that_cannot_be_built_is_refused_with_the_cause(works, cause):
    steps = {"kind": "table", "steps": [{"from_cm": 0, "to_cm": 50, "cost": 5}]}
    document = ring(segment(), segment("east", measures=MEASURES), segment("sluice", cost=steps))
    with pytest.raises(solver.PlanError, match=cause):
        price_plan(document, works)
