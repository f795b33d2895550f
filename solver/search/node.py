"""A set of plans in the search, and the sweeps that raise its bound."""

import itertools
import math
from dataclasses import dataclass, field

import numpy as np

from solver.arrays import Flags, Floats
from solver.clock import Clock
from solver.search.affordable import affordable
from solver.search.incumbent import Incumbent
from solver.search.lagrange_multipliers import Tuner
from solver.search.paths import Paths, refresh
from solver.search.plan_heuristics import walk
from solver.search.relaxation import Relaxation, Tolls
from solver.search.sweeps import push, sweep

ROOT_PATIENCE, PATIENCE = 30, 16
DESIGNS_ROOT_PATIENCE = 100
"""With designs the bound has long flat stretches, after which it mostly closes without a split."""
STALLED = 0.05
"""A node is split once that many sweeps close less than this share of its gap."""
_numbers = itertools.count()


@dataclass(order=True)
class Node:
    """Ordered by bound, then by age."""

    bound: float
    alive: Flags = field(compare=False)
    """The levels that its plans may use. Axes: part, period, level."""
    live_shares: Floats | None = field(compare=False)
    """Axes: link, live level. None stands for zeros."""
    tolls: Tolls = field(compare=False)
    number: int = field(default_factory=lambda: next(_numbers))

    @property
    def size(self) -> int:
        return self.alive.nbytes + (0 if self.live_shares is None else self.live_shares.nbytes)

    def shares(self, relaxation: Relaxation) -> Floats:
        shares = np.zeros((len(relaxation.links.futures), *relaxation.shape))
        if self.live_shares is not None:
            shares[:, self.alive] = self.live_shares
        return shares

    def paths(self, relaxation: Relaxation, incumbent: Incumbent) -> Paths:
        return relaxation.paths(self.tolls, self.alive, self.shares(relaxation), incumbent.ready)

    def within(self, alive: Flags) -> "Node":
        """Those of its plans that keep to fewer levels."""
        shares = None if self.live_shares is None else self.live_shares[:, alive[self.alive]]
        return Node(self.bound, alive, shares, self.tolls)


def tighten(
    node: Node, relaxation: Relaxation, incumbent: Incumbent, clock: Clock, *, is_root: bool
) -> Floats:
    """Sweep until the node's bound closes it or stalls, and return a bound for each level."""
    problem, choices, tolls = relaxation.problem, relaxation.choices, node.tolls
    alive = affordable(problem, node.alive) if problem.limit_count else node.alive
    shares, floors = node.shares(relaxation), np.zeros(relaxation.shape)
    paths, previous = relaxation.paths(tolls, alive, shares, incumbent.ready), shares.copy()
    tuner = Tuner(relaxation)
    root_patience = ROOT_PATIENCE if problem.first.as_in_paper else DESIGNS_ROOT_PATIENCE
    patience = root_patience if is_root else PATIENCE
    bounds: list[float] = []
    last, rising = -math.inf, 0
    while math.isfinite(refresh(paths)):
        offset, risks = relaxation.offset(tolls), relaxation.risks(tolls)
        reached = offset + sweep(paths, risks, choices, shares, floors, incumbent.cutoff - offset)
        if math.isinf(reached):
            break
        node.bound = max(node.bound, reached)
        bounds.append(node.bound)
        gain = node.bound - bounds[-patience] if len(bounds) >= patience else math.inf
        stalled = gain < STALLED * (incumbent.enough - node.bound) or clock.is_up()
        if tuner.active or stalled or node.bound >= incumbent.enough or len(bounds) % 3 == 1:
            plan = walk(paths, risks, choices, shares)
            incumbent.offer(plan, tolls)
        if is_root:
            clock.report("bounding", incumbent.cost, min(node.bound, incumbent.cost))
        if stalled or node.bound >= incumbent.enough:
            node.alive, node.tolls = np.isfinite(paths.stand), tolls
            node.live_shares = shares[:, node.alive]
            return floors

        # Nesterov's momentum, which starts anew whenever the bound falls.
        last, rising = reached, rising + 1 if reached > last and len(bounds) > 1 else 0
        push(paths, shares, previous, min(0.95, rising / (rising + 6)))
        if tuner.active or paths.ready is not incumbent.ready:
            # The root's first plans are too poor to say anything about the limits.
            new = tolls if is_root and len(bounds) < 20 else tuner.adjusted(tolls, plan)
            if problem.handicaps is not None:
                scale = (new.futures / tolls.futures)[relaxation.links.futures, None, None, None]
                shares, previous = shares * scale, previous * scale
            tolls = new
            paths = relaxation.paths(tolls, np.isfinite(paths.stand), shares, incumbent.ready)
    node.bound = math.inf
    return floors
