import pytest

from planning.operations.scenarios.versions import create_scenario


@pytest.fixture
def variant(scenario, analyst, solve_now):
    """`variant("name", start_year=2030)` gives the run of another scenario of the same ring."""

    def make(name, **choices):
        same = ("start_year", "discretization", "discount_schedule")
        choices = {field: getattr(scenario, field) for field in same} | choices
        return solve_now(create_scenario(scenario.ring, by=analyst, name=name, **choices))

    return make


@pytest.fixture
def strict_run(run, variant):
    strict = variant("Strict", standards=[{"from_year": 2040, "max_probability": 1e-4}])
    assert strict.status == "optimal"
    return strict
