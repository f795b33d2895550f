"""Rings. One request changes a ring, its segments and their measures, or changes nothing."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any, TypeVar

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _
from ninja import Router, Status

from planning.api import ring_schemas as schemas
from planning.api.access import Call
from planning.api.bodies import Id, assign, chosen
from planning.api.designs import design_edits
from planning.api.errors import REFUSED, Refusal, faults_under
from planning.api.paging import narrowed, paged
from planning.api.preconditions import EDIT_REFUSED, IfMatch, require_match, tagged
from planning.models import DikeRing, DiscountSchedule, Discretization, Measure, Segment, Team, User
from planning.operations.audit.revisions import Edit
from planning.operations.documents import MEASURE_FIELDS
from planning.operations.rings import editing
from planning.operations.rings.designs import update_designs
from planning.operations.rings.reliability import follow_mechanisms
from planning.operations.teams.permissions import require_editor

router = Router(tags=["rings"])
Child = TypeVar("Child", Segment, Measure)


def visible_ring(request: Call, pk: int) -> DikeRing:
    return get_object_or_404(DikeRing.objects.visible_to(request.auth), pk=pk)


@router.get("/rings", response={200: list[schemas.RingSummary], REFUSED: Refusal})
@paged
def list_rings(
    request: Call, team: Id | None = None, archived: bool | None = None
) -> QuerySet[DikeRing]:
    """Those of your teams, and those shared with them, by code."""
    return narrowed(DikeRing.objects.visible_to(request.auth), team=team, archived=archived)


@router.post("/rings", response={201: schemas.RingOut, REFUSED: Refusal})
@transaction.atomic
def create_ring(request: Call, response: HttpResponse, body: schemas.NewRing) -> Status[Any]:
    ring = DikeRing(team=chosen(Team.objects.visible_to(request.auth), body.team, "team"))
    assign(ring, body, schemas.RING_FIELDS)
    ring.mechanisms = _mechanisms(body)
    editing.create_ring(ring, by=request.auth)
    _apply(ring, body, request.auth, _("Created with the ring."))
    return Status(201, tagged(_state(ring.pk), response))


@router.get("/rings/{int:id}", response={200: schemas.RingOut, REFUSED: Refusal})
def get_ring(request: Call, response: HttpResponse, id: int) -> schemas.RingOut:
    """With its segments and measures, and the ETag that an edit needs."""
    return tagged(_state(visible_ring(request, id).pk), response)


@router.patch("/rings/{int:id}", response={200: schemas.RingOut, REFUSED | EDIT_REFUSED: Refusal})
@transaction.atomic
def edit_ring(
    request: Call, response: HttpResponse, id: int, body: schemas.RingEdit, if_match: IfMatch = None
) -> schemas.RingOut:
    """Send only what changes."""
    require_editor(request.auth, visible_ring(request, id).team_id)
    ring = DikeRing.objects.select_for_update().get(pk=id)
    require_match(if_match, _state(id))
    _apply(ring, body, request.auth, body.reason)
    return tagged(_state(id), response)


@router.get("/rings/{int:id}/choices", response={200: schemas.Choices, REFUSED: Refusal})
def get_choices(request: Call, id: int) -> dict[str, Any]:
    """The grids, discount schedules and outlooks that a scenario of this ring can choose."""
    ring, user = visible_ring(request, id), request.auth
    return {
        "discretizations": Discretization.objects.visible_to(user).usable_by(ring.team_id),
        "discount_schedules": DiscountSchedule.objects.visible_to(user).usable_by(ring.team_id),
        "climate_outlooks": ring.climate_outlooks.all(),
        "economic_outlooks": ring.economic_outlooks.all(),
    }


def _state(pk: int) -> schemas.RingOut:
    rings = DikeRing.objects.select_related("reference_segment")
    return schemas.RingOut.from_orm(rings.prefetch_related("segments__measures").get(pk=pk))


def _mechanisms(body: schemas.RingIn) -> list[dict[str, str]]:
    return [{"name": one.name.strip(), "rule": one.rule} for one in body.mechanisms]


def _apply_mechanisms(ring: DikeRing, body: schemas.RingIn, by: User, reason: str) -> bool:
    """The ring is saved last, since its segments may be about to give up a mechanism."""
    if "mechanisms" not in body.model_fields_set:
        return False
    old, ring.mechanisms = ring.mechanisms, _mechanisms(body)
    ring.clean_fields(exclude=["sort_key"])
    unclaimed, renamed = {one["name"] for one in old}, {}
    for index, one in enumerate(body.mechanisms):
        if one.was is not None:
            if one.was not in unclaimed:
                message = _("Give the name of one of the ring's mechanisms, once.")
                raise ValidationError({f"mechanisms[{index}].was": message})
            unclaimed.remove(one.was)
            renamed[one.was] = one.name.strip()
    follow_mechanisms(ring, renamed, by, reason)
    return bool(old != ring.mechanisms)


def _apply(ring: DikeRing, body: schemas.RingIn, by: User, reason: str) -> None:
    changed = assign(ring, body, schemas.RING_FIELDS)
    changed |= _apply_mechanisms(ring, body, by, reason)
    reference = ring.reference_segment_id
    names_reference = "reference_segment" in body.model_fields_set
    # The same request may remove the old reference segment, or add the new one.
    if names_reference and any(part.remove and part.id == reference for part in body.segments):
        ring.reference_segment = None
        editing.update_ring(ring, by=by, reason=reason)
    _apply_segments(ring, body.segments, by, reason)
    if names_reference:
        ring.reference_segment = ring.segments.filter(name=body.reference_segment).first()
        if body.reference_segment is not None and ring.reference_segment is None:
            raise ValidationError({"reference_segment": _("Choose a segment of this ring.")})
    if changed or ring.reference_segment_id != reference:
        editing.update_ring(ring, by=by, reason=reason)


def _apply_segments(ring: DikeRing, parts: list[schemas.SegmentIn], by: User, reason: str) -> None:
    segments, edit = _edit(Segment, ring.segments.all(), parts, schemas.SEGMENT_FIELDS, "segments")
    if edit:
        with _counted_at("segments"):
            editing.update_segments(ring, edit, by=by, reason=reason)
    for index, (segment, part) in enumerate(zip(segments, parts, strict=True)):
        if part.measures and not part.remove:
            place = f"segments[{index}].measures"
            stored = segment.measures.all()
            _rows, measures = _edit(Measure, stored, part.measures, MEASURE_FIELDS, place)
            if measures:
                with _counted_at(place):
                    editing.update_segment(segment, measures, by=by, reason=reason)
        if part.designs and not part.remove:
            place = f"segments[{index}].designs"
            edits = design_edits(segment, part.designs, place)
            with faults_under(place):
                update_designs(segment, edits, by=by, reason=reason)


@contextmanager
def _counted_at(place: str) -> Iterator[None]:
    """Name the list that has too many rows."""
    try:
        yield
    except ValidationError as error:
        if getattr(error, "code", None) == "too_many":
            raise ValidationError({place: error}) from error
        raise


def _edit(
    model: type[Child],
    stored: QuerySet[Child],
    parts: Sequence[schemas.Part],
    fields: Sequence[str],
    place: str,
) -> tuple[list[Child], Edit[Child]]:
    """The row of each part, and the edit. Checked here, where a fault's place is known."""
    unnamed = {row.pk: row for row in stored}
    rows, saved, removed = [], [], []
    for index, part in enumerate(parts):
        with faults_under(f"{place}[{index}]"):
            if (part.id or part.remove) and part.id not in unnamed:
                raise ValidationError({"id": _("Give the id of one of its own rows, once.")})
            row = unnamed.pop(part.id) if part.id else model()
            rows.append(row)
            if part.remove:
                removed.append(row)
            elif assign(row, part, fields) or not part.id:
                row.full_clean(exclude=["ring", "segment"], validate_constraints=False)
                saved.append(row)
    names = {row.name for row in unnamed.values()}
    for index, (row, part) in enumerate(zip(rows, parts, strict=True)):
        if not part.remove:
            if row.name in names:
                message = _("This name is taken. To change that row, give its id.")
                raise ValidationError({f"{place}[{index}].name": message})
            names.add(row.name)
    return rows, Edit(saved, removed)
