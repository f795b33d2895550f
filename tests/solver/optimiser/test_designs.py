"""Rings with mechanisms and designs: every way of solving finds what trying every plan finds.

Set DIKESITE_TEST_SEEDS to a larger number for a longer hunt.
"""

import os

import highspy
import pytest

import solver
from tests.solver.design_cases import EXPECTED, design_case
from tests.solver.design_oracle import best_plan
from tests.solver.random_rings import random_design_ring

SEEDS = range(int(os.environ.get("DIKESITE_TEST_SEEDS", "80")) // 2)
WAYS = (
    {},
    {"confirm": False},
    {"preprocess": "none"},
    {"model": "dp", "preprocess": "none"},
    {"model": "b"},
    {"model": "a"},
    {"model": "a", "preprocess": "none"},
)


@pytest.mark.parametrize("preprocess", ["full", "none"])
@pytest.mark.parametrize("name", EXPECTED)
def test_case_gives_its_reference_figure(name, preprocess):
    result = solver.solve(design_case(name), solver.Options(preprocess=preprocess, explain=False))
    expected = EXPECTED[name]
    assert result.status == expected["status"]
    if result.has_plan:
        assert result.objective == pytest.approx(expected["objective"], rel=1e-6)
        assert result.true_objective == pytest.approx(expected["true_objective"], rel=1e-6)
    else:
        assert "standard" in result.reason


@pytest.mark.parametrize("seed", SEEDS)
def test_no_way_of_solving_loses_the_optimum(seed):
    data = random_design_ring(seed)
    document, optimum = solver.parse_document(data), best_plan(data)
    for way in WAYS:
        try:
            result = solver.solve(document, solver.Options(**way, explain=False))
        except solver.NotApplicableError:
            assert way["model"] in ("a", "b")
            continue
        if optimum is None:
            assert result.status == "infeasible", way
            assert result.reason
            return
        assert result.status == "optimal", way
        assert result.objective == pytest.approx(optimum.objective, rel=2e-6), way
        assert result.bound <= optimum.objective * (1 + 1e-7) + 1e-12, way


@pytest.mark.parametrize(("preprocess", "suffix"), [("full", ".lp"), ("none", ".mps")])
def test_written_model_has_the_same_optimum(tmp_path, preprocess, suffix):
    path = tmp_path / f"model{suffix}"
    options = solver.Options(preprocess=preprocess, write_model=path, explain=False)
    solver.solve(design_case("everything"), options)
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 1)
    highs.readModel(str(path))
    highs.run()
    assert highs.getObjectiveValue() == pytest.approx(EXPECTED["everything"]["objective"], rel=1e-6)
