"""The arcs that the bound cannot rule out."""

import numpy as np

from solver.arrays import Floats, Ints
from solver.search.compiled import compiled
from solver.search.paths import Paths, look_ahead, look_back, through


@compiled
def surviving_arcs(paths: Paths, cutoff: float, codes: Ints, floors: Floats) -> int:
    """List the arcs on paths within the cutoff, each with its bound, and return how many.

    Past the length of `codes` they are only counted.
    """
    segments, periods, levels = paths.stand.shape
    shortest, staying = np.empty(segments), np.empty((periods + 1, levels))
    for segment in range(segments):
        shortest[segment] = look_back(paths, segment)
        look_ahead(paths, segment)
    total, count = shortest.sum(), 0
    if total == np.inf:
        return 0
    for segment in range(segments):
        others = total - shortest[segment]
        staying[0] = np.inf
        staying[0, 0] = 0
        for period in range(periods):
            through(paths, segment, period, staying[period + 1])
            price = paths.price[min(period, len(paths.price) - 1), segment]
            for source in range(levels):
                if others + staying[period, source] > cutoff or staying[period, source] == np.inf:
                    continue
                for target in range(source, levels):
                    if target == source:
                        floor = max(staying[period, source], staying[period + 1, source])
                    else:
                        floor = (
                            paths.free[segment, period, source]
                            + paths.weight[segment, period] * price[source, target]
                            + paths.after[segment, period, target]
                        )
                    if others + floor <= cutoff:
                        if count < len(codes):
                            node = (segment * periods + period) * levels + source
                            codes[count], floors[count] = node * levels + target, others + floor
                        count += 1
    return count
