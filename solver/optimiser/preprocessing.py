"""Shrink the network step by step, and keep count of what each step removed."""

import time

from solver.messages import Message, gettext_noop
from solver.optimiser.paper_techniques import TECHNIQUES, dominated, obstacle
from solver.problem.network import Network, count_variables
from solver.problem.objective import Problem
from solver.result import Reduction, Technique, Variables


class Tally:
    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._before = self._left = count_variables(problem.first)
        self._since = time.monotonic()
        self.reductions: list[Reduction] = []

    @property
    def variables(self) -> Variables:
        return Variables(self._before, self._left)

    def note(self, technique: Technique, left: int, seconds: float | None = None) -> None:
        """Without `seconds`, the step took all the time since the last."""
        now, left = time.monotonic(), min(left, self._left)
        took = now - self._since if seconds is None else seconds
        self.reductions.append(Reduction(technique, self._left - left, took))
        self._left, self._since = left, now

    def skip_techniques(self, reason: Message) -> None:
        self.reductions += [Reduction(technique, 0, 0.0, reason) for technique in TECHNIQUES]

    def apply_techniques(self, network: Network, *, intervals: bool) -> Network:
        if len(self._problem.futures) > 1:
            self.skip_techniques(Message(gettext_noop("Its proof needs a single future.")))
            return network
        for technique in TECHNIQUES:
            if reason := obstacle(technique, self._problem.first, intervals=intervals):
                self.reductions.append(Reduction(technique, 0, 0.0, reason))
            else:
                network = network.where(~dominated(technique, self._problem.first, network))
                network = network.connected()
                self.note(technique, network.variables)
        return network
