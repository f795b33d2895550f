"""Batches: many rings of a team, solved under one set of assumptions."""

from datetime import datetime
from functools import partial
from typing import Any, Literal

from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from ninja import Field, ModelSchema, Query, Router, Schema, Status

from planning.api.access import Call
from planning.api.bodies import Body, Id, chosen
from planning.api.errors import REFUSED, Refusal
from planning.api.forms import filled_in
from planning.api.paging import narrowed, paged
from planning.api.teams import editable_team
from planning.forms.batches import BatchForm
from planning.models import Batch, RiskRule, RunState
from planning.operations.runs import batches
from planning.presentation.batch_progress import progress_of
from planning.presentation.country import Country
from planning.presentation.coverage import inclusion_of

router = Router(tags=["batches"])
Ground = Literal["overlaps", "invented", "examples"]


class NewBatch(Body):
    """What you leave out is as the page suggests it, or else as in the batch `like`."""

    name: str
    like: Id | None = None
    rings: list[Id] | None = Field(None, description="Null: all that are not archived.")
    start_year: int | None = None
    first_works_year: int | None = None
    discount_schedule: Id | None = None
    discretization: Id | None = None
    risk_rule: RiskRule | None = None
    climate_outlook: str | None = Field(None, description="By name.")
    economic_outlook: str | None = None
    allow_missing: bool = Field(False, description="Rings without it keep their own figures.")
    gap: float | None = None
    time_limit: float | None = Field(None, description="In seconds, for each ring.")


class BatchSummary(ModelSchema):
    id: int
    team: int = Field(validation_alias="team_id")
    discount_schedule: int = Field(validation_alias="discount_schedule_id")
    discretization: int = Field(validation_alias="discretization_id")
    options: dict[str, Any]
    started_by: str = Field(validation_alias="started_by.username")
    created_at: datetime

    class Meta:
        model = Batch
        fields = ("name", "start_year", "first_works_year", "risk_rule", *batches.OUTLOOKS)


class ProgressOut(Schema):
    is_active: bool
    waiting: int
    solving: int
    finished: int
    failed: int
    cancelled: int


class BatchOut(BatchSummary):
    progress: ProgressOut = Field(description="Counted over its rings.")
    error: str = Field(description="Why it could not start its runs.")

    @staticmethod
    def resolve_progress(batch: Batch) -> object:
        return progress_of([batch])[0]


class RingResult(Schema):
    ring: int = Field(validation_alias="ring.pk")
    code: str = Field(validation_alias="ring.code")
    run: int | None = Field(validation_alias="entry.run_id")
    state: RunState
    objective: float | None = Field(None, validation_alias="plan.objective")
    investment: float | None = Field(None, validation_alias="plan.investment")
    first_works_year: int | None = Field(None, validation_alias="plan.first_works_year")
    optimal_standard: float | None = Field(
        None,
        validation_alias="plan.optimal_standard",
        description="The economic yardstick for 2050, and not the plan's own flood probability.",
    )
    counts: bool = Field(description="Its plan is in the totals.")
    remark: str = Field(description="Why it failed or does not count, and what it lacks.")


class BatchResult(Schema):
    complete: bool = Field(description="False while rings are waiting or solving.")
    objective: float = Field(description="The total cost of the rings that count, in millions.")
    investment: float
    notes: list[str] = Field(description="What the totals leave out, or take in as you chose.")
    rings: list[RingResult]


@router.get("/batches", response={200: list[BatchSummary], REFUSED: Refusal})
@paged
def list_batches(request: Call, team: Id | None = None) -> QuerySet[Batch]:
    """Newest first."""
    return narrowed(_visible(request).order_by("-pk"), team=team)


@router.post("/teams/{int:id}/batches", response={201: BatchOut, REFUSED: Refusal})
def start_batch(request: Call, id: int, body: NewBatch) -> Status[Batch]:
    team = editable_team(request, id)
    like = chosen(_visible(request), body.like, "like") if body.like else None
    given = body.model_dump(mode="json", exclude_unset=True, exclude={"like"})
    if "rings" in given:
        given["scope"] = "all" if body.rings is None else "chosen"
    try:
        form = filled_in(partial(BatchForm, team, like=like), given)
    except ValidationError as error:
        # Only the page has a scope.
        if no_rings := error.error_dict.pop("scope", None):
            error.error_dict.setdefault("rings", no_rings)
        raise
    rings = form.cleaned_data["rings"]
    return Status(201, batches.start_batch(form.instance, rings, by=request.auth))


@router.get("/batches/{int:id}", response={200: BatchOut, REFUSED: Refusal})
def get_batch(request: Call, id: int) -> Batch:
    """Poll this until its progress is no longer active."""
    return get_object_or_404(_visible(request), pk=id)


@router.post("/batches/{int:id}/cancel", response={200: BatchOut, REFUSED | {409}: Refusal})
def cancel_batch(request: Call, id: int) -> Batch:
    """The plans that are finished stay. 409 if it has ended already."""
    batch = get_batch(request, id)
    batches.cancel_batch(batch, by=request.auth)
    return batch


class Inclusions(Schema):
    include: list[Ground] = Field([], description="What the totals take in after all.")


@router.get("/batches/{int:id}/result", response={200: BatchResult, REFUSED: Refusal})
def get_batch_result(request: Call, id: int, query: Query[Inclusions]) -> dict[str, Any]:
    """Each ring so far, and totals that count no area twice and no invented ring."""
    batch = get_batch(request, id)
    # Before the rows: a ring that ends in between must not make them look complete.
    [progress] = progress_of([batch])
    country = Country(batch, inclusion_of(query.include))
    return {
        "complete": not progress.is_active,
        "objective": country.objective,
        "investment": country.investment,
        "notes": [note.text for note in country.notes],
        "rings": country.rows,
    }


def _visible(request: Call) -> QuerySet[Batch]:
    return Batch.objects.visible_to(request.auth).select_related("started_by")
