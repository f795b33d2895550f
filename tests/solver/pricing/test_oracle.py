"""The oracle agrees with figures computed elsewhere, and pricing agrees with the oracle."""

import math
import random

import pytest

import solver
from tests.solver.cases import EXPECTED, SMALL, case_data
from tests.solver.oracle import Ring, best_plan
from tests.solver.random_rings import random_ring


@pytest.mark.parametrize("name", SMALL)
def test_oracle_and_pricing_give_the_reference_figures(name):
    optimum, expected = best_plan(case_data(name)), EXPECTED[name]
    if expected["status"] == "infeasible":
        assert optimum is None
        return
    works = [solver.Works(**item) for item in optimum.works]
    for found in (optimum, solver.price_plan(solver.parse_document(case_data(name)), works)):
        assert found.objective == pytest.approx(expected["objective"], rel=1e-7)
        assert found.true_objective == pytest.approx(expected["true_objective"], rel=1e-7)


@pytest.mark.parametrize("seed", range(100))
def test_pricing_agrees_with_the_oracle_on_any_plan(seed):
    data, rng = random_ring(seed), random.Random(seed)
    ring, document = Ring(data), solver.parse_document(data)
    paths = [ring.paths(segment) for segment in data["segments"]]
    for _ in range(5 if all(paths) else 0):
        plan = [rng.choice(choices) for choices in paths]
        pricing = solver.price_plan(document, [solver.Works(**w) for p in plan for w in p.works])
        assert pricing.true_objective == pytest.approx(ring.true_cost(plan), rel=1e-10)
        assert bool(pricing.broken_rules) == (ring.cost(plan) == math.inf)
        if not pricing.broken_rules:
            assert pricing.objective == pytest.approx(ring.cost(plan), rel=1e-10)
    assert all(paths) or solver.price_plan(document, []).broken_rules
