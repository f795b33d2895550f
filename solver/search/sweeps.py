"""Raise the lower bound by sharing out each period's risk anew, and drop hopeless levels.

`shares` is θ: what a segment's path is charged for a future's risk. No choice of levels is
charged more than its risk, so the sum of the shortest paths is a bound on every plan.
"""

import numpy as np

from solver.arrays import Floats
from solver.search.compiled import compiled
from solver.search.paths import Paths, advance, build, retreat, through
from solver.search.periods import Risks, settle


@compiled
def sweep(paths: Paths, risks: Risks, shares: Floats, floors: Floats, cutoff: float) -> float:
    """Go forward and back once, and return the bound. `to_go` must be fresh, and stays so.

    `floors` gets a bound on the plans through each level, and levels past the cutoff are dropped.
    Axes of `floors`: segment, period, level. `shares` has the future before those.
    """
    segments, periods, levels = paths.stand.shape
    costs, best = np.empty((segments, levels)), np.empty((segments, levels))
    for period in range(periods):
        for segment in range(segments):
            build(paths, segment, period)
        if not _share_out(paths, risks, shares, floors, cutoff, period, costs, best):
            return np.inf
        for segment in range(segments):
            advance(paths, segment, period)
    for period in range(periods - 1, -1, -1):
        if not _share_out(paths, risks, shares, floors, cutoff, period, costs, best):
            return np.inf
        for segment in range(segments):
            retreat(paths, segment, period, paths.free[segment, period])
    return float(paths.to_go[:, 0, 0].sum())


@compiled
def _share_out(
    paths: Paths,
    risks: Risks,
    shares: Floats,
    floors: Floats,
    cutoff: float,
    period: int,
    costs: Floats,
    best: Floats,
) -> bool:
    """Give each segment an equal part of the best plan through each of its levels."""
    segments, levels = costs.shape
    stand = paths.stand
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
        for segment in range(segments):
            for level in range(levels):
                costs[segment, level] -= shares[future, segment, period, level]
        settle(risks, future, period, costs, best)
        for segment in range(segments):
            for level in range(levels):
                floor = best[segment, level]
                floors[segment, period, level] = floor
                if floor > cutoff or floor == np.inf:
                    stand[segment, period, level] = costs[segment, level] = np.inf
                    continue
                share = floor / segments - costs[segment, level]
                stand[segment, period, level] += share - shares[future, segment, period, level]
                shares[future, segment, period, level] = share
                costs[segment, level] = floor / segments
    return True
