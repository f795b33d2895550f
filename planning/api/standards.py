"""A ring's standards: what holds when, and what it costs to meet them."""

from typing import Any

from django.shortcuts import get_object_or_404
from django.utils import timezone
from ninja import Field, Router, Schema, Status

from planning import formatting
from planning.api.access import Call
from planning.api.audit import Day
from planning.api.errors import REFUSED, Refusal
from planning.api.regimes import RegimeSummary, ValueOut
from planning.api.rings import visible_ring
from planning.api.runs import RunDetail
from planning.api.scenarios import visible_scenario
from planning.api.works import WorksOut
from planning.models import Assessment, Run, RunState, Scenario
from planning.operations.standards import assessments
from planning.operations.standards.adopting import adopt_cheapest
from planning.operations.standards.register import applying
from planning.presentation.standards import Extra, cost_row

router = Router(tags=["standards"])


class RingStandard(Schema):
    regime: RegimeSummary
    in_force: bool = Field(description="On the date that you ask for.")
    values: list[ValueOut] = Field(description="Those that may hold for the ring's segments.")


class RingStandards(Schema):
    date: Day
    standards: list[RingStandard]


class LimitOut(Schema):
    segments: list[str]
    max_probability: float


class WayOut(Schema):
    cost: float | None = Field(description="In total, in millions. Null: there is no such plan.")
    extra_cost: float | None = Field(description="Above the optimum.")
    works: list[WorksOut]
    remarks: list[str] = Field(description="Why there is no plan, or what is wrong with it.")


class StandardCost(Schema):
    regime: int
    reading: assessments.Reading = Field(description="How its values are laid on the segments.")
    from_year: int
    limits: list[LimitOut]
    missed_in: int | None = Field(description="When today's dikes pass the limits, without works.")
    assessment: int | None
    state: RunState | None = Field(description="Null: nobody has asked for these inputs.")
    error: str
    optimum: float | None = Field(description="The cost of the best plan without any standard.")
    cheapest: WayOut | None
    least_possible: float | None = Field(description="A bound, where `cheapest` is not proven.")
    just_in_time: WayOut | None


class StandardCosts(Schema):
    costs: list[StandardCost]


@router.get("/rings/{int:id}/standards", response={200: RingStandards, REFUSED: Refusal})
def get_standards(request: Call, id: int, date: Day | None = None) -> dict[str, Any]:
    """Each regime that has a value for this ring. The date is today unless you give one."""
    ring, day = visible_ring(request, id), date or timezone.localdate()
    trajectories = assessments.trajectories_of(ring).values()
    standards = [
        {"regime": one, "in_force": one.in_force_on(day), "values": applying(values, trajectories)}
        for one, values in assessments.standards_of(ring, request.auth).items()
    ]
    return {"date": day, "standards": standards}


@router.get("/scenarios/{int:id}/standard-costs", response={200: StandardCosts, REFUSED: Refusal})
def get_standard_costs(request: Call, id: int) -> dict[str, Any]:
    """What meeting each regime costs, for the scenario as it stands and as far as that is known."""
    return _costs(request, visible_scenario(request, id))


@router.post("/scenarios/{int:id}/standard-costs", response={200: StandardCosts, REFUSED: Refusal})
def assess_standards(request: Call, id: int) -> dict[str, Any]:
    """Have the workers price what is not known yet. Asking again is safe."""
    scenario = visible_scenario(request, id)
    assessments.start_assessments(scenario, by=request.auth)
    return _costs(request, scenario)


@router.post("/assessments/{int:id}/scenario", response={201: RunDetail, REFUSED: Refusal})
def adopt_cheapest_plan(request: Call, id: int) -> Status[Run]:
    """Make the cheapest plan a scenario, and solve that. Asking again gives the same scenario."""
    assessment = get_object_or_404(Assessment.objects.visible_to(request.auth), pk=id)
    return Status(201, adopt_cheapest(assessment, by=request.auth))


def _costs(request: Call, scenario: Scenario) -> dict[str, Any]:
    standards = assessments.standards_of(scenario.ring, request.auth)
    return {"costs": [_cost(one) for one in assessments.questions(scenario, standards)]}


def _cost(question: assessments.Question) -> dict[str, Any]:
    row, job, costs = cost_row(question), question.assessment, question.costs
    return {
        "regime": question.regime.pk,
        "reading": question.reading,
        "from_year": question.demand.from_year,
        "limits": question.demand.limits,
        "missed_in": question.missed_in,
        "assessment": job and job.pk,
        "state": job and job.state,
        "error": job.error if job else "",
        "optimum": costs and costs.optimum,
        "cheapest": row.cheapest and _way(row.cheapest),
        "least_possible": costs and costs.least_possible,
        "just_in_time": row.just_in_time and _way(row.just_in_time),
    }


def _way(extra: Extra) -> dict[str, Any]:
    return {
        "cost": extra.way.cost,
        "extra_cost": extra.millions,
        "works": extra.way.works,
        "remarks": [formatting.message(remark) for remark in extra.way.remarks],
    }
