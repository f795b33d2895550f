"""Studies of a plan: which there are, starting one, following it, and its findings."""

import math
from datetime import datetime
from functools import partial
from http import HTTPStatus
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _
from ninja import Field, Router, Schema, Status
from ninja.errors import HttpError

from planning.api.access import Call
from planning.api.bodies import Body, Id, Reason
from planning.api.errors import REFUSED, Refusal
from planning.api.forms import Setting, described, filled_in
from planning.api.paging import narrowed, paged
from planning.api.runs import visible_run
from planning.api.works import WorksOut
from planning.models import Run, RunState, Study
from planning.operations.teams.permissions import require_editor
from planning.studies import kinds, lifecycle
from planning.studies.findings import DataTable, Value
from planning.studies.kind import Subject
from planning.studies.report import StudyReport

router = Router(tags=["studies"])


class KindOut(Schema):
    kind: str
    title: str
    question: str
    obstacle: str = Field(description="Why it does not apply to this plan. Empty if it does.")
    settings: list[Setting]


class Kinds(Schema):
    kinds: list[KindOut]


class NewStudy(Body):
    kind: str
    settings: dict[str, Any] = Field({}, description="Those that differ from their defaults.")


class Withdrawal(Body):
    reason: Reason


class WithdrawalOut(Schema):
    reason: str
    withdrawn_by: str = Field(validation_alias="withdrawn_by.username")
    created_at: datetime


class StudySummary(Schema):
    id: int
    run: int = Field(validation_alias="run_id")
    version: int = Field(validation_alias="version_id")
    kind: str
    state: RunState
    error: str = Field(description="Why it failed.")
    started_by: str = Field(validation_alias="started_by.username")
    created_at: datetime
    finished_at: datetime | None
    withdrawal: WithdrawalOut | None = None


class StudyOut(StudySummary):
    done: float = Field(description="The fraction of its work.")

    @staticmethod
    def resolve_done(study: Study) -> float:
        return lifecycle.fraction_done(study)


class FigureOut(Schema):
    name: str
    value: str
    note: str = ""


class TableOut(Schema):
    key: str
    title: str
    description: str
    columns: list[str]
    rows: list[list[int | float | str | None]]


class FindingsOut(Schema):
    headline: str
    explanation: str
    warnings: list[str]
    figures: list[FigureOut]
    assumptions: list[FigureOut]
    tables: list[TableOut] = Field(description="The numbers, unrounded, as in the workbook.")
    works: list[WorksOut] | None = Field(description="Of the study's own plan, if it has one.")


@router.get("/runs/{int:id}/study-kinds", response={200: Kinds, REFUSED | {409}: Refusal})
def get_study_kinds(request: Call, id: int) -> dict[str, Any]:
    """Each kind, with the settings that it takes for this plan and their defaults."""
    run = _run_to_study(request, id)
    subject = Subject.of(run)
    return {
        "kinds": [
            KindOut(
                kind=kind.key,
                title=str(kind.title),
                question=str(kind.question),
                obstacle=kind.obstacle(subject),
                settings=described(kind.form(None, run=run, subject=subject)),
            )
            for kind in kinds().values()
        ]
    }


@router.post("/runs/{int:id}/studies", response={201: StudyOut, REFUSED | {409}: Refusal})
def start_study(request: Call, id: int, body: NewStudy) -> Status[Study]:
    """The same study under way is not started twice."""
    run = _run_to_study(request, id)
    if body.kind not in kinds():
        raise ValidationError({"kind": _("One of: %(kinds)s.") % {"kinds": ", ".join(kinds())}})
    make = partial(kinds()[body.kind].form, run=run, subject=Subject.of(run))
    settings = filled_in(make, body.settings, "settings").settings()
    return Status(201, lifecycle.start_study(run, body.kind, settings, by=request.auth))


@router.get("/studies", response={200: list[StudySummary], REFUSED: Refusal})
@paged
def list_studies(
    request: Call, ring: Id | None = None, run: Id | None = None, state: RunState | None = None
) -> QuerySet[Study]:
    """Newest first."""
    return narrowed(_visible(request), version__scenario__ring=ring, run=run, state=state)


@router.get("/studies/{int:id}", response={200: StudyOut, REFUSED: Refusal})
def get_study(request: Call, id: int) -> Study:
    """Poll this until the state is finished, failed or cancelled."""
    return get_object_or_404(_visible(request), pk=id)


@router.post("/studies/{int:id}/cancel", response={200: StudyOut, REFUSED | {409}: Refusal})
def cancel_study(request: Call, id: int) -> Study:
    """409 if it has ended already."""
    lifecycle.cancel_study(get_study(request, id), by=request.auth)
    return get_study(request, id)


@router.post("/studies/{int:id}/withdraw", response={200: StudyOut, REFUSED | {409}: Refusal})
def withdraw_study(request: Call, id: int, body: Withdrawal) -> Study:
    """Reviews and reports then give the reason in place of its findings."""
    lifecycle.withdraw_study(get_study(request, id), by=request.auth, reason=body.reason)
    return get_study(request, id)


@router.get("/studies/{int:id}/result", response={200: FindingsOut, REFUSED | {409}: Refusal})
def get_findings(request: Call, id: int) -> dict[str, Any]:
    """409 unless the study has finished."""
    study = get_study(request, id)
    if (found := StudyReport(study).findings) is None:
        message = _("This study has no result. Its state is: %(state)s.") % {"state": study.state}
        raise HttpError(HTTPStatus.CONFLICT, message)
    figures = [(one.name, one.value, one.note) for one in found.figures]
    return {
        "headline": str(found.headline),
        "explanation": str(found.explanation),
        "warnings": [str(warning) for warning in found.warnings],
        "figures": [_figure(*one) for one in figures],
        "assumptions": [_figure(*one) for one in found.assumptions],
        "tables": [_table(table) for table in found.tables],
        "works": list(found.plan.works) if found.plan else None,
    }


def _visible(request: Call) -> QuerySet[Study]:
    visible = Study.objects.visible_to(request.auth)
    return visible.select_related("started_by", "withdrawal__withdrawn_by").defer(
        "settings", "result"
    )


def _run_to_study(request: Call, pk: int) -> Run:
    """Its forms name the team's regimes and schedules, which sharing a ring does not show."""
    run = visible_run(request, pk)
    require_editor(request.auth, run.version.scenario.ring.team_id)
    lifecycle.require_plan(run)
    return run


def _figure(name: str, value: str, note: str = "") -> FigureOut:
    return FigureOut(name=str(name), value=str(value), note=str(note))


def _table(table: DataTable) -> TableOut:
    return TableOut(
        key=table.key,
        title=str(table.title),
        description=str(table.description),
        columns=[str(column.heading) for column in table.columns],
        rows=[[_cell(value) for value in row] for row in table.rows],
    )


def _cell(value: Value) -> Value:
    """JSON has no infinity."""
    if isinstance(value, int | float):
        return value if math.isfinite(value) else None
    return None if value is None else str(value)
