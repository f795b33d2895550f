"""The base of all records that are written once and then stay."""

from typing import Any, ClassVar, NoReturn, TypeVar

from django.db import models

from planning.models.visibility import VisibleQuerySet


class ImmutableError(Exception):
    """Something tried to change or delete what is written once, such as a saved version."""


class AppendOnly(models.Model):
    no_change: ClassVar[str] = "Audit records cannot be changed or deleted."
    no_deletion: ClassVar[str] = no_change

    class Meta:
        abstract = True

    def save(self, **options: Any) -> None:
        if not self._state.adding:
            raise ImmutableError(self.no_change)
        super().save(**{**options, "force_insert": True})

    def delete(self, *args: Any, **options: Any) -> NoReturn:
        raise ImmutableError(self.no_deletion)


Record = TypeVar("Record", bound=AppendOnly)


class AppendOnlyQuerySet(models.QuerySet[Record]):
    def update(self, **values: Any) -> NoReturn:
        raise ImmutableError(self.model.no_change)

    def delete(self) -> NoReturn:
        raise ImmutableError(self.model.no_deletion)


class RecordQuerySet(AppendOnlyQuerySet[Record], VisibleQuerySet[Record]):  # type: ignore[override]
    """Records that users see."""
