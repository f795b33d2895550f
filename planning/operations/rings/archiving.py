"""Putting a ring away, and bringing it back."""

from django.db import transaction
from django.utils.translation import gettext as _

from planning.models import DikeRing, User
from planning.operations.teams.permissions import require_editor


@transaction.atomic
def set_archived(ring: DikeRing, archived: bool, *, by: User, reason: str = "") -> None:
    """Take it out of the list of rings and of new batches, or put it back. Nothing is deleted."""
    require_editor(by, ring.team_id)
    # The stored row, so that no edit made since this copy was read is overwritten.
    stored = DikeRing.objects.select_for_update(no_key=True).get(pk=ring.pk)
    if stored.archived != archived:
        stored.archived = archived
        usual = _("Archived.") if archived else _("Unarchived.")
        stored.changed_by(by, reason.strip() or usual).save()
    ring.refresh_from_db()
