"""Writing the audit trail. Saves and deletions are heard by signal, whatever the entrance."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any, TypeVar

from django.apps import apps
from django.db import models, transaction
from django.db.models import signals
from simple_history.signals import post_create_historical_record

from planning.models import Action, Change, Decision, DikeRing, RingShare, Source, User
from planning.models.acting import Actor, acting, actor_of
from planning.models.audited import Audited, Revised
from planning.models.ring import natural_key
from planning.operations.audit import sealing
from planning.operations.audit.design_lines import with_differences
from planning.operations.audit.row_values import (
    EVENTS,
    SECRET,
    Describer,
    audited_fields,
    stored_value,
)

__all__ = ["Source", "acting", "audited_models", "note", "save_all", "watch"]

BATCH = 500
Row = TypeVar("Row", bound=Audited)


def audited_models() -> list[type[models.Model]]:
    return [
        model
        for model in apps.get_app_config("planning").get_models()
        if issubclass(model, Audited) or model._meta.model_name in EVENTS
    ]


def watch() -> None:
    for model in audited_models():
        if not issubclass(model, Audited):
            signals.pre_save.connect(_about_to_save, sender=model)
        signals.post_save.connect(_saved, sender=model)
        # Before, not after: a cascade may by then have removed the ring that a row belongs to.
        signals.pre_delete.connect(_about_to_delete, sender=model)
    signals.m2m_changed.connect(_shared, sender=RingShare)
    post_create_historical_record.connect(_remembered)


def note(row: models.Model, field: str, old: object, new: object) -> None:
    """Record a change that was made by `update()`, which sends no signal."""
    line = Describer().line(row, actor_of(row), action=Action.CHANGED, field=field)
    line.old, line.new = old, new
    _append([line])


def save_all(rows: Sequence[Row], *, by: User | None, reason: str) -> None:
    """Add or change many rows of one model, with history and trail, in few queries.

    The rows must be validated already. Set their parents as objects (`ring=ring`), or each row
    will fetch its own. Changed rings and scenarios count their saves, and so go one by one.
    """
    if not rows:
        return
    describer = Describer(_parents(rows))
    with transaction.atomic(), acting(by, reason):
        for start in range(0, len(rows), BATCH):
            _save_batch(rows[start : start + BATCH], describer)


def _parents(rows: Sequence[models.Model]) -> Iterator[models.Model]:
    """The related rows that are at hand, whose names need no query."""
    return (parent for row in rows for parent in row._state.fields_cache.values() if parent)


def _save_batch(rows: Sequence[Row], describer: Describer) -> None:
    model = type(rows[0])
    if issubclass(model, Revised):
        for row in rows:
            if row.pk:
                row.save()
            elif isinstance(row, DikeRing):
                row.sort_key = natural_key(row.code)
        rows = [row for row in rows if not row.pk]
    table, fields = model._base_manager, [f for f in model._meta.fields if not f.primary_key]
    stored = table.select_for_update().in_bulk([row.pk for row in rows if row.pk])
    added = [row for row in rows if row.pk not in stored]
    changed = [row for row in rows if row.pk in stored and _differing(fields, stored[row.pk], row)]
    # An upsert, since `bulk_update` builds a CASE for each column, which is many times slower.
    names = [field.name for field in fields]
    table.bulk_create(changed, update_conflicts=True, update_fields=names, unique_fields=["pk"])
    table.bulk_create(added)
    lines: list[Change] = []
    for group in (added, changed):
        for row in group:
            actor = actor_of(row)
            row.changed_by(actor.user, actor.reason)
            lines += _lines(row, stored.get(row.pk), row, actor, describer)
        sealing.seal(model.history.bulk_history_create(group, update=group is changed))
        for row in group:
            row.changed_by(None)
    _append(lines)


def _append(lines: Iterable[Change]) -> None:
    with transaction.atomic(savepoint=False):
        sealing.seal(Change.objects.bulk_create(lines))


def _remembered(history_instance: models.Model, **_: Any) -> None:
    sealing.seal([history_instance])


def _about_to_save(instance: models.Model, raw: bool, **_: Any) -> None:
    if not raw:
        instance.__dict__["_stored_before"] = _stored(instance) if instance.pk else None


def _saved(instance: models.Model, raw: bool, created: bool, **_: Any) -> None:
    # A dump that is being loaded brings its own trail.
    if raw:
        return
    actor = actor_of(instance)
    if isinstance(instance, Audited):
        # Against the history, not the table: what `update()` slipped in shows up at this save.
        after, *earlier = instance.history.order_by("-history_id")[:2]
        before = earlier[0] if earlier and not created else None
    else:
        before, after = instance.__dict__.pop("_stored_before"), _stored(instance)
        if created:
            event = EVENTS[str(instance._meta.model_name)]
            actor = actor.but(getattr(after, event.by, None), getattr(after, event.why, None))
    _append(_lines(instance, before, after, actor, Describer()))
    if isinstance(instance, Decision) and instance.old_state != instance.new_state:
        with acting(actor.user, actor.reason):
            note(instance.review, "state", instance.old_state or None, instance.new_state)


def _about_to_delete(instance: models.Model, **_: Any) -> None:
    if stored := _stored(instance):
        _append(_lines(stored, stored, None, actor_of(instance), Describer()))


def _shared(instance: models.Model, action: str, pk_set: set[int], **_: Any) -> None:
    """`ring.shared_with.add()` writes its rows in bulk."""
    if action == "post_add":
        own, other = ("ring", "team") if isinstance(instance, DikeRing) else ("team", "ring")
        for share in RingShare.objects.filter(**{own: instance, f"{other}__in": pk_set}):
            share.save()


def _stored(row: models.Model) -> models.Model | None:
    return type(row)._base_manager.filter(pk=row.pk).first()


def _differing(fields: Sequence[Any], before: object, after: object) -> list[Any]:
    return [f for f in fields if stored_value(before, f) != stored_value(after, f)]


def _lines(
    row: models.Model, before: object, after: object, actor: Actor, describer: Describer
) -> Iterator[Change]:
    """`before` and `after` are states of the row: copies, history records, or None."""
    model = type(row)
    if before is None:
        yield describer.line(row, actor, action=Action.CREATED, new=describer.values(model, after))
    elif after is None:
        yield describer.line(row, actor, action=Action.DELETED, old=describer.values(model, before))
    elif differing := {field.name for field in _differing(audited_fields(model), before, after)}:
        old, new = describer.values(model, before), describer.values(model, after)
        for name in old | new | dict.fromkeys(differing & SECRET):
            # Two related rows may share a name, and a secret is never among the values.
            if old.get(name) != new.get(name) or name in differing:
                was, now = with_differences(old.get(name), new.get(name))
                values = {"field": name, "old": was, "new": now}
                yield describer.line(row, actor, action=Action.CHANGED, **values)
