"""What the paper's techniques report. The random rings show that they lose no optimum."""

import pytest

import solver
from tests.solver.cases import case_data


def reductions(data, preprocess="full"):
    result = solver.solve(data, solver.Options(preprocess=preprocess, explain=False))
    removed = sum(step.removed for step in result.reductions)
    assert removed == result.variables.before - result.variables.after
    return {step.technique: step for step in result.reductions}


def test_each_step_removes_variables_from_a_plain_ring():
    steps = reductions(case_data("one-segment-ring-15"))
    assert list(steps) == ["rules", "technique_1", "technique_2", "technique_3", "bounding"]
    assert all(step.removed > 0 and step.skipped is None for step in steps.values())


def test_no_preprocessing_removes_nothing():
    assert reductions(case_data("small-upkeep"), "none") == {}


@pytest.mark.parametrize("preprocess", ["full", "paper"])
@pytest.mark.parametrize(
    ("case", "skipped", "cause"),
    [
        ("small-budget", "13", "budget"),
        ("small-min-interval", "13", "interval"),
        ("small-segment-damage", "123", "same damage"),
    ],
)
def test_technique_is_skipped_where_its_proof_fails(preprocess, case, skipped, cause):
    steps = reductions(case_data(case), preprocess)
    reasons = {name[-1]: step.skipped for name, step in steps.items() if step.skipped}
    assert "".join(reasons) == skipped
    assert all(cause in reason for reason in reasons.values())
