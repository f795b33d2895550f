"""Every way of solving finds the optimum that trying every plan finds.

Set DIKESITE_TEST_SEEDS to a larger number for a longer hunt.
"""

import os

import pytest

import solver
from tests.solver.cases import models_for
from tests.solver.oracle import best_plan
from tests.solver.random_rings import random_ring

SEEDS = range(int(os.environ.get("DIKESITE_TEST_SEEDS", "80")))


def ways_to_solve(data):
    yield from (solver.Options(preprocess=value, explain=False) for value in solver.PREPROCESSING)
    yield solver.Options(confirm=False, explain=False)
    for model in models_for(data):
        if model != "c":
            yield solver.Options(model=model, explain=False)
            yield solver.Options(model=model, preprocess="none", explain=False)


@pytest.mark.parametrize("seed", SEEDS)
def test_no_preprocessing_or_model_loses_the_optimum(seed):
    data = random_ring(seed)
    document, optimum = solver.parse_document(data), best_plan(data)
    for options in ways_to_solve(data):
        result = solver.solve(document, options)
        if optimum is None:
            assert result.status == "infeasible", options
            assert result.reason, options
            continue
        assert result.status == "optimal", options
        assert result.objective == pytest.approx(optimum.objective, rel=2e-6), options
        assert result.bound <= optimum.objective * (1 + 1e-7) + 1e-12, options
        assert solver.price_plan(document, result.works).broken_rules == (), options
