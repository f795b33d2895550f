"""Who is at work, why, and through which entrance. The audit trail asks this at each change."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

from django.db import models
from django.utils.translation import gettext_lazy as _
from simple_history.models import HistoricalRecords

from planning.models.user import User


class Source(models.TextChoices):
    PAGE = "page", _("Page")
    ADMIN = "admin", _("Admin")
    API = "api", _("API")
    IMPORT = "import", _("Import")
    COMMAND = "command", _("Command")
    WORKER = "worker", _("Worker")


@dataclass(frozen=True)
class Actor:
    user: User | None
    reason: str
    source: Source

    def but(self, user: User | None, reason: str | None, source: Source | None = None) -> "Actor":
        return Actor(user or self.user, reason or self.reason, source or self.source)


_named: ContextVar[Actor | None] = ContextVar("actor", default=None)


@contextmanager
def acting(
    user: User | None = None, reason: str = "", source: Source | None = None
) -> Iterator[None]:
    """Name user, reason and entrance of all changes inside. What is left out stays as it was."""
    token = _named.set(current_actor().but(user, reason, source))
    try:
        yield
    finally:
        _named.reset(token)


def current_actor() -> Actor:
    """Where nobody is named: the request's user, and outside a request a command."""
    if named := _named.get():
        return named
    request = getattr(HistoricalRecords.context, "request", None)
    if request is None:
        return Actor(None, "", Source.COMMAND)
    in_admin = request.resolver_match and request.resolver_match.app_name == "admin"
    user = request.user if request.user.is_authenticated else None
    return Actor(user, "", Source.ADMIN if in_admin else Source.PAGE)


def actor_of(row: models.Model) -> Actor:
    """What `changed_by` said of this row wins over what `acting` says of all."""
    return current_actor().but(
        getattr(row, "_history_user", None), getattr(row, "_change_reason", None)
    )
