"""One plan for many futures."""

import copy
import itertools
import math
import os
import random

import pytest

import solver
from tests.solver.cases import ring_data, segment
from tests.solver.oracle import Ring
from tests.solver.random_rings import random_ring

SEEDS = range(1000, 1000 + int(os.environ.get("DIKESITE_TEST_SEEDS", "80")) // 3)


def random_futures(seed):
    rng, base = random.Random(seed), random_ring(seed)
    futures = [base]
    for number in range(rng.randint(1, 2)):
        future = copy.deepcopy(base) | {"name": f"Future {number}"}
        future["damage"]["initial"] *= rng.uniform(0.2, 5)
        future["discount"]["rates"][-1]["rate"] *= rng.uniform(0.6, 1.6)
        future["risk_rule"] = rng.choice([base.get("risk_rule", "weakest_link"), "independent"])
        for part in future["segments"]:
            if part["probability"]["kind"] == "exponential":
                part["probability"]["rise_cm_per_year"] *= rng.uniform(0.3, 1.5)
            if "fixed" in part["cost"] and "budgets" not in base and seed % 2:
                part["cost"]["fixed"] *= rng.uniform(0.5, 2)
        futures.append(future)
    return futures


def regrets_of_every_plan(futures):
    """For each plan that obeys the rules in all futures, its regret in each."""
    costs = []
    for data in futures:
        ring = Ring(data)
        costs.append(list(map(ring.cost, itertools.product(*map(ring.paths, data["segments"])))))
    optima = [min(column, default=math.inf) for column in costs]
    plans = (plan for plan in zip(*costs, strict=True) if max(plan) < math.inf)
    return [[cost - best for cost, best in zip(plan, optima, strict=True)] for plan in plans]


@pytest.mark.parametrize("seed", SEEDS)
def test_both_criteria_equal_trying_every_plan(seed):
    futures = random_futures(seed)
    weights = [random.Random(seed + number).uniform(1, 4) for number in range(len(futures))]
    regrets = regrets_of_every_plan(futures)
    measures = {
        "max-regret": max,
        "mean-regret": lambda row: (
            sum(map(math.prod, zip(row, weights, strict=True))) / sum(weights)
        ),
    }
    ways = [solver.Options(), solver.Options(confirm=False), solver.Options(preprocess="none")]
    for (criterion, measure), options in itertools.product(measures.items(), ways):
        result = solver.solve_robust(futures, criterion, options, weights=weights)
        if not regrets:
            assert (result.status, bool(result.reason)) == ("infeasible", True)
            continue
        least, close = min(map(measure, regrets)), 2e-6 * result.mean_cost + 1e-12
        assert result.status == "optimal"
        assert result.objective == pytest.approx(least, abs=close)
        assert result.bound <= least + close / 10
        assert measure([future.regret for future in result.futures]) == pytest.approx(
            least, abs=close
        )


def calm_and_stormy():
    return [ring_data(segment(rise=0.1), name="calm"), ring_data(segment(rise=2), name="stormy")]


def test_each_futures_own_plan_has_no_regret_there_and_some_elsewhere():
    calm, stormy = solver.solve_robust(calm_and_stormy()).futures
    assert calm.own_plan_regrets[0] == stormy.own_plan_regrets[1] == 0
    assert calm.own_plan_regrets[1] > stormy.regret


def test_result_survives_storing():
    result = solver.solve_robust(calm_and_stormy(), "max-regret")
    assert solver.RobustResult.from_json(result.to_json()) == result
    assert result.summary()["criterion"] == "max-regret"


def test_futures_that_differ_in_a_rule_are_refused_by_field():
    futures = calm_and_stormy()
    futures[1]["segments"][0]["min_interval_years"] = 30
    with pytest.raises(solver.DocumentError, match=r"segments\[0\].min_interval_years.*stormy"):
        solver.solve_robust(futures)


@pytest.mark.parametrize("weights", [[1], [1, 0], [1, math.nan]])
def test_each_future_needs_a_weight_above_zero(weights):
    with pytest.raises(ValueError, match="a weight above 0 for each"):
        solver.solve_robust(calm_and_stormy(), weights=weights)


@pytest.mark.parametrize("seed", SEEDS[:12])
def test_the_search_for_the_least_maximum_regret_reports_figures_that_hold(seed):
    reports = []
    result = solver.solve_robust(random_futures(seed), "max-regret", on_progress=reports.append)
    figures = [report for report in reports if report.objective is not None]
    assert bool(figures) == result.has_plan
    if result.has_plan:
        assert "bounding" in {report.phase for report in figures}
        slack = 2e-6 * result.mean_cost
        assert max(report.bound for report in figures) <= result.objective + slack
        assert min(report.objective for report in figures) >= result.objective - slack
