"""Limits that differ by segment, against trying every plan."""

import itertools
import math
import random

import pytest

import solver
from tests.solver.oracle import Ring
from tests.solver.random_rings import random_ring


def worst_probability(ring, plan, group, from_year):
    combine = sum if ring.independent else max
    return max(
        (
            combine(ring.probability(index, plan[index].levels[period], tau) for index in group)
            for period, taus in enumerate(ring.samples)
            for tau in taus
            if from_year - ring.start <= tau < ring.horizon
        ),
        default=0,
    )


@pytest.mark.parametrize("seed", range(2000, 2030))
def test_cheapest_plan_within_limits_equals_trying_every_plan(seed):
    rng, data = random.Random(seed), random_ring(seed)
    data["risk_rule"] = rng.choice(["weakest_link", "independent"])
    ring, names = Ring(data), [segment["name"] for segment in data["segments"]]
    plans = list(itertools.product(*map(ring.paths, data["segments"])))
    from_year = rng.choice(data["grid"]["years"])
    groups = [group for group in ([0], range(1, len(names))) if group]
    reached = [
        worst_probability(ring, rng.choice(plans), group, from_year) if plans else 0
        for group in groups
    ]
    caps = [(group, 1.001 * value or 1e-9) for group, value in zip(groups, reached, strict=True)]
    within = (
        ring.cost(plan)
        for plan in plans
        if all(worst_probability(ring, plan, group, from_year) <= cap for group, cap in caps)
    )
    least = min(within, default=math.inf)

    limits = [solver.Limit(tuple(names[index] for index in group), cap) for group, cap in caps]
    result = solver.solve_within(solver.parse_document(data), limits, from_year)
    assert result.status == ("optimal" if least < math.inf else "infeasible")
    assert result.objective == (pytest.approx(least, rel=2e-6) if least < math.inf else None)
