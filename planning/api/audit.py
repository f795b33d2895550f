"""The audit trail, which can only be read."""

from datetime import date, datetime
from typing import Annotated, Any

from django.db.models import QuerySet
from ninja import Field, Query, Router, Schema

from planning.api.access import Call
from planning.api.bodies import Id
from planning.api.errors import REFUSED, Refusal
from planning.api.paging import paged
from planning.models import Action, Change, Source

router = Router(tags=["audit"])
Name = Annotated[str, Field(pattern=r"^[^\x00]*$")]
Day = Annotated[date, Field(ge=date(1900, 1, 1), lt=date(9999, 1, 1))]


class ChangeOut(Schema):
    id: int
    at: datetime
    user: str | None = Field(None, validation_alias="user.username")
    source: Source
    reason: str
    team: int | None = Field(validation_alias="team_id")
    ring: int | None = Field(validation_alias="ring_id")
    kind: str = Field(description="Of the row that changed, such as segment.")
    object_id: int
    object_name: str
    action: Action
    field: str = Field(description="Empty where a whole row came or went.")
    old: Any = Field(description="The field's value, or those of a whole row by field.")
    new: Any


class Filters(Schema):
    ring: Id | None = None
    user: Name = Field("", description="A username.")
    field: Name = Field("", description="Such as rise_cm_per_year.")
    since: Day | None = Field(None, description="The first day that counts.")
    until: Day | None = Field(None, description="The last day that counts.")


@router.get("/audit", response={200: list[ChangeOut], REFUSED: Refusal})
@paged
def list_changes(request: Call, filters: Query[Filters]) -> QuerySet[Change]:
    """Who changed what, when and why. Newest first."""
    changes = Change.objects.visible_to(request.auth).select_related("user")
    return changes.matching(**filters.model_dump())
