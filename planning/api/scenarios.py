"""Scenarios: the working copies, with their overrides."""

from datetime import datetime
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from ninja import Field, ModelSchema, Router, Schema, Status

from planning.api.access import Call
from planning.api.bodies import Body, Id, Reason, assign, chosen
from planning.api.errors import REFUSED, Refusal, faults_under
from planning.api.paging import narrowed, paged
from planning.api.preconditions import EDIT_REFUSED, IfMatch, require_match, tagged
from planning.api.rings import visible_ring
from planning.models import Override, Scenario
from planning.operations.audit.revisions import Edit
from planning.operations.documents import SCENARIO_FIELDS, presets
from planning.operations.scenarios import editing, versions
from planning.operations.teams.permissions import require_editor

router = Router(tags=["scenarios"])
FIELDS = ("name", "description", *SCENARIO_FIELDS)


class OverrideOut(Schema):
    segment: int | None = Field(validation_alias="segment_id")
    parameter: str
    value: Any


class ScenarioSummary(Schema):
    id: int
    ring: int = Field(validation_alias="ring_id")
    name: str
    archived: bool
    latest_version: int | None = Field(validation_alias="head_id")
    created_at: datetime


class ScenarioOut(ScenarioSummary, ModelSchema):
    revision: int
    discretization: int = Field(validation_alias="discretization_id")
    discount_schedule: int = Field(validation_alias="discount_schedule_id")
    investment_schedule: int | None = Field(validation_alias="investment_schedule_id")
    climate_outlook: int | None = Field(validation_alias="climate_outlook_id")
    economic_outlook: int | None = Field(validation_alias="economic_outlook_id")
    overrides: list[OverrideOut]

    class Meta:
        model = Scenario
        fields = FIELDS


class OverrideIn(Body):
    segment: Id | None = Field(None, description="Null: the ring as a whole, or every segment.")
    parameter: str = Field(description="A field of the ring or of a segment.")
    value: Any


class ScenarioIn(Body, ModelSchema):
    """The ring's choices give the ids. The grid and the discount schedule have defaults."""

    discretization: Id | None = None
    discount_schedule: Id | None = None
    investment_schedule: Id | None = None
    climate_outlook: Id | None = None
    economic_outlook: Id | None = None
    overrides: list[OverrideIn] = Field([], description="If given, they replace all others.")

    class Meta:
        model = Scenario
        fields = FIELDS
        fields_optional = "__all__"


class ScenarioEdit(ScenarioIn):
    reason: Reason


def visible_scenario(request: Call, pk: int) -> Scenario:
    return get_object_or_404(Scenario.objects.visible_to(request.auth), pk=pk)


@router.get("/scenarios", response={200: list[ScenarioSummary], REFUSED: Refusal})
@paged
def list_scenarios(
    request: Call, ring: Id | None = None, archived: bool | None = None
) -> QuerySet[Scenario]:
    return narrowed(Scenario.objects.visible_to(request.auth), ring=ring, archived=archived)


@router.post("/rings/{int:id}/scenarios", response={201: ScenarioOut, REFUSED: Refusal})
def create_scenario(
    request: Call, response: HttpResponse, id: int, body: ScenarioIn
) -> Status[Any]:
    """It needs a name. Start year and discounting default to those of the ring's first scenario.

    A scenario that the solver would refuse is refused here.
    """
    ring = visible_ring(request, id)
    require_editor(request.auth, ring.team_id)
    draft = versions.draft_for(ring)
    if body.discount_schedule:
        draft.investment_schedule = None
    _assign(draft, body)
    scenario = versions.create_scenario(
        draft.ring,
        by=request.auth,
        name=draft.name,
        overrides=_overrides(draft, body.overrides, []).saved,
        **{
            name: getattr(draft, name, None)
            for name in ("description", *versions.CHOICES, *versions.LATER_CHOICES)
        },
    )
    return Status(201, tagged(scenario_state(scenario.pk), response))


@router.get("/scenarios/{int:id}", response={200: ScenarioOut, REFUSED: Refusal})
def get_scenario(request: Call, response: HttpResponse, id: int) -> ScenarioOut:
    """With its overrides, and the ETag that an edit needs."""
    return tagged(scenario_state(visible_scenario(request, id).pk), response)


@router.patch("/scenarios/{int:id}", response={200: ScenarioOut, REFUSED | EDIT_REFUSED: Refusal})
@transaction.atomic
def edit_scenario(
    request: Call, response: HttpResponse, id: int, body: ScenarioEdit, if_match: IfMatch = None
) -> ScenarioOut:
    """Send only what changes."""
    require_editor(request.auth, visible_scenario(request, id).ring.team_id)
    scenario = Scenario.objects.select_for_update().get(pk=id)
    require_match(if_match, scenario_state(id))
    _assign(scenario, body)
    overrides: Edit[Override] = Edit()
    if "overrides" in body.model_fields_set:
        overrides = _overrides(scenario, body.overrides, list(scenario.overrides.all()))
    editing.update_scenario(scenario, overrides, by=request.auth, reason=body.reason)
    return tagged(scenario_state(id), response)


def scenario_state(pk: int) -> ScenarioOut:
    return ScenarioOut.from_orm(Scenario.objects.get(pk=pk))


def _assign(scenario: Scenario, body: ScenarioIn) -> None:
    choices = presets.usable_for(scenario.ring)
    assign(scenario, body, FIELDS)
    for name in choices.keys() & body.model_fields_set:
        pk = getattr(body, name)
        setattr(scenario, name, pk and chosen(choices[name], pk, name))


def _overrides(scenario: Scenario, parts: list[OverrideIn], old: list[Override]) -> Edit[Override]:
    """An override that stays keeps its row, so that the trail shows its old and new value."""
    left = {(row.segment_id, row.parameter): row for row in old}
    rows = ((index, part.segment, part.parameter) for index, part in enumerate(parts))
    for index, fault in editing.repeated_overrides(rows):
        raise ValidationError({f"overrides[{index}].parameter": fault})
    saved = []
    for index, part in enumerate(parts):
        row = left.pop((part.segment, part.parameter), None) or Override(parameter=part.parameter)
        if row.pk and row.value == part.value:
            continue
        with faults_under(f"overrides[{index}]"):
            if part.segment:
                row.segment = chosen(scenario.ring.segments.all(), part.segment, "segment")
            row.value = part.value
            row.full_clean(exclude=["scenario"], validate_constraints=False)
        saved.append(row)
    return Edit(saved, list(left.values()))
