"""Gather what ties the parts together within a period, for the compiled loops."""

from dataclasses import dataclass, field

import numpy as np

from solver.arrays import Floats, Ints
from solver.problem.damages import Damages, ranks
from solver.problem.objective import Problem
from solver.problem.tables import Tables
from solver.search.periods import Risks


@dataclass(frozen=True)
class _Link:
    """One mechanism in one future: its damage, or else its share in some segments' standards."""

    future: int
    damages: Damages | None
    peaks: list[tuple[int, int, Floats]] = field(default_factory=list)
    """Each standard's number and period, and what the levels use of it. Axes: part, level."""


class Links:
    """A standard's toll on a weakest link is charged to the level with the largest K.

    That level's probability is at most the largest, so the bound holds, and it is seldom less.
    """

    def __init__(self, problem: Problem) -> None:
        parts, periods, levels = problem.allowed.shape
        self._links: list[_Link] = []
        first = 0
        for index, future in enumerate(problem.futures):
            self._links += _links_of(index, future, first)
            first += len(future.shared_standards)
        self.futures: Ints = np.array([link.future for link in self._links], dtype=np.int64)
        count = len(self._links)

        risk = np.zeros((count, periods, parts, levels))
        rank = np.empty(risk.shape, dtype=np.int64)
        height_term, reference = np.ones((count, levels)), np.full(count, -1)
        independent = np.zeros(count, dtype=bool)
        for index, link in enumerate(self._links):
            future, damages = problem.futures[link.future], link.damages
            if damages is None:
                used = np.zeros(problem.allowed.shape)
                for _, period, peaks in link.peaks:
                    used[:, period] += peaks
                rank[index] = ranks(used, np.ones(parts)).swapaxes(0, 1)
                continue
            risk[index], rank[index] = damages.risk.swapaxes(0, 1), damages.rank.swapaxes(0, 1)
            height_term[index], independent[index] = future.height_term, damages.independent
            reference[index] = future.reference if future.height_matters else -1
        order = np.argsort(rank.reshape(count, periods, parts * levels), axis=2)
        self._risks = Risks(
            weight=np.ones(count),
            risk=risk,
            rank=rank,
            order=np.stack(np.divmod(order, levels), axis=3),
            height_term=height_term,
            reference=reference,
            independent=independent,
        )

    def risks(self, futures: Floats, standards: Floats) -> Risks:
        """With a weight for each future, and a toll for each shared standard."""
        risks = self._risks._replace(weight=futures[self.futures])
        if not (standards.any() and any(link.peaks for link in self._links)):
            return risks
        risk = risks.risk * risks.weight[:, None, None, None]
        for own, link in zip(risk, self._links, strict=True):
            for number, period, peaks in link.peaks:
                if standards[number]:
                    own[period] += standards[number] * peaks
        return risks._replace(risk=risk, weight=np.ones(len(risk)))


def _links_of(index: int, future: Tables, first_standard: int) -> list[_Link]:
    links = [_Link(index, damages) for damages in future.mechanisms if future.ties_parts(damages)]
    weakest = [link for link in links if link.damages and not link.damages.independent]
    of_some: dict[tuple[frozenset[int], int], _Link] = {}
    for number, standard in enumerate(future.shared_standards, start=first_standard):
        for mechanism, peaks in enumerate(standard.peaks):
            if not peaks.any():
                continue
            link = weakest[mechanism]
            if len(standard.parts) < len(future.parts):
                link = of_some.setdefault((standard.parts, mechanism), _Link(index, None))
            link.peaks.append((number, standard.period, peaks))
    return [*links, *of_some.values()]
