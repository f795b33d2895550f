"""The arcs that the bound cannot rule out."""

from copy import copy
from typing import Self

import numpy as np

from solver.arrays import Floats, Ints
from solver.problem.catalogue import ANYWHERE
from solver.problem.network import Network
from solver.search.compiled import compiled
from solver.search.incumbent import Incumbent
from solver.search.node import Node
from solver.search.paths import Paths, look_ahead, look_back, through
from solver.search.relaxation import Relaxation

MAX_LISTED_ARCS = 100_000


class Survivors:
    """Each arc is kept with its least bound, since a better plan may yet rule it out."""

    def __init__(
        self, relaxation: Relaxation, incumbent: Incumbent, most: int = MAX_LISTED_ARCS
    ) -> None:
        self._relaxation, self._incumbent, self._most = relaxation, incumbent, most
        self._codes: Ints = np.zeros(0, dtype=np.int64)
        self._floors: Floats = np.zeros(0)

    def copy(self) -> Self:
        return copy(self)

    def add(self, node: Node) -> bool:
        """Add a node's arcs, unless that makes too many."""
        codes, floors = np.empty(self._most, dtype=np.int64), np.empty(self._most)
        count = count_arcs(self._relaxation, self._incumbent, node, codes, floors)
        if count > self._most:
            return False
        offset = self._relaxation.offset(node.tolls)
        codes = np.append(self._codes, codes[:count])
        floors = np.append(self._floors, floors[:count] + offset)
        order = np.argsort(floors)
        self._codes, first = np.unique(codes[order], return_index=True)
        self._floors = floors[order][first]
        return len(self._codes) <= self._most

    def network(self) -> Network:
        codes = self._codes[self._floors <= self._incumbent.cutoff]
        network = Network.of_codes(self._relaxation.problem.first, codes)
        return network.with_plan(self._incumbent.plan).connected()


def count_arcs(
    relaxation: Relaxation,
    incumbent: Incumbent,
    node: Node,
    codes: Ints | None = None,
    floors: Floats | None = None,
) -> int:
    """A node's surviving arcs, which are also listed if there are arrays for that."""
    if codes is None or floors is None:
        codes, floors = np.empty(0, dtype=np.int64), np.empty(0)
    cutoff = incumbent.cutoff - relaxation.offset(node.tolls)
    return _list_arcs(node.paths(relaxation, incumbent), cutoff, codes, floors)


@compiled
def _list_arcs(paths: Paths, cutoff: float, codes: Ints, floors: Floats) -> int:
    """List the arcs on paths within the cutoff, each with its bound, and return how many.

    Past the length of `codes` they are only counted.
    """
    parts, periods, levels = paths.stand.shape
    shortest, staying = np.empty(parts), np.empty((periods + 1, levels))
    for part in range(parts):
        shortest[part] = look_back(paths, part)
        look_ahead(paths, part)
    total, count = shortest.sum(), 0
    if total == np.inf:
        return 0
    for part in range(parts):
        others = total - shortest[part]
        staying[0] = np.inf
        staying[0, 0] = 0
        for period in range(periods):
            through(paths, part, period, staying[period + 1])
            price = paths.price[min(period, len(paths.price) - 1), part]
            weight, free = paths.weight[part, period], paths.free[part, period]
            first = (part * periods + period) * levels * levels
            for level in range(levels):
                floor = others + max(staying[period, level], staying[period + 1, level])
                count = _note(first + level * levels + level, floor, cutoff, codes, floors, count)
            by_design = paths.origin[part, 0, 0] == ANYWHERE
            for row in range(paths.origin.shape[1] if by_design else len(price)):
                if not by_design and others + staying[period, row] > cutoff:
                    continue
                least = free.min() if by_design and not row else np.inf
                for target in range(0 if by_design else row + 1, levels):
                    source = max(paths.origin[part, row, target], 0) if by_design else row
                    floor = min(least, free[source]) + weight * price[row, target]
                    floor = others + (floor + paths.after[part, period, target])
                    code = first + source * levels + target
                    count = _note(code, floor, cutoff, codes, floors, count)
    return count


@compiled
def _note(code: int, floor: float, cutoff: float, codes: Ints, floors: Floats, count: int) -> int:
    if floor > cutoff or floor == np.inf:
        return count
    if count < len(codes):
        codes[count], floors[count] = code, floor
    return count + 1
