"""Split the plans of a node in two, where its near-best plans disagree most."""

import numpy as np

from solver.arrays import Flags, Floats
from solver.search.compiled import compiled
from solver.search.paths import Paths


def split(paths: Paths, floors: Floats, gap: float) -> tuple[Flags, Flags] | None:
    """The levels of both sides, the more promising first. None if only one plan is left."""
    segment, period, level = _most_disputed(paths, floors, gap)
    if segment < 0:
        return None
    low, high = np.isfinite(paths.stand), np.isfinite(paths.stand)
    low[segment, : period + 1, level + 1 :] = False
    high[segment, period:, : level + 1] = False
    own = np.where(np.isfinite(paths.stand[segment, period]), floors[segment, period], np.inf)
    return (low, high) if own.argmin() <= level else (high, low)


@compiled
def _most_disputed(paths: Paths, floors: Floats, gap: float) -> tuple[int, int, int]:
    """The rival to a best level that stands for most money, and is nearly as good."""
    segments, periods, levels = floors.shape
    most, choice = -np.inf, (-1, -1, -1)
    for segment in range(segments):
        for period in range(periods):
            stand, floor = paths.stand[segment, period], floors[segment, period]
            price = paths.price[min(period, len(paths.price) - 1), segment]
            best = -1
            for level in range(levels):
                if stand[level] < np.inf and (best < 0 or floor[level] < floor[best]):
                    best = level
            for level in range(levels):
                if level == best or stand[level] == np.inf:
                    continue
                low, high = min(level, best), max(level, best)
                stake = min(paths.weight[segment, period] * price[low, high], 1e6 * gap)
                score = np.log(max(stake, 1e-300)) - 20 * (floor[level] - floor[best]) / gap
                if score > most or choice[0] < 0:
                    most, choice = score, (segment, period, (low + high) // 2)
    return choice
