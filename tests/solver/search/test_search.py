"""The search on invented rings that are large enough to need sweeps, multipliers and splits.

Dynamic programming without preprocessing shares none of that, and gives the right answer.
"""

import itertools
import os
import random

import highspy
import pytest

import solver
from tests.solver.cases import case_data, ring_data, segment

SEEDS = range(int(os.environ.get("DIKESITE_TEST_SEEDS", "80")) // 3)
EXACT = solver.Options(model="dp", preprocess="none", explain=False)


def middling_ring(seed):
    rng = random.Random(seed)
    segments = [
        segment(
            name,
            initial=rng.uniform(5e-4, 2e-3),
            alpha=rng.uniform(0.025, 0.05),
            rise=rng.uniform(0.2, 1.2),
            cost={
                "kind": "exponential",
                "fixed": rng.uniform(1, 25),
                "per_cm": rng.uniform(0.1, 0.7),
                "lambda": rng.uniform(0, 0.004),
            },
            min_interval_years=rng.choice([10, 10, 45]),
        )
        for name in "abc"
    ]
    data = ring_data(
        *segments,
        horizon_years=140,
        grid={"years": list(range(2025, 2165, 10)), "heights_cm": list(range(0, 201, 25))},
        damage={"initial": rng.uniform(3e3, 2e4), "growth": 0.02},
    )
    if rng.random() < 0.3:
        data["damage"]["per_cm"] = 0.003
    if rng.random() < 0.3:
        segments[0]["damage_factor"] = 2
    if rng.random() < 0.3:
        segments[1]["measures"] = [{"name": "wall", "cost": 8, "probability_factor": 0.5}]
    if rng.random() < 0.3:
        data["risk_rule"] = "independent"
    if rng.random() < 0.4:
        data["standards"] = [{"from_year": 2065, "max_probability": rng.uniform(3e-4, 1e-3)}]
    if rng.random() < 0.5:
        data["budgets"] = [
            {"from_year": year, "to_year": year + 19, "amount": rng.uniform(30, 120)}
            for year in rng.sample([2025, 2045, 2085], rng.randint(1, 2))
        ]
    return data


@pytest.mark.parametrize("seed", SEEDS)
def test_search_finds_what_dynamic_programming_finds(seed):
    data = middling_ring(seed)
    exact = solver.solve(data, EXACT)
    for confirm in (True, False):
        result = solver.solve(data, solver.Options(confirm=confirm, explain=False))
        assert result.status == exact.status
        if exact.has_plan:
            assert result.objective == pytest.approx(exact.objective, rel=1e-6)
            assert result.bound <= exact.objective * (1 + 1e-9)


@pytest.mark.parametrize("preprocess", solver.PREPROCESSING)
@pytest.mark.parametrize("limit", [{"time_limit": 1e-9}, {}])
def test_stopped_solve_keeps_a_plan_and_a_valid_bound(preprocess, limit):
    data = case_data("large/segments-30")
    options = solver.Options(preprocess=preprocess, **limit)
    result = solver.solve(data, options, should_stop=None if limit else lambda: True)
    assert result.status == "feasible"
    assert 0 < result.bound < 177.82 < result.objective


def test_search_with_its_memory_full_still_proves_the_optimum(monkeypatch):
    monkeypatch.setattr("solver.search.tree.MAX_STORED_BYTES", -1)
    rings = (middling_ring(seed) for seed in range(40))
    results = ((data, solver.solve(data, solver.Options(explain=False))) for data in rings)
    data, result = next(pair for pair in results if pair[1].nodes > 4)
    assert result.status == "optimal"
    assert result.objective == pytest.approx(solver.solve(data, EXACT).objective, rel=1e-6)


def test_wider_gap_still_gives_a_valid_bound():
    result = solver.solve(case_data("large/segments-30"), solver.Options(gap=0.01))
    assert result.status == "optimal"
    assert result.gap <= 0.01
    assert result.bound < 177.8325


def test_progress_never_shows_a_bound_above_the_optimum():
    steps = []
    result = solver.solve(middling_ring(1), on_progress=steps.append)
    assert [phase for phase, _ in itertools.groupby(step.phase for step in steps)][:2] == [
        "preparing",
        "bounding",
    ]
    assert max(step.bound or 0 for step in steps) <= result.objective * (1 + 1e-9)


def test_fine_grid_is_no_dearer_than_the_default_one_however_wide_the_gap():
    data = ring_data(segment("a"), segment("b", alpha=0.03, rise=0.9), horizon_years=100)
    heights = list(solver.default_heights(200))
    data["grid"] = {"years": list(solver.default_years(2025, 100)), "heights_cm": heights}
    coarse = solver.solve(data)
    data["grid"] = {"years": list(range(2025, 2125)), "heights_cm": list(range(0, 201, 5))}
    fine = solver.solve(data, solver.Options(gap=0.9))
    assert fine.true_objective <= coarse.true_objective * (1 + 1e-9)


@pytest.mark.parametrize(
    ("preprocess", "suffix"), [("full", ".lp"), ("paper", ".mps"), ("none", ".lp")]
)
def test_written_model_has_the_same_optimum_in_millions(tmp_path, preprocess, suffix):
    path = tmp_path / f"model{suffix}"
    options = solver.Options(preprocess=preprocess, write_model=path)
    result = solver.solve(case_data("small-everything"), options)
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 1)
    highs.readModel(str(path))
    highs.run()
    assert highs.getObjectiveValue() == pytest.approx(result.objective, rel=1e-6)


def test_large_model_is_solved_in_a_process_of_its_own():
    result = solver.solve(case_data("one-segment-ring-10"), solver.Options("a", "none"))
    assert (result.status, result.method) == ("optimal", "linear_programme")
    assert result.objective == pytest.approx(40.024369, rel=1e-6)


def test_plan_whose_price_differs_from_the_solvers_is_an_error(monkeypatch):
    monkeypatch.setattr(
        "solver.problem.tables._sample_weights", lambda bands, _, samples, end: samples * 1e-3
    )
    with pytest.raises(RuntimeError, match="where the solver had"):
        solver.solve(ring_data())


@pytest.mark.parametrize("preprocess", solver.PREPROCESSING)
def test_ring_without_damage_needs_no_works(preprocess):
    data = middling_ring(3) | {"damage": {"initial": 0, "growth": 0}, "standards": []}
    result = solver.solve(data, solver.Options(preprocess=preprocess))
    assert (result.status, result.objective, result.works) == ("optimal", 0, ())
