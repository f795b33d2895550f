"""Each part on its own: a shortest path over (period, level).

After works a part is locked at its level until it is `ready`, which keeps the minimum interval.
An infinite cost marks a level or works as impossible.
"""

from typing import NamedTuple

import numpy as np

from solver.arrays import Floats, Ints, Plan
from solver.problem.catalogue import ANYWHERE
from solver.search.compiled import compiled


class Paths(NamedTuple):
    price: Floats
    """Axes: period (of length 1 if all are alike), part, row, to level."""
    origin: Ints
    """As in `Tables`. Axes: part, row, to level."""
    weight: Floats
    """Multiplies the price. Axes: part, period."""
    ready: Ints
    """Axes: part, period."""
    stand: Floats
    """The cost of standing at a level. Axes, as for all below: part, period, level."""
    free: Floats
    """The least cost of entering a period at a level, unlocked."""
    built: Floats
    """The least cost up to and including works that reach a level in a period."""
    to_go: Floats
    """The least cost from entering a period at a level, unlocked, to the end."""
    after: Floats
    """The least cost from just after works that reach a level, to the end."""


def new_paths(price: Floats, origin: Ints, weight: Floats, ready: Ints, stand: Floats) -> Paths:
    parts, periods, levels = stand.shape
    free = np.full((parts, periods + 1, levels), np.inf)
    free[:, 0, 0] = 0
    to_go = np.zeros_like(free)
    return Paths(
        price, origin, weight, ready, stand, free, np.empty_like(stand), to_go, np.empty_like(stand)
    )


@compiled
def live_range(costs: Floats) -> tuple[int, int]:
    """The first finite entry, and one past the last."""
    low, high = 0, len(costs)
    while low < high and costs[low] == np.inf:
        low += 1
    while high > low and costs[high - 1] == np.inf:
        high -= 1
    return low, high


@compiled
def build(paths: Paths, part: int, period: int) -> None:
    """Fill `built` for a period from its `free`."""
    built, free = paths.built[part, period], paths.free[part, period]
    built[:] = np.inf
    weight = paths.weight[part, period]
    if weight == np.inf:
        return
    price = paths.price[min(period, len(paths.price) - 1), part]
    low, high = live_range(paths.stand[part, period])
    origin = paths.origin
    if origin[part, 0, 0] == ANYWHERE:
        least = np.inf
        for source in range(len(free)):
            least = min(least, free[source])
        for target in range(np.uint64(low), np.uint64(high)):
            built[target] = least + weight * price[0, target]
        for row in range(1, origin.shape[1]):
            for target in range(np.uint64(low), np.uint64(high)):
                before = free[np.uint64(origin[part, row, target])]
                built[target] = min(built[target], before + weight * price[row, target])
        return
    for source in range(high - 1):
        before = free[source]
        if before < np.inf:
            # Unsigned indices spare Numba's check for negative ones, so that this vectorises.
            for target in range(np.uint64(max(low, source + 1)), np.uint64(high)):
                built[target] = min(built[target], before + weight * price[source, target])


@compiled
def advance(paths: Paths, part: int, period: int) -> None:
    """Fill `free` for the next period."""
    stand, free, built, ready = paths.stand, paths.free, paths.built, paths.ready
    for level in range(stand.shape[2]):
        held = stand[part, period, level]
        least = np.inf
        if held < np.inf:
            least = free[part, period, level] + held
            works = period
            while works >= 0 and ready[part, works] > period:
                if works < period:
                    held += stand[part, works, level]
                if ready[part, works] == period + 1:
                    least = min(least, built[part, works, level] + held)
                works -= 1
        free[part, period + 1, level] = least


@compiled
def retreat(paths: Paths, part: int, period: int, entry: Floats) -> None:
    """Fill `after` and `to_go` for a period, for the levels at which `entry` is finite."""
    stand, to_go, after = paths.stand[part], paths.to_go[part], paths.after[part, period]
    ready = paths.ready[part, period]
    for level in range(len(after)):
        to_go[period, level] = stand[period, level] + to_go[period + 1, level]
        after[level] = to_go[ready, level]
    for locked in range(period, ready):
        for level in range(len(after)):
            after[level] += stand[locked, level]
    weight = paths.weight[part, period]
    if weight == np.inf:
        return
    price = paths.price[min(period, len(paths.price) - 1), part]
    low, high = live_range(after)
    origin = paths.origin
    if origin[part, 0, 0] == ANYWHERE:
        least = np.inf
        for target in range(np.uint64(low), np.uint64(high)):
            least = min(least, after[target] + weight * price[0, target])
        for source in range(len(after)):
            to_go[period, source] = min(to_go[period, source], least)
        for row in range(1, origin.shape[1]):
            for target in range(np.uint64(low), np.uint64(high)):
                base, cost = origin[part, row, target], after[target] + weight * price[row, target]
                if cost < np.inf:
                    to_go[period, base] = min(to_go[period, base], cost)
        return
    for source in range(high - 1):
        if entry[source] < np.inf:
            least = to_go[period, source]
            for target in range(np.uint64(max(low, source + 1)), np.uint64(high)):
                least = min(least, after[target] + weight * price[source, target])
            to_go[period, source] = least


@compiled
def look_back(paths: Paths, part: int) -> float:
    """Fill `after` and `to_go` for all periods, and return the shortest path's cost."""
    for period in range(paths.stand.shape[1] - 1, 0, -1):
        retreat(paths, part, period, paths.stand[part, period - 1])
    retreat(paths, part, 0, paths.free[part, 0])
    return float(paths.to_go[part, 0, 0])


@compiled
def look_ahead(paths: Paths, part: int) -> None:
    """Fill `built` and `free` for all periods."""
    for period in range(paths.stand.shape[1]):
        build(paths, part, period)
        advance(paths, part, period)


@compiled
def through(paths: Paths, part: int, period: int, costs: Floats) -> None:
    """Fill `costs` with the cheapest path that stands at each level in a period."""
    stand, built, to_go, ready = paths.stand, paths.built, paths.to_go, paths.ready
    first = period
    while first > 0 and ready[part, first - 1] > period:
        first -= 1
    for level in range(len(costs)):
        if stand[part, period, level] == np.inf:
            costs[level] = np.inf
            continue
        # Slide over the works whose lock covers this period, from the latest to the earliest.
        least = paths.free[part, period, level] + to_go[part, period + 1, level]
        behind = 0.0
        for works in range(period, first - 1, -1):
            if works < period:
                behind += stand[part, works, level]
            cost = built[part, works, level] + behind
            if cost < np.inf:
                for locked in range(period + 1, ready[part, works]):
                    cost += stand[part, locked, level]
                least = min(least, cost + to_go[part, ready[part, works], level])
        costs[level] = least + stand[part, period, level]


@compiled
def row_of(origin: Ints, part: int, source: int, target: int) -> int:
    """The row of the price of works between two levels."""
    if origin[part, 0, 0] != ANYWHERE:
        return source
    for row in range(1, origin.shape[1] if source else 0):
        if origin[part, row, target] == source:
            return row
    return 0


@compiled
def options(paths: Paths, part: int, period: int, level: int, costs: Floats) -> None:
    """Fill `costs` with the cost to go, by the level that an unlocked part moves to."""
    costs[:] = np.inf
    weight, origin, after = paths.weight[part, period], paths.origin, paths.after[part, period]
    if weight < np.inf:
        price = paths.price[min(period, len(paths.price) - 1), part]
        if origin[part, 0, 0] == ANYWHERE:
            for target in range(1, len(costs)):
                if after[target] < np.inf:
                    row = row_of(origin, part, level, target)
                    costs[target] = weight * price[row, target] + after[target]
        else:
            for target in range(level + 1, len(costs)):
                costs[target] = weight * price[level, target] + after[target]
    costs[level] = paths.stand[part, period, level] + paths.to_go[part, period + 1, level]


@compiled
def trace(paths: Paths, part: int, levels: Ints) -> None:
    """Fill `levels` with the shortest path, given `to_go`."""
    costs = np.empty(paths.stand.shape[2])
    level, ready = 0, 0
    for period in range(len(levels)):
        if period >= ready:
            options(paths, part, period, level, costs)
            best = int(np.argmin(costs))
            if costs[best] < costs[level]:
                level, ready = best, paths.ready[part, period]
        levels[period] = level


@compiled
def refresh(paths: Paths) -> float:
    """Fill `after` and `to_go` anew, and return the sum of the shortest paths."""
    total = 0.0
    for part in range(len(paths.stand)):
        total += look_back(paths, part)
    return total


@compiled
def shortest(paths: Paths) -> Plan:
    """Each part's shortest path, given `to_go`."""
    plan = np.empty(paths.weight.shape, dtype=np.int64)
    for part in range(len(plan)):
        trace(paths, part, plan[part])
    return plan
