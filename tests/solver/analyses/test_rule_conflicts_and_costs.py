"""Which rules conflict, what would do, and what a binding rule costs."""

import re

import pytest

import solver
from tests.solver.cases import case_data, ring_data, segment
from tests.solver.oracle import best_plan


def test_strictest_standard_can_be_met_and_the_next_round_one_cannot():
    data = case_data("small-infeasible")
    reason = solver.solve(data).reason
    years = int(re.search(r"can be met is 1/([\d,]+)", reason)[1].replace(",", ""))
    for period, possible in ((years, True), (years + 10, False)):
        data["standards"][0]["max_probability"] = 1 / period
        assert (best_plan(data) is not None) == possible


def test_conflict_names_its_own_rules_alone_with_a_remedy_for_each():
    data = ring_data(
        segment("north", renew_by_year=2030),
        segment("east", renew_by_year=2070),
        first_works_year=2035,
        standards=[{"from_year": 2060, "max_probability": 0.01}],
        grid={"years": [2025, 2030, 2040, 2060], "heights_cm": [0, 50, 100]},
    )
    reason = solver.solve(data).reason
    assert "the first works year of 2035, the renew-by year 2030 of segment north." in reason
    assert "works from 2030 would do" in reason
    assert "renewal by 2040 would do" in reason
    assert "east" not in reason
    assert "standard" not in reason


def test_least_budget_is_the_price_of_the_cheapest_renewal():
    data = ring_data(
        segment(renew_by_year=2025),
        grid={"years": [2025, 2050], "heights_cm": [0, 50, 100]},
        budgets=[{"from_year": 2025, "to_year": 2030, "amount": 0}],
    )
    assert "a budget of 35 million would do" in solver.solve(data).reason


@pytest.mark.parametrize(
    ("case", "field", "name"),
    [("small-budget", "budgets", "budget"), ("small-late-start", "first_works_year", "first")],
)
def test_binding_rule_costs_the_difference_from_the_plan_without_it(case, field, name):
    data = case_data(case)
    free = best_plan({key: value for key, value in data.items() if key != field})
    (cost,) = solver.solve(data).rule_costs
    assert name in cost.rule
    assert cost.proven
    assert cost.extra_cost == pytest.approx(best_plan(data).objective - free.objective, rel=1e-6)


def test_rule_that_does_not_bind_is_not_listed():
    data = ring_data(standards=[{"from_year": 2030, "max_probability": 0.5}])
    assert solver.solve(data).rule_costs == ()
