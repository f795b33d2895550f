"""The arcs that the bound cannot rule out."""

from copy import copy
from typing import Self

import numpy as np

from solver.arrays import Floats, Ints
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
        network = Network.of_codes(self._relaxation.shape, codes)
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
