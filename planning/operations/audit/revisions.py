"""Edits that never overwrite another person's, and that always say why."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from planning.models import User
from planning.models.audited import Audited, Revised

Row = TypeVar("Row", bound=Audited)


class StaleError(ValidationError):
    """The row was saved by somebody else after this copy of it was read."""


@dataclass(frozen=True)
class Edit(Generic[Row]):
    """New or changed rows, and rows to delete."""

    saved: Sequence[Row] = ()
    removed: Sequence[Row] = ()

    def __bool__(self) -> bool:
        return bool(self.saved or self.removed)


def claim(row: Revised, reason: str) -> None:
    """Lock a row for an edit, until the transaction ends. Its `revision` must be the latest."""
    if not reason.strip():
        raise ValidationError(_("Give a reason for this change."), code="no_reason")
    if not row.lock_at(row.revision):
        raise StaleError(_("Somebody else changed this in the meantime."), code="stale")


def write(edit: Edit[Row], *, by: User, reason: str) -> None:
    """Removes first, so that a new row may take the name of one that goes."""
    for row in edit.removed:
        row.changed_by(by, reason).delete()
    for row in edit.saved:
        row.full_clean()
        row.changed_by(by, reason).save()
