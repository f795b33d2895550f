"""What a worker does with an assessment: the cheapest way to meet a standard, and the usual way."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any, Self

from django.utils.translation import gettext_noop
from pydantic import TypeAdapter

import solver
from planning.models import Assessment
from planning.operations.documents.heights import high_enough
from planning.operations.jobs.attempts import Attempt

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
        # Each of several mechanisms may have its weakest segment under another limit.
        rules = [mechanism.rule for mechanism in document.failure_mechanisms]
        return max(values) if rules == ["weakest_link"] else min(1.0, sum(values))

    def is_met(self, document: solver.Document, works: tuple[solver.Works, ...]) -> bool:
        return solver.first_year_missed(document, works, self.limits, self.from_year) is None

    def as_standards(self) -> tuple[solver.Standard, ...]:
        """A single limit holds for the whole ring, so it needs no names."""
        return tuple(
            solver.Standard(
                from_year=self.from_year,
                max_probability=limit.max_probability,
                segments=limit.segments if self.limits[1:] else None,
            )
            for limit in self.limits
        )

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


def assess(assessment: Assessment, attempt: Attempt) -> dict[str, Any]:
    document = solver.parse_document(assessment.document)
    demand = Demand.from_json(assessment.demand)
    return {"result": costs_of(document, demand, attempt.should_stop).to_json()}


def costs_of(
    document: solver.Document, demand: Demand, should_stop: Callable[[], bool] | None = None
) -> Costs:
    document = high_enough(document, [demand.ring_wide(document, demand.strictest)])
    usual = _just_in_time(document, demand)
    optimum = best = solver.solve(document, OPTIONS, should_stop=should_stop)
    if optimum.has_plan and not demand.is_met(document, optimum.works):
        best = _cheapest(document, demand, should_stop)

    cheapest = Way(best.objective, best.works, (best.reason,) if best.reason else ())
    proven = best.status in ("optimal", "infeasible")
    if not proven and usual.cost is not None and not usual.remarks:
        cheapest = usual if best.objective is None or usual.cost < best.objective else cheapest
    if {optimum.status, best.status} & {"feasible", "stopped"}:
        template = gettext_noop("A solve stopped at its limit of %(seconds)s s, before its proof.")
        remark = solver.Message(template, seconds=SECONDS_PER_SOLVE)
        cheapest = replace(cheapest, remarks=(*cheapest.remarks, remark))
    floor = None if proven else max(best.bound or 0.0, optimum.bound or 0.0)
    # Where the first solve was cut short, a later one may have found a better plan.
    least = optimum.objective
    if optimum.status == "feasible" and least is not None and cheapest.cost is not None:
        least = min(least, cheapest.cost)
    return Costs(least, cheapest, usual, floor)


def _cheapest(
    document: solver.Document, demand: Demand, should_stop: Callable[[], bool] | None
) -> solver.Result:
    limits = demand.limits
    best = solver.solve_within(document, limits, demand.from_year, OPTIONS, should_stop=should_stop)
    if best.status != "infeasible":
        return best
    # If even the ring-wide value that the limits imply is out of reach, that says what would do.
    implied = demand.ring_wide(document, demand.implied(document))
    looser = solver.solve(implied, OPTIONS, should_stop=should_stop)
    return looser if looser.status == "infeasible" else best


def has_usual_way(document: solver.Document) -> bool:
    """Whether raising just in time applies. Where it does not, its `Way` says why."""
    return document.heights_only and not document.committed_works


def _just_in_time(document: solver.Document, demand: Demand) -> Way:
    try:
        works = solver.just_in_time(document, demand.limits, demand.from_year)
    except solver.PlanError as error:
        return Way(remarks=error.faults)
    pricing = solver.price_plan(document, works)
    return Way(pricing.objective, pricing.works, pricing.broken_rules)
