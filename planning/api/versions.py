"""Versions, which are saved once and never change."""

from datetime import datetime
from typing import Any

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from ninja import Field, Router, Schema, Status

from planning.api.access import Call
from planning.api.bodies import Body, Id, Reason
from planning.api.errors import REFUSED, Refusal
from planning.api.paging import narrowed, paged
from planning.api.scenarios import visible_scenario
from planning.models import ScenarioVersion
from planning.operations.scenarios import versions

router = Router(tags=["versions"])


class VersionSummary(Schema):
    id: int
    scenario: int = Field(validation_alias="scenario_id")
    number: int
    parent: int | None = Field(validation_alias="parent_id")
    message: str
    author: str = Field(validation_alias="author.username")
    created_at: datetime
    sha256: str


class VersionOut(VersionSummary):
    document: dict[str, Any] = Field(description="Every input, as `manage.py solve` reads it.")


class NewVersion(Body):
    message: Reason


def visible_version(request: Call, pk: int) -> ScenarioVersion:
    return get_object_or_404(ScenarioVersion.objects.visible_to(request.auth), pk=pk)


@router.get("/versions", response={200: list[VersionSummary], REFUSED: Refusal})
@paged
def list_versions(
    request: Call, ring: Id | None = None, scenario: Id | None = None
) -> QuerySet[ScenarioVersion]:
    """Newest first."""
    visible = ScenarioVersion.objects.visible_to(request.auth).select_related("author")
    return narrowed(visible.defer("document", "choices"), scenario__ring=ring, scenario=scenario)


@router.post("/scenarios/{int:id}/versions", response={201: VersionOut, REFUSED | {409}: Refusal})
def save_version(request: Call, id: int, body: NewVersion) -> Status[ScenarioVersion]:
    """Freeze the scenario as it stands. 409 if nothing has changed since its latest version."""
    scenario = visible_scenario(request, id)
    return Status(201, versions.save_version(scenario, by=request.auth, message=body.message))


@router.get("/versions/{int:id}", response={200: VersionOut, REFUSED: Refusal})
def get_version(request: Call, id: int) -> ScenarioVersion:
    return visible_version(request, id)
