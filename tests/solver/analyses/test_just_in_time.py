import json
import math

import pytest

import solver


def ring(rule="weakest_link", **segment):
    """P is 1/2,000 at first, and the water gains 1 cm a year."""
    curve = {"kind": "exponential", "initial": 0.0005, "alpha": 0.03, "rise_cm_per_year": 1.0}
    cost = {"kind": "exponential", "fixed": 10.0, "per_cm": 0.5, "lambda": 0.0}
    return solver.parse_document(
        {
            "format": 1,
            "name": "Invented",
            "start_year": 2000,
            "horizon_years": 150,
            "risk_rule": rule,
            "grid": {"years": list(range(2000, 2150, 5)), "heights_cm": list(range(0, 210, 10))},
            "discount": {"rates": [{"after_years": 0, "rate": 0.04}]},
            "damage": {"initial": 1000.0, "growth": 0.0},
            "segments": [{"name": n, "probability": curve, "cost": cost, **segment} for n in "ab"],
        }
    )


BOTH = [solver.Limit(("a", "b"), 0.001)]


def steps(works, name="a"):
    return [(item.year, item.to_cm) for item in works if item.segment == name]


def test_a_limit_is_missed_in_the_first_year_whose_middle_passes_it():
    assert solver.first_year_missed(ring(), (), BOTH) == 2000 + round(math.log(2) / 0.03)
    assert solver.first_year_missed(ring("independent"), (), BOTH) == 2000
    assert solver.first_year_missed(ring(), (), [solver.Limit(("a",), 0.5)]) is None


def test_a_dike_is_raised_in_the_last_period_by_the_least_that_lasts_fifty_years():
    assert steps(solver.just_in_time(ring(), BOTH, 2000)) == [(2020, 50), (2070, 100), (2120, 130)]


def test_nothing_is_built_before_the_standard_binds():
    assert steps(solver.just_in_time(ring(), BOTH, 2050))[0] == (2050, 80)


def test_each_segment_keeps_its_own_limit():
    limits = [solver.Limit(("a",), 0.001), solver.Limit(("b",), 0.0002)]
    works = solver.just_in_time(ring(), limits, 2000)
    assert (steps(works)[0], steps(works, "b")[0]) == ((2020, 50), (2000, 90))


def test_a_dike_that_cannot_be_raised_enough_is_named():
    with pytest.raises(solver.PlanError, match=r"segment a .* 1/1,?000 in 20"):
        solver.just_in_time(ring(heights_cm=[0, 30]), BOTH, 2000)


def test_a_step_that_leads_nowhere_is_passed_over():
    table = [{"from_cm": 0, "to_cm": height, "cost": 50.0} for height in (50, 130)]
    document = ring(cost={"kind": "table", "steps": table})
    assert steps(solver.just_in_time(document, BOTH, 2000)) == [(2020, 130)]


@pytest.mark.parametrize("name", ["measures", "min-interval", "renew-by", "late-start", "tables"])
@pytest.mark.parametrize("rule", ["weakest_link", "independent"])
def test_the_practice_obeys_the_rules_and_never_beats_the_optimum(cases, name, rule):
    content = json.loads((cases / f"small-{name}.json").read_text())
    year = content["grid"]["years"][2]
    standards = [{"from_year": year, "max_probability": 0.0025}]
    document = solver.parse_document({**content, "risk_rule": rule, "standards": standards})
    limit = solver.Limit(tuple(segment.name for segment in document.segments), 0.0025)
    pricing = solver.price_plan(document, solver.just_in_time(document, [limit], year))
    assert pricing.works
    assert pricing.broken_rules == ()
    assert pricing.objective >= solver.solve(document).bound * (1 - 1e-9)
