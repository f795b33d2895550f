"""Bases for what people edit: a history of every change, and a counter of saves."""

from typing import Any, Self

from django.db import models, transaction
from django.utils.translation import gettext_lazy as _
from simple_history.models import HistoricalRecords

from planning.models.acting import acting, actor_of
from planning.models.limits import Limited
from planning.models.user import User


class History(HistoricalRecords):  # type: ignore[misc]
    """Names the same user and reason as the audit trail does."""

    def get_history_user(self, instance: models.Model) -> User | None:
        return actor_of(instance).user

    def get_change_reason_for_object(self, instance: models.Model, *_: Any) -> str | None:
        return actor_of(instance).reason or None

    def post_save(self, instance: models.Model, created: bool, **options: Any) -> None:
        actor = actor_of(instance)
        if options["update_fields"]:
            # The instance may hold other values too, which were not saved.
            instance = type(instance)._base_manager.get(pk=instance.pk)
        with acting(actor.user, actor.reason):
            super().post_save(instance, created, **options)


class Audited(Limited):
    """Keeps a copy of the row at each save, from which the audit trail takes the differences.

    `update()` and bulk writes skip both: use `planning.operations.audit.save_all`.
    """

    history = History(
        inherit=True,
        # The default holds 100 characters, and longer reasons would fail on PostgreSQL only.
        history_change_reason_field=models.TextField(null=True),
    )

    class Meta:
        abstract = True

    def save(self, **options: Any) -> None:
        # One transaction, so that no change is stored without its trail.
        with transaction.atomic():
            super().save(**options)
        self.changed_by(None)

    def delete(self, *args: Any, **options: Any) -> tuple[int, dict[str, int]]:
        """What goes with this row goes in the same name, and for the same reason."""
        actor = actor_of(self)
        with acting(actor.user, actor.reason):
            return super().delete(*args, **options)

    def changed_by(self, user: User | None, reason: str = "") -> Self:
        """Say who makes the next save or delete, and why, also outside a request."""
        self._history_user = user
        self._change_reason = reason or None
        return self


class Revised(Audited):
    """Counts its saves, so that an edit can tell whether somebody else came first."""

    revision = models.PositiveIntegerField(_("revision"), default=1, editable=False)

    class Meta:
        abstract = True

    def save(self, **options: Any) -> None:
        with transaction.atomic():
            if not self._state.adding:
                # Counted in the database, since this instance may have been read long ago.
                stored = type(self)._base_manager.filter(pk=self.pk)
                stored.update(revision=models.F("revision") + 1)
                self.refresh_from_db(fields=self.kept_by_database())
            super().save(**options)

    def kept_by_database(self) -> list[str]:
        """The fields that a save must not overwrite with what this instance remembers."""
        return ["revision"]

    def lock_at(self, revision: int) -> bool:
        """Lock the row until the transaction ends, if it is still at this revision."""
        stored = type(self)._base_manager.filter(pk=self.pk, revision=revision)
        return stored.update(revision=revision) == 1
