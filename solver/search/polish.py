"""Improve a plan one part at a time, within the rules."""

from typing import NamedTuple

import numpy as np

from solver.arrays import Floats, Ints, Plan
from solver.search.compiled import compiled
from solver.search.paths import Paths, look_back, row_of, trace
from solver.search.periods import Risks
from solver.search.plan_heuristics import add_risk_beside


class Limits(NamedTuple):
    """As in `Problem`. A limit holds while its shares add up to `full` at most."""

    budget_shares: Floats
    standard_periods: Ints
    standard_shares: Floats
    standard_peaks: Floats
    full: float


@compiled
def polish_once(
    ring: Paths, own: Paths, risks: Risks, limits: Limits, plan: Plan, turns: Ints, anew: bool
) -> bool:
    """Give each part in turn its best path beside the others. Says whether any changed.

    `ring` has the costs without the shared risk, and `own` is room for the paths of one part.
    With `anew` the budgets start empty, which mends a plan that overruns them.
    """
    changed, periods = False, plan.shape[1]
    path = np.empty(periods, dtype=np.int64)
    room = np.full(len(limits.budget_shares), limits.full)
    for part in range(0 if anew else len(plan)):
        _spend(ring, limits, part, plan[part], room, -1.0)
    for part in turns:
        if not anew:
            _spend(ring, limits, part, plan[part], room, 1.0)
        _single_out(ring, own, limits, part, room)
        add_risk_beside(risks, plan, part, own.stand[0])
        _keep_standards(limits, plan, part, own.stand[0])
        if _affordable_path(ring, own, limits, part, plan[part], room, path) and (
            anew or _is_better(own, path, plan[part])
        ):
            changed = True
            for period in range(periods):
                plan[part, period] = path[period]
        _spend(ring, limits, part, plan[part], room, -1.0)
    return changed


@compiled
def _single_out(ring: Paths, own: Paths, limits: Limits, part: int, room: Floats) -> None:
    """Copy one part's costs, without the works that the budgets have no room for."""
    _, periods, levels = ring.stand.shape
    for period in range(periods):
        own.weight[0, period] = ring.weight[part, period]
        own.ready[0, period] = ring.ready[part, period]
        for level in range(levels):
            own.stand[0, period, level] = ring.stand[part, period, level]
    for period in range(len(own.price)):
        dearest = np.inf
        for budget in range(len(room)):
            if limits.budget_shares[budget, period]:
                dearest = min(dearest, room[budget] / limits.budget_shares[budget, period])
        prices = ring.price[min(period, len(ring.price) - 1), part]
        for row in range(len(prices)):
            for target in range(levels):
                price = prices[row, target]
                own.price[period, 0, row, target] = price if price <= dearest else np.inf
    for row in range(ring.origin.shape[1]):
        for target in range(levels):
            own.origin[0, row, target] = ring.origin[part, row, target]


@compiled
def _affordable_path(
    ring: Paths, own: Paths, limits: Limits, part: int, present: Ints, room: Floats, path: Ints
) -> bool:
    """The shortest path. Where its works together break a budget, it keeps its present levels."""
    shares = limits.budget_shares
    for _ in range(len(room) + 1):
        if look_back(own, 0) == np.inf:
            return False
        trace(own, 0, path)
        left = room.copy()
        _spend(ring, limits, part, path, left, -1.0)
        broken = -1
        for budget in range(len(left)):
            if left[budget] < 0:
                broken = budget
        if broken < 0:
            return True
        for period in range(len(path)):
            if shares[broken, period] or shares[broken, min(period + 1, len(path) - 1)]:
                kept = own.stand[0, period, present[period]]
                own.stand[0, period] = np.inf
                own.stand[0, period, present[period]] = kept
    return False


@compiled
def _spend(paths: Paths, limits: Limits, part: int, path: Ints, room: Floats, sign: float) -> None:
    level = 0
    for period in range(len(path)):
        if path[period] != level:
            price = paths.price[
                0, part, row_of(paths.origin, part, level, path[period]), path[period]
            ]
            for budget in range(len(room)):
                room[budget] += sign * price * limits.budget_shares[budget, period]
            level = path[period]


@compiled
def _keep_standards(limits: Limits, plan: Plan, part: int, stand: Floats) -> None:
    for standard, period in enumerate(limits.standard_periods):
        shares, room = limits.standard_shares[standard], limits.full
        peaks = limits.standard_peaks[standard]
        others = np.zeros(len(peaks))
        for other in range(len(plan)):
            if other != part:
                room -= shares[other, plan[other, period]]
                for link in range(len(peaks)):
                    others[link] = max(others[link], peaks[link, other, plan[other, period]])
        for level in range(stand.shape[1]):
            used = shares[part, level]
            for link in range(len(peaks)):
                used += max(others[link], peaks[link, part, level])
            if used > room:
                stand[period, level] = np.inf


@compiled
def _is_better(own: Paths, new: Ints, old: Ints) -> bool:
    """Compares period by period, so that a gain in the far future is not lost to rounding."""
    gain = scale = 0.0
    for period in range(len(new)):
        was, becomes = _step(own, period, old), _step(own, period, new)
        if was == np.inf:
            return True
        if was != becomes:
            gain, scale = gain + was - becomes, scale + abs(was)
    return gain > 1e-11 * scale


@compiled
def _step(own: Paths, period: int, path: Ints) -> float:
    before, level = path[period - 1] if period else 0, path[period]
    cost = own.stand[0, period, level]
    if level != before:
        row = row_of(own.origin, 0, before, level)
        cost += own.weight[0, period] * own.price[min(period, len(own.price) - 1), 0, row, level]
    return float(cost)
