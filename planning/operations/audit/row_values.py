"""What the audit trail keeps of a row: its values as JSON, its name, and whom it belongs to."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from functools import cache
from typing import Any

from django.db import models

from planning.models import Change, DikeRing, Override, Team
from planning.models.acting import Actor
from planning.models.catalogue import DesignsField, as_stored, packed


@dataclass(frozen=True)
class Event:
    """The fields to follow of a model that keeps no history, and who adds a row and why."""

    fields: tuple[str, ...]
    by: str = ""
    why: str = ""


EVENTS = {
    "user": Event(
        (
            *("username", "first_name", "last_name", "email", "password"),
            *("is_active", "is_staff", "is_superuser"),
        )
    ),
    "scenarioversion": Event(("parent", "sha256"), by="author", why="message"),
    "run": Event(("state", "options", "reused_from"), by="started_by"),
    # Its state is followed by way of its decisions, which know who and why.
    "review": Event(("version", "run", "required_approvals"), by="submitted_by"),
    "decision": Event(("kind",), by="author", why="comment"),
    "comment": Event(("text",), by="author"),
    "batch": Event(
        (
            *("name", "state", "start_year", "first_works_year", "discount_schedule"),
            *("discretization", "climate_outlook", "economic_outlook", "risk_rule", "options"),
        ),
        by="started_by",
    ),
    "batchentry": Event(("run",)),
    "outline": Event(("file_name", "sha256")),
    "study": Event(("kind", "run", "state"), by="started_by"),
    "studywithdrawal": Event(("study",), by="withdrawn_by", why="reason"),
    "assessment": Event(("state",), by="started_by"),
    "reproduction": Event(("repeat",)),
    "token": Event(("user", "name", "expires_at", "revoked_at")),
}
# The trail says that these changed, and never to what.
SECRET = {"password"}
BOOKKEEPING = {"id", "revision", "sort_key", "head", "created_at", "created_by"}


@cache
def _path_to_ring(model: type[models.Model]) -> tuple[str, ...]:
    """The path by which the rule of visibility finds the ring, where there is one."""
    path = tuple(getattr(model._default_manager.all(), "ring_path", "").split("__")[:-1])
    return path if path and hasattr(model, path[0]) else ()


@cache
def audited_fields(model: type[models.Model]) -> list[Any]:
    if event := EVENTS.get(str(model._meta.model_name)):
        return [model._meta.get_field(name) for name in event.fields]
    return [field for field in model._meta.fields if field.name not in BOOKKEEPING]


def stored_value(state: Any, field: Any) -> Any:
    """Designs stand in the trail as a reference to their catalogue."""
    value = as_stored(state, field.attname)
    return packed(value) if isinstance(field, DesignsField) else value


class Describer:
    """Remembers the names of related rows, so that a batch asks for each only once."""

    def __init__(self, known: Iterable[models.Model] = ()) -> None:
        self._names = {(type(row), row.pk): str(row) for row in known}

    def line(self, row: models.Model, actor: Actor, **what: Any) -> Change:
        path = _path_to_ring(type(row))
        owner: Any = row
        for step in path:
            owner = owner and getattr(owner, step)
        ring = owner if isinstance(owner, DikeRing) else None
        name = str(row)
        parent = getattr(row, path[0]) if len(path) > 1 else None
        if parent and not name.startswith((f"{parent},", f"{parent}:")):
            name = f"{parent}, {name}"
        return Change(
            user_id=actor.user.pk if actor.user else None,
            source=actor.source,
            reason=actor.reason,
            team_id=row.pk if isinstance(row, Team) else getattr(owner, "team_id", None),
            ring_id=ring.pk if ring else None,
            ring_name=str(ring or ""),
            kind=str(row._meta.model_name),
            object_id=row.pk,
            object_name=name,
            **what,
        )

    def values(self, model: type[models.Model], state: Any) -> dict[str, Any]:
        """The filled fields. A related row is kept by the name that it has at this moment."""
        values = {}
        for field in audited_fields(model):
            value = stored_value(state, field)
            if value in (None, "", [], {}) or field.name in SECRET:
                continue
            if field.is_relation:
                value = self._name(field.related_model, value)
            values[field.name] = value.isoformat() if isinstance(value, date) else value
        if model is Override:
            # Under the parameter's own name, where a search for that field finds it.
            values[values.pop("parameter", "")] = values.pop("value", None)
        return values

    def _name(self, model: type[models.Model], pk: int) -> str:
        if (model, pk) not in self._names:
            self._names[model, pk] = str(model._base_manager.filter(pk=pk).first() or f"#{pk}")
        return self._names[model, pk]
