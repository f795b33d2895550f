"""Raise the lower bound by sharing out each period's risk anew, and drop hopeless levels.

`shares` is θ: what a part's path is charged for a link's risk. No choice of levels is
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
    Axes of `floors`: part, period, level. `shares` has the link before those.
    """
    parts, periods, _ = paths.stand.shape
    for period in range(periods):
        for part in range(parts):
            build(paths, part, period)
        if not _share_out(paths, risks, choices, shares, floors, np.inf, period):
            return np.inf
        for part in range(parts):
            advance(paths, part, period)
    for period in range(periods - 1, -1, -1):
        if not _share_out(paths, risks, choices, shares, floors, cutoff, period):
            return np.inf
        for part in range(parts):
            retreat(paths, part, period, paths.free[part, period])
    return float(paths.to_go[:, 0, 0].sum())


@compiled
def push(paths: Paths, shares: Floats, previous: Floats, momentum: float) -> None:
    """Carry the last change of the shares further, which gets the bound past flat stretches."""
    parts, periods, levels = paths.stand.shape
    for link in range(len(shares)):
        for part in range(parts):
            for period in range(periods):
                for level in range(levels):
                    share = shares[link, part, period, level]
                    step = momentum * (share - previous[link, part, period, level])
                    previous[link, part, period, level] = share
                    shares[link, part, period, level] = share + step
                    paths.stand[part, period, level] += step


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
    """Charge each part its share of the best plan through each of its levels."""
    costs, best, borne, _ = choices
    parts, levels = costs.shape
    stand, lifts = paths.stand, np.empty(parts)
    total = 0.0
    for part in range(parts):
        through(paths, part, period, costs[part])
        total += costs[part].min()
    if total > cutoff or total == np.inf:
        return False
    for part in range(parts):
        others = total - costs[part].min()
        for level in range(levels):
            floors[part, period, level] = others + costs[part, level]
            if others + costs[part, level] > cutoff:
                stand[part, period, level] = costs[part, level] = np.inf

    for link in range(len(shares)):
        # Counting from each part's cheapest level keeps the shares small, and so exact.
        base = 0.0
        for part in range(parts):
            least = np.inf
            for level in range(levels):
                costs[part, level] -= shares[link, part, period, level]
                least = min(least, costs[part, level])
            if least == np.inf:
                return False
            for level in range(levels):
                costs[part, level] -= least
            lifts[part], base = least, base + least
        settle(risks, link, period, choices)
        for part in range(parts):
            for level in range(levels):
                floor = base + best[part, level]
                floors[part, period, level] = floor
                if floor > cutoff or floor == np.inf:
                    stand[part, period, level] = costs[part, level] = np.inf
                    continue
                share = borne[part, level] - costs[part, level]
                stand[part, period, level] += share - shares[link, part, period, level]
                shares[link, part, period, level] = share
                costs[part, level] = borne[part, level] + lifts[part]
    return True
