"""Each segment on its own: a shortest path over (period, level).

After works a segment is locked at its level until it is `ready`, which keeps the minimum interval.
An infinite cost marks a level or works as impossible.
"""

from typing import NamedTuple

import numpy as np

from solver.arrays import Floats, Ints, Plan
from solver.search.compiled import compiled


class Paths(NamedTuple):
    price: Floats
    """Axes: period (of length 1 if all are alike), segment, from level, to level."""
    weight: Floats
    """Multiplies the price. Axes: segment, period."""
    ready: Ints
    """Axes: segment, period."""
    stand: Floats
    """The cost of standing at a level. Axes, as for all below: segment, period, level."""
    free: Floats
    """The least cost of entering a period at a level, unlocked."""
    built: Floats
    """The least cost up to and including works that reach a level in a period."""
    to_go: Floats
    """The least cost from entering a period at a level, unlocked, to the end."""
    after: Floats
    """The least cost from just after works that reach a level, to the end."""


def new_paths(price: Floats, weight: Floats, ready: Ints, stand: Floats) -> Paths:
    segments, periods, levels = stand.shape
    free = np.full((segments, periods + 1, levels), np.inf)
    free[:, 0, 0] = 0
    to_go = np.zeros_like(free)
    return Paths(
        price, weight, ready, stand, free, np.empty_like(stand), to_go, np.empty_like(stand)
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
def build(paths: Paths, segment: int, period: int) -> None:
    """Fill `built` for a period from its `free`."""
    built, free = paths.built[segment, period], paths.free[segment, period]
    built[:] = np.inf
    weight = paths.weight[segment, period]
    if weight == np.inf:
        return
    price = paths.price[min(period, len(paths.price) - 1), segment]
    low, high = live_range(paths.stand[segment, period])
    for source in range(high - 1):
        before = free[source]
        if before < np.inf:
            # Unsigned indices spare Numba's check for negative ones, so that this vectorises.
            for target in range(np.uint64(max(low, source + 1)), np.uint64(high)):
                built[target] = min(built[target], before + weight * price[source, target])


@compiled
def advance(paths: Paths, segment: int, period: int) -> None:
    """Fill `free` for the next period."""
    stand, free, built, ready = paths.stand, paths.free, paths.built, paths.ready
    for level in range(stand.shape[2]):
        held = stand[segment, period, level]
        least = np.inf
        if held < np.inf:
            least = free[segment, period, level] + held
            works = period
            while works >= 0 and ready[segment, works] > period:
                if works < period:
                    held += stand[segment, works, level]
                if ready[segment, works] == period + 1:
                    least = min(least, built[segment, works, level] + held)
                works -= 1
        free[segment, period + 1, level] = least


@compiled
def retreat(paths: Paths, segment: int, period: int, entry: Floats) -> None:
    """Fill `after` and `to_go` for a period, for the levels at which `entry` is finite."""
    stand, to_go, after = paths.stand[segment], paths.to_go[segment], paths.after[segment, period]
    ready = paths.ready[segment, period]
    for level in range(len(after)):
        to_go[period, level] = stand[period, level] + to_go[period + 1, level]
        after[level] = to_go[ready, level]
    for locked in range(period, ready):
        for level in range(len(after)):
            after[level] += stand[locked, level]
    weight = paths.weight[segment, period]
    if weight == np.inf:
        return
    price = paths.price[min(period, len(paths.price) - 1), segment]
    low, high = live_range(after)
    for source in range(high - 1):
        if entry[source] < np.inf:
            least = to_go[period, source]
            for target in range(np.uint64(max(low, source + 1)), np.uint64(high)):
                least = min(least, after[target] + weight * price[source, target])
            to_go[period, source] = least


@compiled
def look_back(paths: Paths, segment: int) -> float:
    """Fill `after` and `to_go` for all periods, and return the shortest path's cost."""
    for period in range(paths.stand.shape[1] - 1, 0, -1):
        retreat(paths, segment, period, paths.stand[segment, period - 1])
    retreat(paths, segment, 0, paths.free[segment, 0])
    return float(paths.to_go[segment, 0, 0])


@compiled
def look_ahead(paths: Paths, segment: int) -> None:
    """Fill `built` and `free` for all periods."""
    for period in range(paths.stand.shape[1]):
        build(paths, segment, period)
        advance(paths, segment, period)


@compiled
def through(paths: Paths, segment: int, period: int, costs: Floats) -> None:
    """Fill `costs` with the cheapest path that stands at each level in a period."""
    stand, built, to_go, ready = paths.stand, paths.built, paths.to_go, paths.ready
    first = period
    while first > 0 and ready[segment, first - 1] > period:
        first -= 1
    for level in range(len(costs)):
        if stand[segment, period, level] == np.inf:
            costs[level] = np.inf
            continue
        # Slide over the works whose lock covers this period, from the latest to the earliest.
        least = paths.free[segment, period, level] + to_go[segment, period + 1, level]
        behind = 0.0
        for works in range(period, first - 1, -1):
            if works < period:
                behind += stand[segment, works, level]
            cost = built[segment, works, level] + behind
            if cost < np.inf:
                for locked in range(period + 1, ready[segment, works]):
                    cost += stand[segment, locked, level]
                least = min(least, cost + to_go[segment, ready[segment, works], level])
        costs[level] = least + stand[segment, period, level]


@compiled
def options(paths: Paths, segment: int, period: int, level: int, costs: Floats) -> None:
    """Fill `costs` with the cost to go, by the level that an unlocked segment moves to."""
    costs[:] = np.inf
    costs[level] = paths.stand[segment, period, level] + paths.to_go[segment, period + 1, level]
    weight = paths.weight[segment, period]
    if weight < np.inf:
        price = paths.price[min(period, len(paths.price) - 1), segment, level]
        for target in range(level + 1, len(costs)):
            costs[target] = weight * price[target] + paths.after[segment, period, target]


@compiled
def trace(paths: Paths, segment: int, levels: Ints) -> None:
    """Fill `levels` with the shortest path, given `to_go`."""
    costs = np.empty(paths.stand.shape[2])
    level, ready = 0, 0
    for period in range(len(levels)):
        if period >= ready:
            options(paths, segment, period, level, costs)
            best = int(np.argmin(costs))
            if best > level:
                level, ready = best, paths.ready[segment, period]
        levels[period] = level


@compiled
def refresh(paths: Paths) -> float:
    """Fill `after` and `to_go` anew, and return the sum of the shortest paths."""
    total = 0.0
    for segment in range(len(paths.stand)):
        total += look_back(paths, segment)
    return total


@compiled
def shortest(paths: Paths) -> Plan:
    """Each segment's shortest path, given `to_go`."""
    plan = np.empty(paths.weight.shape, dtype=np.int64)
    for segment in range(len(plan)):
        trace(paths, segment, plan[segment])
    return plan
