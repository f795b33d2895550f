"""Branch and bound: tighten a node's bound, and split it where a gap stays."""

import heapq
import itertools
import math
from dataclasses import dataclass, field

import numpy as np

from solver.arrays import Flags, Floats, Ints, Plan
from solver.clock import Clock
from solver.network import Network
from solver.problem import Outcome, Problem
from solver.search.branching import split
from solver.search.incumbent import Incumbent
from solver.search.paths import Paths, refresh, shortest
from solver.search.relaxation import Relaxation, Tolls
from solver.search.survivors import surviving_arcs
from solver.search.sweeps import sweep
from solver.search.tolls import Tuner
from solver.search.walks import walk

ROUNDING = 1e-10
"""Levels are kept up to this far above the best plan, so that rounding cannot drop an optimum."""
EXHAUSTIVE_NODES = 100
"""Up to this many nodes every optimal plan survives; later, only those better by the gap."""
MAX_LISTED_ARCS = 300_000
MAX_STORED_BYTES = 600_000_000
_numbers = itertools.count()


@dataclass(order=True)
class Node:
    """A set of plans. It keeps the shares of its live levels alone, to save memory."""

    bound: float
    alive: Flags = field(compare=False)
    shares: Floats | None = field(compare=False)
    """Axes: future, live level. None: start from the root's."""
    tolls: Tolls = field(compare=False)
    number: int = field(default_factory=lambda: next(_numbers))

    @property
    def size(self) -> int:
        return self.alive.nbytes + (0 if self.shares is None else self.shares.nbytes)


class Search:
    def __init__(
        self, problem: Problem, start: Plan, gap: float, clock: Clock, *, exhaustive: bool
    ) -> None:
        self.nodes = self.sweeps = 0
        self.seconds = 0.0
        self._problem, self._gap, self._clock = problem, max(gap, ROUNDING), clock
        self._relaxation = relaxation = Relaxation(problem)
        self.incumbent = Incumbent(relaxation, start, clock)
        self._root_shares = np.zeros((len(relaxation.coupled), *relaxation.shape))
        self._root_alive, self._root_tolls = problem.allowed, relaxation.start
        self._floors = np.zeros(relaxation.shape)
        self._open = [Node(0.0, problem.allowed, None, relaxation.start)]
        self._stored = self._open[0].size
        self._closed_bound = math.inf
        self._closed_arcs: list[tuple[Ints, Floats]] | None = [] if exhaustive else None

    @property
    def finished(self) -> bool:
        return not self._open

    @property
    def bound(self) -> float:
        return min(self.incumbent.cost, self._closed_bound, *(n.bound for n in self._open[:1]))

    @property
    def outcome(self) -> Outcome:
        return Outcome(self.incumbent.plan, self.bound)

    def run(self, max_nodes: float = math.inf) -> None:
        """Take the node with the least bound, until the gap closes or time or nodes run out."""
        started = self._clock.seconds
        while self._open and self.nodes < max_nodes and not (self.nodes and self._clock.is_up()):
            node = heapq.heappop(self._open)
            self._stored -= node.size
            for child in self._expand(node):
                if self._stored > MAX_STORED_BYTES:
                    child.shares = None
                self._stored += child.size
                heapq.heappush(self._open, child)
            self._clock.report("search", self.incumbent.cost, self.bound)
        self.seconds += self._clock.seconds - started

    def survivors(self) -> Network | None:
        """The arcs of the best plan and of all that may beat it. None if they are too many."""
        listed = list(self._closed_arcs or ())
        for node in self._open:
            arcs = self._list_arcs(self._paths_of(node, self._shares_of(node)), node.tolls)
            if arcs is None or self._clock.is_up():
                return None
            listed = _merged([*listed, arcs])
        codes = [np.zeros(0, np.int64)] + [arcs[floors <= self._cutoff] for arcs, floors in listed]
        network = Network.of_codes(self._relaxation.shape, np.concatenate(codes))
        return network.with_plan(self.incumbent.plan).connected()

    def variables_left(self) -> int:
        """After bounding at the root, which costs little to count."""
        paths, cutoff = self._root_paths()
        arcs = surviving_arcs(paths, cutoff, np.empty(0, dtype=np.int64), np.empty(0))
        return arcs + int(self._root_alive.sum())

    def root_survivors(self) -> Network:
        paths, cutoff = self._root_paths()
        codes = np.empty(self.variables_left(), dtype=np.int64)
        count = surviving_arcs(paths, cutoff, codes, np.empty(len(codes)))
        network = Network.of_codes(self._relaxation.shape, codes[:count])
        return network.with_plan(self.incumbent.plan).connected()

    def _root_paths(self) -> tuple[Paths, float]:
        tolls, ready = self._root_tolls, self.incumbent.ready
        paths = self._relaxation.paths(tolls, self._root_alive, self._root_shares, ready)
        return paths, self._cutoff - self._relaxation.offset(tolls)

    @property
    def bound_outside_survivors(self) -> float:
        return self._closed_bound if self._closed_arcs is None else math.inf

    @property
    def _enough(self) -> float:
        """A bound that closes a node."""
        return self.incumbent.cost * (1 - self._gap)

    @property
    def _cutoff(self) -> float:
        if self._closed_arcs is None:
            return self._enough
        return self.incumbent.cost * (1 + ROUNDING)

    def _expand(self, node: Node) -> list[Node]:
        if self.nodes >= EXHAUSTIVE_NODES:
            self._closed_arcs = None
        if node.bound >= self._enough and self._closed_arcs is None:
            self._closed_bound = min(self._closed_bound, node.bound)
            return []
        self.nodes += 1
        shares = self._shares_of(node)
        paths = self._tighten(node, shares)
        if self._closed_arcs is None:
            self._closed_bound = min(self._closed_bound, self._cutoff)
        if self.nodes == 1:
            self._root_shares, self._root_alive = shares, np.isfinite(paths.stand)
            self._root_tolls = node.tolls
        if node.bound >= self._enough:
            return self._close(node, paths)
        sides = split(paths, self._floors, self.incumbent.cost - node.bound)
        if sides is None:
            # One plan is left. If it breaks a limit, no toll need prove that.
            was_binding = self.incumbent.intervals_bind
            if math.isfinite(refresh(paths)):
                self.incumbent.offer(shortest(paths), node.tolls, self._root_alive)
            return [node] if self.incumbent.intervals_bind != was_binding else []
        return [Node(node.bound, side, shares[:, side], node.tolls) for side in sides]

    def _close(self, node: Node, paths: Paths) -> list[Node]:
        self._closed_bound = min(self._closed_bound, node.bound)
        if self._closed_arcs is not None and node.bound <= self._cutoff:
            arcs = self._list_arcs(paths, node.tolls)
            self._closed_arcs = None if arcs is None else _merged([*self._closed_arcs, arcs])
        return []

    def _tighten(self, node: Node, shares: Floats) -> Paths:
        """Sweep until the node closes or its bound stalls."""
        relaxation, incumbent = self._relaxation, self.incumbent
        tuner = Tuner(self._problem, node.tolls, incumbent.cost - node.bound)
        paths = self._paths_of(node, shares)
        patience = (12 if tuner.active else 4) * (3 if self.nodes == 1 else 1)
        history = []
        reached = refresh(paths)
        while math.isfinite(reached):
            offset, risks = relaxation.offset(node.tolls), relaxation.risks(node.tolls)
            reached = offset + sweep(paths, risks, shares, self._floors, self._cutoff - offset)
            self.sweeps += 1
            if not math.isfinite(reached):
                break
            node.bound = max(node.bound, reached)
            history.append(node.bound)
            plan = walk(paths, risks, shares)
            incumbent.offer(plan, node.tolls, self._root_alive)
            if self.nodes == 1:
                self._clock.report("bounding", incumbent.cost, min(node.bound, incumbent.cost))
            gain = node.bound - history[-patience] if len(history) >= patience else math.inf
            missing = self._enough - node.bound
            if missing <= 0 or gain < 0.02 * missing or self._clock.is_up():
                return paths
            if tuner.active or paths.ready is not incumbent.ready:
                tolls = tuner.adjusted(node.tolls, plan)
                shares *= (tolls.futures / node.tolls.futures)[relaxation.coupled, None, None, None]
                node.tolls = tolls
                paths = relaxation.paths(tolls, np.isfinite(paths.stand), shares, incumbent.ready)
                reached = refresh(paths)
        node.bound = math.inf
        return paths

    def _shares_of(self, node: Node) -> Floats:
        if node.shares is None:
            return self._root_shares * (self._problem.handicaps is None)
        shares = np.zeros_like(self._root_shares)
        shares[:, node.alive] = node.shares
        return shares

    def _paths_of(self, node: Node, shares: Floats) -> Paths:
        return self._relaxation.paths(node.tolls, node.alive, shares, self.incumbent.ready)

    def _list_arcs(self, paths: Paths, tolls: Tolls) -> tuple[Ints, Floats] | None:
        codes, floors = np.empty(MAX_LISTED_ARCS, dtype=np.int64), np.empty(MAX_LISTED_ARCS)
        offset = self._relaxation.offset(tolls)
        count = surviving_arcs(paths, self._cutoff - offset, codes, floors)
        return (codes[:count].copy(), floors[:count] + offset) if count <= len(codes) else None


def _merged(listed: list[tuple[Ints, Floats]]) -> list[tuple[Ints, Floats]]:
    """Each arc once, with its least bound."""
    codes, floors = (np.concatenate(column) for column in zip(*listed, strict=True))
    order = np.argsort(floors)
    unique, first = np.unique(codes[order], return_index=True)
    return [(unique, floors[order][first])]
