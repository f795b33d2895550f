"""Raise the lower bound by sharing out each period's risk anew, and drop hopeless levels.

`shares` is θ: what a segment's path is charged for a future's risk. No choice of levels is
charged more than its risk, so the sum of the shortest paths is a bound on every plan.
"""

import numpy as np

from solver.arrays import Floats
from solver.search.compiled import compiled
from solver.search.paths import Paths, advance, build, retreat, through
from solver.search.periods import Choices, Risks, settle


@compiled
def sweep(
    paths: Paths, risks: Risks, choices: Choices, shares: Floats, floors: Floats, cutoff: float
) -> float:
    """Go forward and back once, and return the bound. `to_go` must be fresh, and stays so.

    The shares need not be valid beforehand: the way forward makes them so. On the way back,
    `floors` gets a bound on the plans through each level, and levels past the cutoff are dropped.
    Axes of `floors`: segment, period, level. `shares` has the future before those.
    """
    segments, periods, _ = paths.stand.shape
    for period in range(periods):
        for segment in range(segments):
            build(paths, segment, period)
        if not _share_out(paths, risks, choices, shares, floors, np.inf, period):
            return np.inf
        for segment in range(segments):
            advance(paths, segment, period)
    for period in range(periods - 1, -1, -1):
        if not _share_out(paths, risks, choices, shares, floors, cutoff, period):
            return np.inf
        for segment in range(segments):
            retreat(paths, segment, period, paths.free[segment, period])
    return float(paths.to_go[:, 0, 0].sum())


@compiled
def push(paths: Paths, shares: Floats, previous: Floats, momentum: float) -> None:
    """Carry the last change of the shares further, which gets the bound past flat stretches."""
    segments, periods, levels = paths.stand.shape
    for future in range(len(shares)):
        for segment in range(segments):
            for period in range(periods):
                for level in range(levels):
                    share = shares[future, segment, period, level]
                    step = momentum * (share - previous[future, segment, period, level])
                    previous[future, segment, period, level] = share
                    shares[future, segment, period, level] = share + step
                    paths.stand[segment, period, level] += step


@compiled
def _share_out(
    paths: Paths,
    risks: Risks,
    choices: Choices,
    shares: Floats,
    floors: Floats,
    cutoff: float,
    period: int,
) -> bool:
    """Charge each segment its part of the best plan through each of its levels."""
    costs, best, part, _ = choices
    segments, levels = costs.shape
    stand, lifts = paths.stand, np.empty(segments)
    total = 0.0
    for segment in range(segments):
        through(paths, segment, period, costs[segment])
        total += costs[segment].min()
    if total > cutoff or total == np.inf:
        return False
    for segment in range(segments):
        others = total - costs[segment].min()
        for level in range(levels):
            floors[segment, period, level] = others + costs[segment, level]
            if others + costs[segment, level] > cutoff:
                stand[segment, period, level] = costs[segment, level] = np.inf

    for future in range(len(shares)):
        # Counting from each segment's cheapest level keeps the shares small, and so exact.
        base = 0.0
        for segment in range(segments):
            least = np.inf
            for level in range(levels):
                costs[segment, level] -= shares[future, segment, period, level]
                least = min(least, costs[segment, level])
            if least == np.inf:
                return False
            for level in range(levels):
                costs[segment, level] -= least
            lifts[segment], base = least, base + least
        settle(risks, future, period, choices)
        for segment in range(segments):
            for level in range(levels):
                floor = base + best[segment, level]
                floors[segment, period, level] = floor
                if floor > cutoff or floor == np.inf:
                    stand[segment, period, level] = costs[segment, level] = np.inf
                    continue
                share = part[segment, level] - costs[segment, level]
                stand[segment, period, level] += share - shares[future, segment, period, level]
                shares[future, segment, period, level] = share
                costs[segment, level] = part[segment, level] + lifts[segment]
    return True
