"""Archiving a ring, and bringing it back."""

from ninja import Router

from planning.api.access import Call
from planning.api.bodies import Body, Reason
from planning.api.errors import REFUSED, Refusal
from planning.api.ring_schemas import RingSummary
from planning.api.rings import visible_ring
from planning.models import DikeRing
from planning.operations.rings.archiving import set_archived

router = Router(tags=["rings"])


class Archiving(Body):
    reason: Reason | None = None


@router.post("/rings/{int:id}/archive", response={200: RingSummary, REFUSED: Refusal})
def archive_ring(request: Call, id: int, body: Archiving) -> DikeRing:
    """Leave it out of new batches, and of the pages' list of rings. Nothing is deleted."""
    return _set(request, id, True, body)


@router.post("/rings/{int:id}/unarchive", response={200: RingSummary, REFUSED: Refusal})
def unarchive_ring(request: Call, id: int, body: Archiving) -> DikeRing:
    return _set(request, id, False, body)


def _set(request: Call, pk: int, archived: bool, body: Archiving) -> DikeRing:
    ring = visible_ring(request, pk)
    set_archived(ring, archived, by=request.auth, reason=body.reason or "")
    return ring
