"""What a worker does with an assessment: the cheapest way to meet a standard, and the usual way."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any, Self

from django.utils.translation import gettext_noop
from pydantic import TypeAdapter

import solver
from planning.models import Assessment
from planning.operations.attempts import Attempt, JobError
from planning.operations.heights import high_enough

SECONDS_PER_SOLVE = 60
OPTIONS = solver.Options(explain=False, time_limit=SECONDS_PER_SOLVE)


class Stored:
    """A dataclass that a JSON column holds."""

    def to_json(self) -> dict[str, Any]:
        return dict(TypeAdapter(type(self)).dump_python(self, mode="json", fallback=float))

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> Self:
        return TypeAdapter(cls).validate_python(stored)


@dataclass(frozen=True)
class Demand(Stored):
    """Each segment is in one limit."""

    from_year: int
    limits: tuple[solver.Limit, ...]

    @property
    def strictest(self) -> float:
        return min(limit.max_probability for limit in self.limits)

    def implied(self, document: solver.Document) -> float:
        """The probability that a ring stays within if it meets all the limits."""
        values = [limit.max_probability for limit in self.limits]
        return min(1.0, sum(values)) if document.risk_rule == "independent" else max(values)

    def is_met(self, document: solver.Document, works: tuple[solver.Works, ...]) -> bool:
        return solver.first_year_missed(document, works, self.limits, self.from_year) is None

    def ring_wide(self, document: solver.Document, probability: float) -> solver.Document:
        standard = solver.Standard(from_year=self.from_year, max_probability=probability)
        return document.model_copy(update={"standards": (standard,)})


@dataclass(frozen=True)
class Way:
    """A plan that meets the demand and its total cost, or why there is none."""

    cost: float | None = None
    works: tuple[solver.Works, ...] = ()
    remarks: tuple[solver.Message, ...] = ()


@dataclass(frozen=True)
class Costs(Stored):
    optimum: float | None
    """The cost of the best plan without any standard."""
    cheapest: Way
    just_in_time: Way
    least_possible: float | None = None
    """Where the cheapest plan is not proven: what no plan that meets the demand can undercut."""


Solve = Callable[[solver.Document], solver.Result]


def assess(assessment: Assessment, attempt: Attempt) -> dict[str, Any]:
    def solve(document: solver.Document) -> solver.Result:
        result = solver.solve(document, OPTIONS, should_stop=attempt.should_stop)
        attempt.note(f"{result.status} at {result.seconds:.2f} s")
        return result

    try:
        document = solver.parse_document(assessment.document)
        return {"result": costs_of(document, Demand.from_json(assessment.demand), solve).to_json()}
    except solver.DocumentError as error:
        raise JobError(str(error)) from error


def costs_of(document: solver.Document, demand: Demand, solve: Solve) -> Costs:
    """A document knows only ring-wide standards, so differing limits are closed in from two sides.

    No plan that meets them is cheaper than the best one for the ring-wide value that they imply,
    and the best one for the strictest value meets them all.
    """
    document = high_enough(document, [demand.ring_wide(document, demand.strictest)])
    usual = _just_in_time(document, demand)
    optimum = relaxed = solve(document)
    if optimum.has_plan and not demand.is_met(document, optimum.works):
        relaxed = solve(demand.ring_wide(document, demand.implied(document)))
    best = relaxed
    if relaxed.has_plan and not demand.is_met(document, relaxed.works):
        best = solve(demand.ring_wide(document, demand.strictest))

    cheapest = Way(best.objective, best.works, (best.reason,) if best.reason else ())
    proven = best is relaxed and best.status in ("optimal", "infeasible")
    if not proven and usual.cost is not None and not usual.remarks:
        cheapest = usual if best.objective is None or usual.cost < best.objective else cheapest
    if {optimum.status, relaxed.status, best.status} & {"feasible", "stopped"}:
        template = gettext_noop("A solve stopped at its limit of %(seconds)s s, before its proof.")
        remark = solver.Message(template, seconds=SECONDS_PER_SOLVE)
        cheapest = replace(cheapest, remarks=(*cheapest.remarks, remark))
    floor = None if proven else max(relaxed.bound or 0.0, optimum.bound or 0.0)
    return Costs(optimum.objective, cheapest, usual, floor)


def _just_in_time(document: solver.Document, demand: Demand) -> Way:
    try:
        works = solver.just_in_time(document, demand.limits, demand.from_year)
    except solver.PlanError as error:
        return Way(remarks=error.faults)
    pricing = solver.price_plan(document, works)
    return Way(pricing.objective, pricing.works, pricing.broken_rules)
