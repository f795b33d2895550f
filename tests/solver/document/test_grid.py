"""The default grid, and how high it goes."""

import pytest

import solver
from tests.solver.cases import case_data, ring, segment


def long_ring(*segments, **fields):
    grid = {"years": solver.default_years(2025, 300), "heights_cm": solver.default_heights()}
    return ring(*segments, horizon_years=300, grid=grid, **fields)


def test_default_grid_is_that_of_the_reference_cases():
    data = case_data("one-segment-ring-10")
    assert list(solver.default_years(data["start_year"], 300)) == data["grid"]["years"]
    assert list(solver.default_heights()) == data["grid"]["heights_cm"]


def test_periods_start_before_a_short_horizon_ends():
    assert solver.default_years(2025, 10) == (2025, 2030)


def test_calm_ring_keeps_the_default_heights():
    assert solver.fit_heights(long_ring()) == long_ring()


def test_fitted_heights_lose_nothing_against_far_more():
    fitted = solver.fit_heights(long_ring(segment(rise=5)))
    ample = solver.parse_document(
        fitted.to_json() | {"segments": [segment(rise=5, heights_cm=solver.default_heights(2000))]}
    )
    costs = [solver.solve(each, solver.Options(model="dp")).objective for each in (fitted, ample)]
    assert 380 < fitted.grid.heights_cm[-1] < 2000
    assert costs[0] == pytest.approx(costs[1], rel=1e-4)


def test_fitted_heights_can_meet_a_strict_standard():
    standards = [{"from_year": 2050, "max_probability": 1e-12}]
    fitted = solver.fit_heights(long_ring(standards=standards))
    works = [solver.Works("north", 2025, 0, fitted.grid.heights_cm[-1])]
    assert solver.price_plan(fitted, works).broken_rules == ()
