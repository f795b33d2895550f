"""Branch and bound: tighten a node's bound, and split it where a gap stays."""

import heapq
import math

from solver.arrays import Plan
from solver.clock import Clock
from solver.problem.network import Network
from solver.problem.objective import Problem
from solver.search.branching import split
from solver.search.incumbent import Incumbent
from solver.search.node import Node, tighten
from solver.search.paths import refresh, shortest
from solver.search.relaxation import Relaxation
from solver.search.survivors import Survivors, count_arcs

EXHAUSTIVE_NODES = 100
"""Up to this many nodes every optimal plan survives; later, only those better by the gap."""
DIVING_SHARE = 0.2
"""Of all nodes, those spent on following one branch to its end, where better plans turn up."""
MAX_STORED_BYTES = 800_000_000


class Search:
    def __init__(
        self, problem: Problem, start: Plan, gap: float, clock: Clock, *, exhaustive: bool
    ) -> None:
        self.nodes, self.seconds = 0, 0.0
        self._clock, self._relaxation = clock, Relaxation(problem)
        self.incumbent = Incumbent(self._relaxation, start, gap, clock, exhaustive=exhaustive)
        self._root = Node(0.0, problem.allowed, None, self._relaxation.start)
        self._open, self._stored = [self._root], self._root.size
        self._branch: list[Node] = []
        """Open nodes that go before the others, the last one first."""
        self._dived, self._diving = 0, False
        self._closed_bound = math.inf
        self._closed = Survivors(self._relaxation, self.incumbent)

    @property
    def finished(self) -> bool:
        return not (self._open or self._branch)

    @property
    def bound(self) -> float:
        nearest = [node.bound for node in self._open[:1] + self._branch]
        return min(self.incumbent.cost, self._closed_bound, *nearest)

    @property
    def bound_outside_survivors(self) -> float:
        return math.inf if self.incumbent.exhaustive else self._closed_bound

    def run(self, max_nodes: float = math.inf) -> None:
        """Take the node with the least bound, until the gap closes or time or nodes run out."""
        started = self._clock.seconds
        while not self.finished and self.nodes < max_nodes:
            if self.nodes and self._clock.is_up():
                break
            if self._branch:
                node, self._dived = self._branch.pop(), self._dived + 1
            else:
                node = heapq.heappop(self._open)
                self._stored -= node.size
                self._diving = self._dived < DIVING_SHARE * (self.nodes + 1)
            self._file(self._expand(node))
            self._clock.report("search", self.incumbent.cost, self.bound)
        self.seconds += self._clock.seconds - started

    def survivors(self) -> Network | None:
        """The arcs of the best plan and of all that may beat it. None if they are too many."""
        survivors = self._closed.copy()
        nodes = self._open + self._branch
        if all(not self._clock.is_up() and survivors.add(node) for node in nodes):
            return survivors.network()
        return None

    def variables_left(self) -> int:
        """After bounding without any split, which costs little to count."""
        if math.isinf(self._root.bound):
            return 2 * self.incumbent.plan.size
        arcs = count_arcs(self._relaxation, self.incumbent, self._root)
        return max(arcs + int(self._root.alive.sum()), 2 * self.incumbent.plan.size)

    def root_survivors(self) -> Network:
        survivors = Survivors(self._relaxation, self.incumbent, most=self.variables_left())
        if math.isfinite(self._root.bound):
            survivors.add(self._root)
        return survivors.network()

    def _file(self, children: list[Node]) -> None:
        """Once memory is full, each node is searched depth first, which needs no more."""
        followed = len(children) if self._stored > MAX_STORED_BYTES else int(self._diving)
        self._branch += reversed(children[:followed])
        for node in children[followed:]:
            self._stored += node.size
            heapq.heappush(self._open, node)

    def _expand(self, node: Node) -> list[Node]:
        """The sides of a node that are still open, the most promising first."""
        relaxation, incumbent = self._relaxation, self.incumbent
        incumbent.exhaustive &= self.nodes < EXHAUSTIVE_NODES
        if node.bound >= incumbent.enough and self.nodes:
            return self._close(node)
        self.nodes += 1
        floors = tighten(node, relaxation, incumbent, self._clock, is_root=self.nodes == 1)
        self._closed_bound = min(self._closed_bound, incumbent.cutoff)
        if node.bound >= incumbent.enough:
            return self._close(node)
        if self.nodes == 1:
            incumbent.levels = node.alive
        if sides := split(relaxation, node.tolls, node.alive, floors, incumbent.cost - node.bound):
            return [node.within(side) for side in sides]
        # One plan is left at most. If it breaks a limit, no toll need prove that.
        paths = node.paths(relaxation, incumbent)
        if math.isfinite(refresh(paths)):
            incumbent.offer(shortest(paths), node.tolls)
        return []

    def _close(self, node: Node) -> list[Node]:
        self._closed_bound = min(self._closed_bound, node.bound)
        if self.incumbent.exhaustive and node.bound <= self.incumbent.cutoff:
            self.incumbent.exhaustive = self._closed.add(node)
        return []
