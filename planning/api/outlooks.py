"""A ring's climate and economic outlooks."""

from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _
from ninja import Field, ModelSchema, Router, Status

from planning.api.access import Call
from planning.api.bodies import Body, Id, Reason, assign, chosen
from planning.api.errors import REFUSED, Refusal, faults_under
from planning.api.paging import paged
from planning.api.preconditions import EDIT_REFUSED, IfMatch, require_match, tagged
from planning.api.rings import visible_ring
from planning.models import ClimateOutlook, DikeRing, EconomicOutlook, SegmentClimate
from planning.operations.rings.editing import update_outlook
from planning.operations.teams.permissions import require_editor

router = Router(tags=["outlooks"])
CLIMATE_FIELDS = ("name", "damage_factor", "extra_growth")
ECONOMY_FIELDS = ("name", "growth")


class SegmentClimateOut(ModelSchema):
    segment: int = Field(validation_alias="segment_id")

    class Meta:
        model = SegmentClimate
        fields = SegmentClimate.PARAMETERS


class ClimateOut(ModelSchema):
    id: int
    ring: int = Field(validation_alias="ring_id")
    segments: list[SegmentClimateOut]

    class Meta:
        model = ClimateOutlook
        fields = CLIMATE_FIELDS


class EconomyOut(ModelSchema):
    id: int
    ring: int = Field(validation_alias="ring_id")

    class Meta:
        model = EconomicOutlook
        fields = ECONOMY_FIELDS


class SegmentClimateIn(Body, ModelSchema):
    segment: Id

    class Meta:
        model = SegmentClimate
        fields = SegmentClimate.PARAMETERS


class ClimateIn(Body, ModelSchema):
    reason: Reason
    segments: list[SegmentClimateIn] = Field([], description="If given, they replace all others.")

    class Meta:
        model = ClimateOutlook
        fields = CLIMATE_FIELDS
        fields_optional = "__all__"


class EconomyIn(Body, ModelSchema):
    reason: Reason

    class Meta:
        model = EconomicOutlook
        fields = ECONOMY_FIELDS
        fields_optional = "__all__"


@router.get("/rings/{int:id}/climate-outlooks", response={200: list[ClimateOut], REFUSED: Refusal})
@paged
def list_climates(request: Call, id: int) -> QuerySet[ClimateOutlook]:
    return visible_ring(request, id).climate_outlooks.prefetch_related("segments")


@router.post("/rings/{int:id}/climate-outlooks", response={201: ClimateOut, REFUSED: Refusal})
@transaction.atomic
def create_climate(request: Call, response: HttpResponse, id: int, body: ClimateIn) -> Status[Any]:
    """It needs a name and a reason."""
    outlook = ClimateOutlook(ring=_locked_ring(request, id))
    return Status(201, tagged(_save_climate(request, outlook, body), response))


@router.get("/climate-outlooks/{int:id}", response={200: ClimateOut, REFUSED: Refusal})
def get_climate(request: Call, response: HttpResponse, id: int) -> ClimateOut:
    outlook = get_object_or_404(ClimateOutlook.objects.visible_to(request.auth), pk=id)
    return tagged(ClimateOut.from_orm(outlook), response)


@router.patch(
    "/climate-outlooks/{int:id}", response={200: ClimateOut, REFUSED | EDIT_REFUSED: Refusal}
)
@transaction.atomic
def edit_climate(
    request: Call, response: HttpResponse, id: int, body: ClimateIn, if_match: IfMatch = None
) -> ClimateOut:
    """Send only what changes."""
    seen = get_object_or_404(ClimateOutlook.objects.visible_to(request.auth), pk=id)
    outlook = _locked_ring(request, seen.ring_id).climate_outlooks.get(pk=id)
    require_match(if_match, ClimateOut.from_orm(outlook))
    return tagged(_save_climate(request, outlook, body), response)


@router.get("/rings/{int:id}/economic-outlooks", response={200: list[EconomyOut], REFUSED: Refusal})
@paged
def list_economies(request: Call, id: int) -> QuerySet[EconomicOutlook]:
    return visible_ring(request, id).economic_outlooks.all()


@router.post("/rings/{int:id}/economic-outlooks", response={201: EconomyOut, REFUSED: Refusal})
@transaction.atomic
def create_economy(request: Call, response: HttpResponse, id: int, body: EconomyIn) -> Status[Any]:
    """It needs a name, a growth and a reason."""
    outlook = EconomicOutlook(ring=_locked_ring(request, id))
    return Status(201, tagged(_save_economy(request, outlook, body), response))


@router.get("/economic-outlooks/{int:id}", response={200: EconomyOut, REFUSED: Refusal})
def get_economy(request: Call, response: HttpResponse, id: int) -> EconomyOut:
    outlook = get_object_or_404(EconomicOutlook.objects.visible_to(request.auth), pk=id)
    return tagged(EconomyOut.from_orm(outlook), response)


@router.patch(
    "/economic-outlooks/{int:id}", response={200: EconomyOut, REFUSED | EDIT_REFUSED: Refusal}
)
@transaction.atomic
def edit_economy(
    request: Call, response: HttpResponse, id: int, body: EconomyIn, if_match: IfMatch = None
) -> EconomyOut:
    """Send only what changes."""
    seen = get_object_or_404(EconomicOutlook.objects.visible_to(request.auth), pk=id)
    outlook = _locked_ring(request, seen.ring_id).economic_outlooks.get(pk=id)
    require_match(if_match, EconomyOut.from_orm(outlook))
    return tagged(_save_economy(request, outlook, body), response)


def _locked_ring(request: Call, pk: int) -> DikeRing:
    """Edits of a ring's outlooks take turns by its row."""
    require_editor(request.auth, visible_ring(request, pk).team_id)
    return DikeRing.objects.select_for_update().get(pk=pk)


def _save_economy(request: Call, outlook: EconomicOutlook, body: EconomyIn) -> EconomyOut:
    assign(outlook, body, ECONOMY_FIELDS)
    update_outlook(outlook, by=request.auth, reason=body.reason)
    return EconomyOut.from_orm(outlook)


def _save_climate(request: Call, outlook: ClimateOutlook, body: ClimateIn) -> ClimateOut:
    assign(outlook, body, CLIMATE_FIELDS)
    rows = _changed_rows(outlook, body.segments) if "segments" in body.model_fields_set else []
    update_outlook(outlook, rows, by=request.auth, reason=body.reason)
    return ClimateOut.from_orm(outlook)


def _changed_rows(outlook: ClimateOutlook, parts: list[SegmentClimateIn]) -> list[SegmentClimate]:
    """A row that is left out is emptied, which removes it."""
    left = {row.segment_id: row for row in outlook.segments.all()} if outlook.pk else {}
    changed, seen = [], set()
    for index, part in enumerate(parts):
        with faults_under(f"segments[{index}]"):
            if part.segment in seen:
                raise ValidationError({"segment": _("Another row has this segment.")})
            seen.add(part.segment)
            row = left.pop(part.segment, None) or SegmentClimate(
                segment=chosen(outlook.ring.segments.all(), part.segment, "segment")
            )
            if _set(row, part.model_dump()):
                row.full_clean(exclude=["outlook"], validate_constraints=False)
                changed.append(row)
    return changed + [row for row in left.values() if _set(row, {})]


def _set(row: SegmentClimate, values: dict[str, Any]) -> bool:
    """Tells whether that changed the row."""
    differing = [name for name in row.PARAMETERS if getattr(row, name) != values.get(name)]
    for name in differing:
        setattr(row, name, values.get(name))
    return bool(differing)
