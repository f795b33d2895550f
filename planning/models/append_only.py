"""The base of the audit's own records, which are written once and then stay."""

from typing import Any, NoReturn

from django.db import models

from planning.models.version import ImmutableError
from planning.models.visibility import Row

REFUSAL = "Audit records cannot be changed or deleted."


class AppendOnlyQuerySet(models.QuerySet[Row]):
    def update(self, **values: Any) -> NoReturn:
        raise ImmutableError(REFUSAL)

    def delete(self) -> NoReturn:
        raise ImmutableError(REFUSAL)


class AppendOnly(models.Model):
    class Meta:
        abstract = True

    def save(self, **options: Any) -> None:
        if not self._state.adding:
            raise ImmutableError(REFUSAL)
        super().save(**{**options, "force_insert": True})

    def delete(self, *args: Any, **options: Any) -> NoReturn:
        raise ImmutableError(REFUSAL)
