"""A run's plan beside the plans that a board knows, and the order of its works."""

from dataclasses import asdict
from http import HTTPStatus
from typing import Any, Literal

from django.utils.translation import gettext as _
from ninja import Field, Router, Schema
from ninja.errors import HttpError

from planning.api.access import Call
from planning.api.errors import REFUSED, Refusal
from planning.api.runs import visible_run
from planning.api.works import WorksOut
from planning.operations.standards.baselines import Baselines, Priced, Source
from planning.operations.standards.verdicts import Outcome
from planning.presentation import RunReport
from planning.presentation.baselines import BaselineReport

router = Router(tags=["runs"])


class PricedOut(Schema):
    true_objective: float = Field(description="With the weakest segment chosen each year.")
    investment: float = Field(description="With upkeep.")
    expected_damage: float
    works: list[WorksOut]
    broken_rules: list[str] = Field(description="Of the scenario, in English.")
    verdict: Outcome = Field(description="Against the standards that bind the ring today.")
    missed_in: int | None = Field(description="The first year in which one is surely missed.")


class BaselineOut(Schema):
    kind: Literal["greedy", "by_section", "other"]
    name: str | None = Field(description="Null for the design that Dikesite works out itself.")
    plan: PricedOut | None = Field(description="Null if there is none. `warnings` say why.")
    extra_cost: float | None = Field(description="Its `true_objective` less the run's.")
    differing_segments: list[str]
    headline: str
    warnings: list[str]
    notes: list[str]


class ShortfallOut(Schema):
    segment: str
    mechanism: str
    probability: float
    limit: float


class SectionLimitsOut(Schema):
    source: Source = Field(description="Of the standard. All but `ring` use default constants.")
    design_year: int
    limits: dict[str, dict[str, float]] = Field(description="By segment, then by mechanism.")
    unmet: list[ShortfallOut] = Field(description="Where no option meets the limit.")


class BaselinesOut(Schema):
    plan: PricedOut = Field(description="The run's own.")
    baselines: list[BaselineOut]
    section_limits: SectionLimitsOut | None
    notes: list[str]


class WorkStepOut(Schema):
    year: int
    works: list[WorksOut] = Field(description="Several where they pay best together.")
    investment: float = Field(description="A present value, with upkeep.")
    risk_removed: float = Field(description="With the steps before it built, and no others.")
    ratio: float | None = Field(description="Risk removed for each euro. Null if it is free.")
    invested: float = Field(description="In this step and all before it.")
    risk_left: float
    probability: float = Field(description="Of the ring in that year, after the step.")


class OrderOut(Schema):
    risk_without_works: float
    steps: list[WorkStepOut]


@router.get("/runs/{int:id}/baselines", response={200: BaselinesOut, REFUSED | {409}: Refusal})
def get_baselines(request: Call, id: int) -> dict[str, Any]:
    """The design by section and the ring's stored plans, priced alike. 409 without a plan."""
    known = _with_plan(request, id).baselines
    return {
        "plan": _priced(known.baselines.own),
        "baselines": list(map(_baseline, known.every)),
        "section_limits": _limits(known.baselines),
        "notes": known.notes,
    }


@router.get("/runs/{int:id}/order-of-work", response={200: OrderOut, REFUSED | {409}: Refusal})
def get_order_of_work(request: Call, id: int) -> Any:
    """Year by year, the works ranked by risk removed for each euro. 409 without a plan."""
    return _with_plan(request, id).order_of_work.order


def _with_plan(request: Call, pk: int) -> RunReport:
    report = RunReport(visible_run(request, pk), request.auth)
    if report.plan is None:
        raise HttpError(HTTPStatus.CONFLICT, _("This run has no plan."))
    return report


def _priced(priced: Priced) -> dict[str, Any]:
    return {
        "true_objective": priced.total,
        "investment": priced.pricing.investment,
        "expected_damage": priced.damage,
        "works": priced.pricing.works,
        "broken_rules": list(map(str, priced.pricing.broken_rules)),
        "verdict": priced.verdict.outcome,
        "missed_in": priced.verdict.missed_in,
    }


def _baseline(report: BaselineReport) -> dict[str, Any]:
    baseline = report.baseline
    return {
        "kind": baseline.kind,
        "name": baseline.name,
        "plan": baseline.priced and _priced(baseline.priced),
        "extra_cost": baseline.extra_cost,
        "differing_segments": [one.segment for one in baseline.differences],
        "headline": report.headline,
        "warnings": report.warnings,
        "notes": report.notes,
    }


def _limits(baselines: Baselines) -> dict[str, Any] | None:
    design, basis = baselines.section_design, baselines.basis
    if not (design and basis):
        return None
    return {
        "source": basis.source,
        "design_year": design.design_year,
        "limits": design.limits,
        "unmet": list(map(asdict, design.shortfalls(baselines.document, design.works))),
    }
