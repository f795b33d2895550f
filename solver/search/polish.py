"""Improve a plan one segment at a time, within the rules."""

from typing import NamedTuple

import numpy as np

from solver.arrays import Floats, Ints, Plan
from solver.search.compiled import compiled
from solver.search.paths import Paths, look_back, trace
from solver.search.periods import Risks
from solver.search.walks import add_risk_beside


class Limits(NamedTuple):
    """As in `Problem`. A limit holds while its shares add up to `full` at most."""

    budget_shares: Floats
    standard_periods: Ints
    standard_shares: Floats
    full: float


@compiled
def polish_once(paths: Paths, base: Floats, risks: Risks, limits: Limits, plan: Plan) -> bool:
    """Give each segment in turn its best path beside the others. Says whether any changed.

    `base` is the cost of standing at each level without the shared risk.
    """
    changed = False
    path = np.empty(plan.shape[1], dtype=np.int64)
    room = np.full(len(limits.budget_shares), limits.full)
    for segment in range(len(plan)):
        _spend(paths, limits, segment, plan[segment], room, -1.0)
    for segment in range(len(plan)):
        stand = paths.stand[segment]
        for period in range(len(path)):
            for level in range(stand.shape[1]):
                stand[period, level] = base[segment, period, level]
        add_risk_beside(risks, plan, segment, stand)
        _keep_standards(limits, plan, segment, stand)
        _spend(paths, limits, segment, plan[segment], room, 1.0)
        if _affordable_path(paths, limits, segment, plan[segment], room, path) and _is_better(
            paths, segment, path, plan[segment]
        ):
            changed = True
            for period in range(len(path)):
                plan[segment, period] = path[period]
        _spend(paths, limits, segment, plan[segment], room, -1.0)
    return changed


@compiled
def _affordable_path(
    paths: Paths, limits: Limits, segment: int, present: Ints, room: Floats, path: Ints
) -> bool:
    """The shortest path. Where that breaks a budget, it keeps its present levels."""
    shares = limits.budget_shares
    for _ in range(len(room) + 1):
        if look_back(paths, segment) == np.inf:
            return False
        trace(paths, segment, path)
        left = room.copy()
        _spend(paths, limits, segment, path, left, -1.0)
        broken = -1
        for budget in range(len(left)):
            if left[budget] < 0:
                broken = budget
        if broken < 0:
            return True
        for period in range(len(path)):
            if shares[broken, period] or shares[broken, min(period + 1, len(path) - 1)]:
                kept = paths.stand[segment, period, present[period]]
                paths.stand[segment, period] = np.inf
                paths.stand[segment, period, present[period]] = kept
    return False


@compiled
def _spend(
    paths: Paths, limits: Limits, segment: int, path: Ints, room: Floats, sign: float
) -> None:
    level = 0
    for period in range(len(path)):
        if path[period] != level:
            price = paths.price[0, segment, level, path[period]]
            for budget in range(len(room)):
                room[budget] += sign * price * limits.budget_shares[budget, period]
            level = path[period]


@compiled
def _keep_standards(limits: Limits, plan: Plan, segment: int, stand: Floats) -> None:
    for standard, period in enumerate(limits.standard_periods):
        shares, room = limits.standard_shares[standard], limits.full
        for other in range(len(plan)):
            if other != segment:
                room -= shares[other, plan[other, period]]
        for level in range(stand.shape[1]):
            if shares[segment, level] > room:
                stand[period, level] = np.inf


@compiled
def _is_better(paths: Paths, segment: int, new: Ints, old: Ints) -> bool:
    """Compares period by period, so that a gain in the far future is not lost to rounding."""
    gain = scale = 0.0
    for period in range(len(new)):
        was, becomes = _step(paths, segment, period, old), _step(paths, segment, period, new)
        if was == np.inf:
            return True
        if was != becomes:
            gain, scale = gain + was - becomes, scale + abs(was)
    return gain > 1e-11 * scale


@compiled
def _step(paths: Paths, segment: int, period: int, path: Ints) -> float:
    before, level = path[period - 1] if period else 0, path[period]
    cost = paths.stand[segment, period, level]
    if level != before:
        price = paths.price[min(period, len(paths.price) - 1), segment, before, level]
        cost += paths.weight[segment, period] * price
    return float(cost)
