"""The order of work: a plan's works, year by year, ranked by the risk removed for each euro.

Against a weakest link, works on one section gain little while the next is as weak. So a step is
one works, or the works on the few weakest sections together, whichever removes most for its cost.
"""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import groupby

import numpy as np
from numpy.typing import NDArray

from solver.document.curves import Floats
from solver.document.schema import Document
from solver.pricing.plan_cost import TIE
from solver.pricing.plans import lay_out
from solver.pricing.works_effects import Dike, Effect, effects_of
from solver.result import Works


@dataclass(frozen=True)
class WorkStep:
    """Works that are ranked as one. Money is a present value in millions."""

    year: int
    works: tuple[Works, ...]
    investment: float
    """With upkeep."""
    risk_removed: float
    """Over the whole horizon, with the steps before it built and none of those after it."""
    invested: float
    """In this step and all before it."""
    risk_left: float
    probability: float
    """The ring's flood probability in `year`, after the step."""

    @property
    def ratio(self) -> float | None:
        """Risk removed for each euro. None for works that cost nothing."""
        return self.risk_removed / self.investment if self.investment > 0 else None


@dataclass(frozen=True)
class OrderOfWork:
    risk_without_works: float
    steps: tuple[WorkStep, ...]
    """The last one's `invested` and `risk_left` add up to the plan's `true_objective`."""


def order_of_work(document: Document, works: Iterable[Works]) -> OrderOfWork:
    """All works keep their years. Within a year the ratio never rises. Raises `PlanError`."""
    dike, steps = Dike(document), list[WorkStep]()
    risk = at_first = dike.risk()
    invested = 0.0
    effects = effects_of(lay_out(document, works))
    for year, of_year in groupby(effects, key=lambda effect: effect.works.year):
        pending = list(of_year)
        while pending:
            chosen = _Choice(dike, pending).best()
            taken = [pending[index] for index in chosen]
            pending = [effect for index, effect in enumerate(pending) if index not in chosen]
            for effect in taken:
                dike.build(effect)
            cost, before, risk = sum(effect.investment for effect in taken), risk, dike.risk()
            invested += cost
            built, probability = tuple(one.works for one in taken), dike.probability_in(year)
            _add(steps, WorkStep(year, built, cost, before - risk, invested, risk, probability))
    return OrderOfWork(at_first, tuple(steps))


def _add(steps: list[WorkStep], step: WorkStep) -> None:
    """A step that pays better than the one before it owes that to it, so the two are one."""
    while steps and steps[-1].year == step.year and _pays_better(step, steps[-1]):
        earlier = steps.pop()
        step = replace(
            step,
            works=earlier.works + step.works,
            investment=earlier.investment + step.investment,
            risk_removed=earlier.risk_removed + step.risk_removed,
        )
    steps.append(step)


def _pays_better(step: WorkStep, other: WorkStep) -> bool:
    ours, theirs = step.risk_removed * other.investment, other.risk_removed * step.investment
    return ours > theirs and not math.isclose(ours, theirs, rel_tol=TIE)


@dataclass(frozen=True)
class _Link:
    """One weakest-link mechanism, as present values of risk. Arrays are [works, sample]."""

    changed: NDArray[np.bool_]
    """Which of the works change it. No two of them are on one segment."""
    before: Floats
    after: Floats
    untouched: Floats
    """The largest of the segments that none of the works change, as [sample]."""

    def removed_alone(self) -> Floats:
        ranked = np.partition(np.vstack([self.before, self.untouched]), -2, axis=0)
        top, second = ranked[-1], ranked[-2]
        others = np.where(self.before >= top, second, top)
        return np.asarray((top - np.maximum(others, self.after)).sum(axis=1))

    def removed_in_turn(self, order: NDArray[np.intp]) -> Floats:
        """By the first of these works, by the first two, and so on."""
        outside = np.delete(self.before, order, axis=0).max(axis=0, initial=0.0)
        standing = np.vstack([self.before[order], np.maximum(outside, self.untouched)])
        waiting = np.maximum.accumulate(standing[::-1])[::-1]
        left = np.maximum(waiting[1:], np.maximum.accumulate(self.after[order]))
        return np.asarray((waiting[0] - left).sum(axis=1))

    def weakest_first(self) -> NDArray[np.intp]:
        order = np.argsort(-self.before.sum(axis=1), kind="stable")
        return order[self.changed[order]]


class _Choice:
    """Among works of one year. It only ranks: `Dike.risk` gives the figures."""

    def __init__(self, dike: Dike, pending: list[Effect]) -> None:
        start = pending[0].works.year - dike.document.start_year
        rows = np.array([effect.row for effect in pending])
        value = dike.factors * dike.damage[start:]
        self.costs = np.array([effect.investment for effect in pending])
        self.independent = np.zeros(len(pending))
        self.links = []
        for layer, is_weakest_link in enumerate(dike.is_weakest_link):
            changed = np.array([layer in effect.probability for effect in pending])
            if not changed.any():
                continue
            risk = dike.probability[layer, :, start:] * value
            before = risk[rows] * changed[:, None]
            after = np.zeros_like(before)
            after[changed] = [one.probability[layer] for one in pending if layer in one.probability]
            after *= value[rows]
            if is_weakest_link:
                untouched = np.delete(risk, rows[changed], axis=0).max(axis=0, initial=0.0)
                self.links.append(_Link(changed, before, after, untouched))
            else:
                self.independent += (before - after).sum(axis=1)

    def best(self) -> list[int]:
        return max(self._candidates(), key=lambda candidate: candidate[0])[1]

    def _candidates(self) -> Iterator[tuple[float, list[int]]]:
        removed = self.independent + sum(link.removed_alone() for link in self.links)
        ratios = _ratios(removed, self.costs)
        yield ratios.max(), [int(ratios.argmax())]
        for order in (link.weakest_first() for link in self.links):
            removed = self.independent[order].cumsum()
            removed += sum(link.removed_in_turn(order) for link in self.links)
            # Rounding must not join works that do as well apart.
            ratios = _ratios(removed, self.costs[order].cumsum())
            ratios -= np.abs(ratios) * TIE * np.arange(1, len(order) + 1)
            yield ratios.max(), order[: ratios.argmax() + 1].tolist()


def _ratios(removed: Floats, costs: Floats) -> Floats:
    """What is free and helps comes first."""
    return removed / np.maximum(costs, 1e-12)
