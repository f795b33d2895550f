"""Regimes of standards: the shipped ones to read, and a team's own to edit."""

from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from ninja import Field, ModelSchema, Router, Status

from planning.api.access import Call
from planning.api.bodies import Body, Id, Reason, assign
from planning.api.errors import REFUSED, Refusal, faults_under
from planning.api.paging import narrowed, paged
from planning.api.preconditions import EDIT_REFUSED, IfMatch, require_match, tagged
from planning.api.teams import editable_team
from planning.models import Regime, Standard
from planning.operations.standards import editing

router = Router(tags=["standards"])
FIELDS = ("name", "quantity", "valid_from", "valid_until", "meet_by_year", "definition", "source")
VALUE_FIELDS = ("ring_code", "trajectory", "return_period")


class ValueOut(ModelSchema):
    class Meta:
        model = Standard
        fields = VALUE_FIELDS


class RegimeSummary(ModelSchema):
    id: int
    team: int | None = Field(validation_alias="team_id", description="Null: it is shipped.")

    class Meta:
        model = Regime
        fields = FIELDS


class RegimeOut(RegimeSummary):
    values: list[ValueOut] = Field(validation_alias="standards")


class ValueIn(Body):
    ring_code: str
    trajectory: str = Field("", description="Empty: the whole ring.")
    return_period: float = Field(description="In years: 4000 for 1/4,000 a year.")


class RegimeIn(Body, ModelSchema):
    values: list[ValueIn] = Field([], description="If given, they replace all others.")

    class Meta:
        model = Regime
        fields = FIELDS
        fields_optional = "__all__"


class RegimeEdit(RegimeIn):
    reason: Reason


class Deletion(Body):
    reason: Reason


@router.get("/regimes", response={200: list[RegimeSummary], REFUSED: Refusal})
@paged
def list_regimes(request: Call, team: Id | None = None) -> QuerySet[Regime]:
    """The shipped ones, and those of your teams. Oldest first."""
    return narrowed(Regime.objects.visible_to(request.auth), team=team)


@router.post("/teams/{int:id}/regimes", response={201: RegimeOut, REFUSED: Refusal})
def create_regime(request: Call, response: HttpResponse, id: int, body: RegimeIn) -> Status[Any]:
    """It needs a name, a definition, a source and values."""
    regime = Regime(team=editable_team(request, id))
    assign(regime, body, FIELDS)
    editing.save_regime(regime, _values(body.values), by=request.auth)
    return Status(201, tagged(RegimeOut.from_orm(regime), response))


@router.get("/regimes/{int:id}", response={200: RegimeOut, REFUSED: Refusal})
def get_regime(request: Call, response: HttpResponse, id: int) -> RegimeOut:
    """With its values, and the ETag that an edit needs."""
    return tagged(RegimeOut.from_orm(_visible_regime(request, id)), response)


@router.patch("/regimes/{int:id}", response={200: RegimeOut, REFUSED | EDIT_REFUSED: Refusal})
@transaction.atomic
def edit_regime(
    request: Call, response: HttpResponse, id: int, body: RegimeEdit, if_match: IfMatch = None
) -> RegimeOut:
    """Send only what changes."""
    editing.require_regime_editor(request.auth, _visible_regime(request, id))
    regime = Regime.objects.select_for_update().get(pk=id)
    require_match(if_match, RegimeOut.from_orm(regime))
    assign(regime, body, FIELDS)
    given = "values" in body.model_fields_set
    values = _values(body.values) if given else _by_place(list(regime.standards.all()))
    editing.save_regime(regime, values, by=request.auth, reason=body.reason)
    return tagged(RegimeOut.from_orm(regime), response)


@router.post("/regimes/{int:id}/delete", response={204: None, REFUSED: Refusal})
def delete_regime(request: Call, id: int, body: Deletion) -> Status[None]:
    editing.delete_regime(_visible_regime(request, id), by=request.auth, reason=body.reason)
    return Status(204, None)


def _visible_regime(request: Call, pk: int) -> Regime:
    return get_object_or_404(Regime.objects.visible_to(request.auth), pk=pk)


def _values(parts: list[ValueIn]) -> editing.Values:
    """Checked here, where a fault's place is known."""
    rows = [Standard() for _part in parts]
    for index, (row, part) in enumerate(zip(rows, parts, strict=True)):
        with faults_under(f"values[{index}]"):
            assign(row, part, VALUE_FIELDS)
            row.clean_fields(exclude=["regime"])
    with faults_under("values"):
        editing.check_places([(row.ring_code, row.trajectory) for row in rows])
    return _by_place(rows)


def _by_place(rows: list[Standard]) -> editing.Values:
    return {(row.ring_code, row.trajectory): row.return_period for row in rows}
