"""The search on invented trajectories that are large enough to need sweeps, tolls and splits.

Dynamic programming without preprocessing shares none of that, and gives the right answer.
"""

import os
import random

import pytest

import solver
from solver.problem.tables import build_tables

SEEDS = range(int(os.environ.get("DIKESITE_TEST_SEEDS", "80")) // 8)
EXACT = solver.Options(model="dp", preprocess="none", explain=False)
RULES = {"overflow": "weakest_link", "revetment": "weakest_link", "piping": "independent"}


def section(rng, name, crests):
    today = {}
    for mechanism in RULES:
        index = rng.uniform(3.1, 3.9)
        today[mechanism] = [index, index - rng.uniform(0.1, 0.9)]

    def design(name, cost, gains, **fields):
        indices = {
            mechanism: [index + gain * rng.uniform(0.85, 1.15) for index in today[mechanism]]
            for mechanism, gain in gains.items()
        }
        return {"name": name, "cost": cost, "reliability_index": indices} | fields

    fixed, screen = rng.uniform(1, 8), rng.uniform(2, 9)
    designs = [design("screen", screen, {"piping": 1.2})]
    for step in range(1, crests + 1):
        gains, crest = {"overflow": 1.5 * step / crests, "revetment": 0.5}, f"crest {step}"
        cost = fixed + step * rng.uniform(1, 2)
        designs.append(design(crest, cost, gains))
        both = design(f"{crest} and screen", cost + screen, gains | {"piping": 1.3})
        designs.append(both | {"builds_on": [crest, "screen"]})
    return {
        "name": name,
        "min_interval_years": rng.choice([0, 0, 30]),
        "reliability_years": [2025, 2105],
        "reliability_index": today,
        "designs": designs,
    }


def trajectory(seed, sections=3, crests=3):
    rng = random.Random(seed)
    segments = [section(rng, str(number), crests) for number in range(sections)]
    data = {
        "format": 1,
        "name": "Invented trajectory",
        "start_year": 2025,
        "horizon_years": 80,
        "grid": {"years": list(range(2025, 2105, 10))},
        "discount": {"rates": [{"after_years": 0, "rate": 0.03}]},
        "damage": {"initial": rng.uniform(300, 2500), "growth": 0.01},
        "mechanisms": [{"name": name, "rule": rule} for name, rule in RULES.items()],
        "segments": segments,
    }
    if rng.random() < 0.2:
        segments[0]["damage_factor"] = 2
    if rng.random() < 0.6:
        standard = {"from_year": 2055, "max_probability": rng.uniform(6e-4, 3e-3)}
        data["standards"] = [standard | {"segments": rng.choice([None, None, ["0", "1"], ["1"]])}]
    if rng.random() < 0.4:
        data["budgets"] = [{"from_year": 2025, "to_year": 2044, "amount": rng.uniform(8, 25)}]
    return data


@pytest.mark.parametrize("seed", SEEDS)
def test_search_finds_what_dynamic_programming_finds(seed):
    data = trajectory(seed)
    exact = solver.solve(data, EXACT)
    for confirm in (True, False):
        result = solver.solve(data, solver.Options(confirm=confirm, explain=False))
        assert result.status == exact.status
        if exact.has_plan:
            assert result.objective == pytest.approx(exact.objective, rel=1e-6)
            assert result.bound <= exact.objective * (1 + 1e-9)


@pytest.mark.parametrize("criterion", ["mean-regret", "max-regret"])
@pytest.mark.parametrize("seed", SEEDS[: len(SEEDS) // 4])
def test_one_plan_for_several_futures_is_that_of_the_whole_model(seed, criterion):
    futures = [trajectory(seed, sections=2, crests=1) for _ in range(2)]
    futures[1]["damage"]["initial"] *= 4
    for design in futures[1]["segments"][0]["designs"]:
        design["cost"] *= 1 if "budgets" in futures[1] else 1.5
        for indices in design["reliability_index"].values():
            indices[1] -= 0.2
    found, whole = (
        solver.solve_robust(futures, criterion, solver.Options(preprocess=preprocess))
        for preprocess in ("full", "none")
    )
    assert found.status == whole.status
    if whole.has_plan:
        assert found.objective == pytest.approx(whole.objective, abs=1e-3)


@pytest.mark.parametrize("limit", [{"time_limit": 1e-9}, {}])
def test_stopped_solve_keeps_a_plan_and_a_valid_bound(limit):
    data = trajectory(0, sections=12, crests=6) | {"standards": [], "budgets": []}
    best = solver.solve(data, solver.Options(gap=1e-3, confirm=False))
    stop = None if limit else lambda: True
    result = solver.solve(data, solver.Options(**limit), should_stop=stop)
    assert result.status == "feasible"
    assert 0 < result.bound < best.bound <= result.objective


def test_prices_grow_with_the_designs_and_not_with_their_pairs():
    tables = build_tables(solver.parse_document(trajectory(0, sections=2, crests=200)))
    assert tables.price.size == 2 * 3 * 402


def test_standards_that_would_fill_the_memory_are_refused(monkeypatch):
    monkeypatch.setattr("solver.problem.rules.MAX_STANDARD_CELLS", 10)
    data = trajectory(0) | {"standards": [{"from_year": 2055, "max_probability": 1e-3}]}
    with pytest.raises(solver.NotApplicableError, match="Join standards"):
        solver.solve(data)
