"""Pricing a plan that somebody made by hand, beside the plan of a run."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

import solver
from planning.models import Run
from planning.operations.documents import document_of
from planning.operations.runs.starting import result_of

# Below this share of the cost, two plans differ by rounding alone.
SAME_COST = 1e-9


@dataclass(frozen=True)
class Step:
    """One line of a plan. The steps of one segment in one year are one works.

    A design is works of its own.
    """

    segment: str
    year: int
    raise_cm: float = 0.0
    measure: str = ""
    design: str = ""


@dataclass(frozen=True)
class PricedPlan:
    pricing: solver.Pricing
    series: solver.YearlySeries


@dataclass(frozen=True)
class Comparison:
    """`best` is the run's plan, if it has one."""

    own: PricedPlan
    best: PricedPlan | None

    @property
    def extra_cost(self) -> float | None:
        """Negative where the own plan is cheaper: by breaking a rule, or by leaving the grid."""
        if not self.best:
            return None
        return extra_cost(self.own.pricing.objective, self.best.pricing.objective)

    @property
    def extra_share(self) -> float | None:
        if not self.best or not self.best.pricing.objective or self.extra_cost is None:
            return None
        return self.extra_cost / self.best.pricing.objective


def extra_cost(cost: float, base: float) -> float:
    """Without the noise of the computer's arithmetic."""
    return cost - base if abs(cost - base) > SAME_COST * abs(base) else 0.0


def steps_of(run: Run) -> list[Step]:
    """The run's plan, to start from."""
    result = result_of(run)
    steps = []
    for works in result.works if result else ():
        if works.design:
            steps.append(Step(works.segment, works.year, design=works.design))
            continue
        first, *others = works.measures or ("",)
        steps.append(Step(works.segment, works.year, _cm(works.to_cm - works.from_cm), first))
        steps += (Step(works.segment, works.year, measure=name) for name in others)
    return steps


def compare(run: Run, steps: Iterable[Step]) -> Comparison:
    """Raises `solver.PlanError` for works that cannot be built."""
    document, result = document_of(run.version), result_of(run)
    best = _priced(document, result.works) if result and result.has_plan else None
    return Comparison(_priced(document, _works(document, steps)), best)


def _priced(document: solver.Document, works: tuple[solver.Works, ...]) -> PricedPlan:
    return PricedPlan(solver.price_plan(document, works), solver.yearly_series(document, works))


def _works(document: solver.Document, steps: Iterable[Step]) -> tuple[solver.Works, ...]:
    joined: dict[tuple[int, str], list[Step]] = defaultdict(list)
    works = []
    for step in steps:
        if step.design:
            works.append(solver.Works(step.segment, step.year, design=step.design))
        if step.raise_cm or step.measure or not step.design:
            joined[step.year, step.segment].append(step)
    # A sum that is a height of the grid but for rounding must find that height's cost table row.
    exact = {
        (segment.name, _cm(height)): height
        for segment in document.segments
        for height in document.heights_of(segment)
    }
    heights: dict[str, float] = defaultdict(float)
    for (year, segment), parts in sorted(joined.items()):
        low = heights[segment]
        raised = sum(part.raise_cm for part in parts)
        high = exact.get((segment, _cm(low + raised)), _cm(low + raised)) if raised else low
        measures = tuple(part.measure for part in parts if part.measure)
        works.append(solver.Works(segment, year, low, high, measures))
        heights[segment] = high
    return tuple(works)


def _cm(height_cm: float) -> float:
    return float(f"{height_cm:.12g}")
