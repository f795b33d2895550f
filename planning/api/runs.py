"""Runs: start one, follow it, cancel it, and fetch its result."""

from datetime import datetime
from http import HTTPStatus
from typing import Any, Literal

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _
from ninja import Field, Router, Schema, Status
from ninja.errors import HttpError

import solver
from planning.api.access import Call
from planning.api.bodies import Body, Id
from planning.api.errors import REFUSED, Refusal
from planning.api.paging import narrowed, paged
from planning.api.verdict_schemas import VerdictOut, verdict_out
from planning.api.versions import visible_version
from planning.models import Run, RunState
from planning.operations import runs
from planning.presentation import RunReport

router = Router(tags=["runs"])
DEFAULTS = solver.Options()


class RunOut(Schema):
    id: int
    version: int = Field(validation_alias="version_id")
    state: RunState
    options: dict[str, Any]
    progress: dict[str, Any] = Field(description="The solver's latest report.")
    status: str = Field(
        description="Optimal, feasible, infeasible, or stopped without a plan. Empty until it ends."
    )
    objective: float | None = Field(description="The plan's total cost, in millions.")
    bound: float | None = Field(description="No plan costs less.")
    flood_probability: float | None = Field(description="Of the ring in 2050, with the plan.")
    error: str = Field(description="Why it failed.")
    reused_from: int | None = Field(
        validation_alias="reused_from_id", description="The run whose result this one repeats."
    )
    started_by: str = Field(validation_alias="started_by.username")
    created_at: datetime
    finished_at: datetime | None


class RunDetail(RunOut):
    verdict: VerdictOut | None = Field(description="The legal verdict. Null without a plan.")
    warnings: list[str] = Field(description="What a reviewer is shown before approving.")

    @staticmethod
    def resolve_verdict(run: Run, context: dict[str, Any]) -> VerdictOut | None:
        return verdict_out(run, context["request"].auth)

    @staticmethod
    def resolve_warnings(run: Run, context: dict[str, Any]) -> list[str]:
        return RunReport(run, context["request"].auth).warnings_to_sign_for


class RunOptions(Body):
    model: Literal["a", "b", "c", "dp"] = DEFAULTS.model
    preprocess: Literal["full", "paper", "none"] = DEFAULTS.preprocess
    gap: float = Field(DEFAULTS.gap, ge=0, lt=1, description="As a fraction of the plan's cost.")
    time_limit: float | None = Field(None, gt=0, description="In seconds.")


def visible_run(request: Call, pk: int) -> Run:
    return get_object_or_404(Run.objects.visible_to(request.auth).for_lists(), pk=pk)


@router.get("/runs", response={200: list[RunOut], REFUSED: Refusal})
@paged
def list_runs(
    request: Call, ring: Id | None = None, version: Id | None = None, state: RunState | None = None
) -> QuerySet[Run]:
    """Newest first."""
    visible = Run.objects.visible_to(request.auth).for_lists()
    return narrowed(visible, version__scenario__ring=ring, version=version, state=state)


@router.post("/versions/{int:id}/runs", response={201: RunDetail, REFUSED: Refusal})
def start_run(request: Call, id: int, body: RunOptions) -> Status[Run]:
    """Send `{}` for the default options. Nothing is solved twice, so asking again is safe."""
    version, options = visible_version(request, id), solver.Options(**body.model_dump())
    return Status(201, runs.start_run(version, by=request.auth, options=options))


@router.get("/runs/{int:id}", response={200: RunDetail, REFUSED: Refusal})
def get_run(request: Call, id: int) -> Run:
    """Poll this until the state is finished, failed or cancelled."""
    return visible_run(request, id)


@router.post("/runs/{int:id}/cancel", response={200: RunOut, REFUSED | {409}: Refusal})
def cancel_run(request: Call, id: int) -> Run:
    """409 if it has ended already."""
    run = visible_run(request, id)
    runs.cancel_run(run, by=request.auth)
    return run


@router.get("/runs/{int:id}/result", response={200: dict[str, Any], REFUSED | {409}: Refusal})
def get_result(request: Call, id: int) -> Any:
    """The plan with its costs and proof. 409 unless the run has finished."""
    run = visible_run(request, id)
    if run.state != RunState.FINISHED:
        message = _("This run has no result. Its state is: %(state)s.") % {"state": run.state}
        raise HttpError(HTTPStatus.CONFLICT, message)
    return run.result
