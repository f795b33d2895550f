"""A ring's designs. They are read a page at a time, and changed with their segment."""

from collections.abc import Sequence
from typing import Any

from django.core.exceptions import ValidationError
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _
from ninja import Field, Router, Schema

from planning.api.access import Call
from planning.api.bodies import Body, Id
from planning.api.errors import REFUSED, Refusal, faults_under
from planning.api.paging import narrowed, paged
from planning.models import DikeRing, Segment
from planning.operations.rings.designs import DEFAULT_PART, DesignEdit, clean_design, find_designs

router = Router(tags=["rings"])
INDICES = "For each mechanism that it changes, the index in the segment's reliability_years."


class DesignOut(Schema):
    segment: int
    name: str
    cost: float = Field(description="In millions, on today's dike.")
    reliability_index: dict[str, list[float]] = Field(description=INDICES)
    part: str = DEFAULT_PART
    builds_on: list[str] = []


class DesignIn(Body):
    name: str = Field(description="Of the design to change. An unknown name adds a design.")
    new_name: str | None = Field(None, description="What names the design follows.")
    remove: bool = False
    cost: float | None = None
    reliability_index: dict[str, list[Any]] | None = Field(None, description=INDICES)
    part: str | None = None
    builds_on: list[str] | None = None


@router.get("/rings/{int:id}/designs", response={200: list[DesignOut], REFUSED: Refusal})
@paged
def list_designs(
    request: Call, id: int, segment: Id | None = None, q: str = ""
) -> list[dict[str, Any]]:
    """By segment. With `q`, those that have each of its words in their name or part."""
    ring = get_object_or_404(DikeRing.objects.visible_to(request.auth), pk=id)
    found = find_designs(narrowed(ring.segments.all(), pk=segment), q)
    return [{"segment": owner.pk, **design} for owner, design in found]


def design_edits(segment: Segment, parts: Sequence[DesignIn], place: str) -> list[DesignEdit]:
    stored = {design["name"]: design for design in segment.designs}
    edits, seen = [], set()
    for index, part in enumerate(parts):
        with faults_under(f"{place}[{index}]"):
            old = stored.get(part.name)
            if part.name in seen:
                raise ValidationError({"name": _("Name each design once.")})
            if old is None and (part.remove or part.new_name is not None):
                raise ValidationError({"name": _("The segment has no design with this name.")})
            seen.add(part.name)
            given = part.model_dump(exclude_unset=True, exclude={"new_name", "remove"})
            if part.new_name is not None or old is None:
                given["name"] = (part.name if part.new_name is None else part.new_name).strip()
            design = None if part.remove else clean_design({**(old or {}), **given})
            edits.append(DesignEdit(part.name if old else None, design))
    return edits
