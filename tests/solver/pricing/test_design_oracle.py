"""With designs too, the oracle gives the reference figures, and pricing agrees with the oracle."""

import math
import random

import pytest

import solver
from tests.solver.design_cases import EXPECTED, design_case
from tests.solver.design_oracle import DesignRing, best_plan
from tests.solver.random_rings import random_design_ring


@pytest.mark.parametrize("name", EXPECTED)
def test_oracle_and_pricing_give_the_reference_figures(name):
    optimum, expected = best_plan(design_case(name)), EXPECTED[name]
    if expected["status"] == "infeasible":
        assert optimum is None
        return
    works = [solver.Works(**item) for item in optimum.works]
    pricing = solver.price_plan(solver.parse_document(design_case(name)), works)
    assert pricing.broken_rules == ()
    for found in (optimum, pricing):
        assert found.objective == pytest.approx(expected["objective"], rel=1e-7)
        assert found.true_objective == pytest.approx(expected["true_objective"], rel=1e-7)


@pytest.mark.parametrize("seed", range(80))
def test_pricing_agrees_with_the_oracle_on_any_plan(seed):
    """The plans are drawn without the segments' own rules, so that pricing must find those too."""
    data, rng = random_design_ring(seed), random.Random(seed)
    ring, document = DesignRing(data), solver.parse_document(data)
    free = DesignRing(data | {"committed_works": [], "first_works_year": 0})
    lawful = [ring.paths(segment) for segment in data["segments"]]
    lawless = {"min_interval_years": 0, "renew_by_year": math.inf}
    any_paths = [free.paths(segment | lawless) for segment in data["segments"]]
    for paths in [any_paths] * 4 + [lawful] * 4 * all(lawful):
        plan = [rng.choice(choices) for choices in paths]
        pricing = solver.price_plan(document, [solver.Works(**w) for p in plan for w in p.works])
        assert pricing.true_objective == pytest.approx(ring.true_cost(plan), rel=1e-9)
        allowed = all(path in own for path, own in zip(plan, lawful, strict=True))
        assert (not pricing.broken_rules) == (allowed and ring.cost(plan) < math.inf)
        if not pricing.broken_rules:
            assert pricing.objective == pytest.approx(ring.cost(plan), rel=1e-9)
