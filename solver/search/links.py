"""Gather what ties the parts together within a period, for the compiled loops."""

from collections import Counter

import numpy as np

from solver.arrays import Floats
from solver.problem.damages import ranks
from solver.problem.objective import Problem
from solver.search.periods import Risks


class Links:
    """First each future's mechanisms, then the weakest links within standards.

    A standard holds in one period, so those of different periods share a link.
    """

    def __init__(self, problem: Problem) -> None:
        parts, periods, levels = problem.allowed.shape
        tied = [
            (index, future, damages)
            for index, future in enumerate(problem.futures)
            for damages in future.mechanisms
            if future.ties_parts(damages)
        ]
        self._futures = [index for index, _, _ in tied]
        self._standards, mechanisms = np.nonzero(problem.standard_peaks.any(axis=(2, 3)))
        self._periods = problem.standard_periods[self._standards]
        self._slots = np.empty_like(self._periods)
        taken: Counter[int] = Counter()
        for index, period in enumerate(self._periods.tolist()):
            self._slots[index] = len(tied) + taken[period]
            taken[period] += 1
        count = len(tied) + max(taken.values(), default=0)

        risk = np.zeros((count, periods, parts, levels))
        rank = np.empty(risk.shape, dtype=np.int64)
        height_term, reference = np.ones((count, levels)), np.full(count, -1)
        independent = np.zeros(count, dtype=bool)
        for link, (_, future, damages) in enumerate(tied):
            risk[link], rank[link] = damages.risk.swapaxes(0, 1), damages.rank.swapaxes(0, 1)
            height_term[link], independent[link] = future.height_term, damages.independent
            reference[link] = future.reference if future.height_matters else -1
        risk[self._slots, self._periods] = problem.standard_peaks[self._standards, mechanisms]
        for link in range(len(tied), count):
            rank[link] = ranks(risk[link].swapaxes(0, 1), np.ones(parts)).swapaxes(0, 1)
        order = np.argsort(rank.reshape(count, periods, parts * levels), axis=2)
        self.risks = Risks(
            weight=np.zeros((count, periods)),
            risk=risk,
            rank=rank,
            order=np.stack(np.divmod(order, levels), axis=3),
            height_term=height_term,
            reference=reference,
            independent=independent,
        )

    def weighted(self, futures: Floats, standards: Floats) -> Risks:
        """With a weight for each future, and a toll for each shared standard."""
        weight = np.zeros(self.risks.weight.shape)
        weight[: len(self._futures)] = futures[self._futures, None]
        if len(self._standards):
            weight[self._slots, self._periods] = standards[self._standards]
        return self.risks._replace(weight=weight)

    def of_futures(self, values: Floats) -> Floats:
        """For each link its future's value, or 1 if it has none."""
        found = np.ones(len(self.risks.weight))
        found[: len(self._futures)] = values[self._futures]
        return found
