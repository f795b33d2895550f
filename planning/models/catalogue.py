"""Lists of designs, each stored once, however many segments, versions and history rows hold it.

A trajectory's designs take megabytes. In a column they stand as a reference to their content,
and whoever reads the field gets the designs themselves.
"""

import hashlib
import json
from collections.abc import Callable, Iterable, Mapping
from functools import cached_property
from typing import Any

from django.db import models
from django.db.models.query_utils import DeferredAttribute
from django.utils.translation import gettext_lazy as _

from planning.models.append_only import AppendOnly, AppendOnlyQuerySet
from planning.models.canonical import canonical_json

KEY = "$catalogue"
# SQLite takes only so many values in one query.
AT_A_TIME = 500


class Catalogue(AppendOnly):
    no_change = no_deletion = "A catalogue of designs cannot be changed or deleted."

    sha256 = models.CharField(_("SHA-256"), max_length=64, primary_key=True)
    # Text, so that no database respells what the hash was taken of.
    designs = models.TextField(_("designs"))

    objects = AppendOnlyQuerySet["Catalogue"].as_manager()

    class Meta:
        verbose_name = _("catalogue of designs")
        verbose_name_plural = _("catalogues of designs")

    def __str__(self) -> str:
        return self.sha256


class Reference(dict[str, Any]):
    """Stands for a catalogue. A plain dict, such as a user could send, is never taken for one."""

    text: str | None = None
    """The catalogue's JSON, in a reference that was just made: it may not be stored yet."""

    @property
    def sha256(self) -> str:
        return str(self[KEY])

    @property
    def count(self) -> int:
        return int(self["designs"])


def hash_of(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()


def texts_of(hashes: Iterable[str]) -> dict[str, str]:
    """The JSON of each catalogue. One that is missing, or no longer fits its hash, is left out."""
    wanted = sorted(set(hashes))
    texts: dict[str, str] = {}
    for start in range(0, len(wanted), AT_A_TIME):
        rows = Catalogue.objects.filter(pk__in=wanted[start : start + AT_A_TIME])
        texts |= {
            key: text for key, text in rows.values_list("pk", "designs") if hash_of(text) == key
        }
    return texts


def texts_for(references: Iterable[Reference]) -> dict[str, str]:
    """As `texts_of`, with what the references themselves hold."""
    given = list(references)
    held = {one.sha256: one.text for one in given if one.text}
    return texts_of({one.sha256 for one in given} - held.keys()) | held


def references_in(value: Any) -> list[Reference]:
    found: list[Reference] = []
    replaced(value, is_reference, found.append)
    return found


def packed(value: Any, texts: dict[str, str] | None = None) -> Any:
    """With a reference for each list of designs. `texts` gets their JSON, by hash."""

    def reference(designs: Any) -> Reference:
        text = canonical_json(designs)
        made = Reference({KEY: hash_of(text), "designs": len(designs)})
        made.text = text
        return made

    result = replaced(value, is_catalogue, reference)
    if texts is not None:
        texts |= {one.sha256: one.text for one in references_in(result) if one.text}
    return result


def unpacked(value: Any) -> Any:
    """With the designs for each reference. One whose catalogue is lost stays, to be refused."""
    if not (references := references_in(value)):
        return value
    texts = texts_for(references)
    return replaced(
        value,
        is_reference,
        lambda one: json.loads(texts[one.sha256]) if one.sha256 in texts else dict(one),
    )


def as_stored(row: models.Model, name: str) -> Any:
    """A field's value, without fetching its designs. Any that may have changed stand in full."""
    if name not in vars(row):
        # Deferred. `refresh_from_db` would read the designs in order to copy them.
        stored = type(row)._base_manager.db_manager(row._state.db).filter(pk=row.pk)
        setattr(row, name, stored.values_list(name, flat=True).get())
    value = vars(row)[name]
    return value.content if isinstance(value, _Unread) else value


def differing(old: Mapping[str, Any], new: Mapping[str, Any]) -> tuple[Any, Any]:
    """Two documents in full, but for the catalogues that a segment has in both."""
    before, after = (
        {
            (one["name"], one["designs"].sha256)
            for one in document["segments"]
            if is_reference(one.get("designs"))
        }
        for document in (old, new)
    )
    names = {name for name, _sha256 in before & after}

    def reduced(document: Mapping[str, Any]) -> Any:
        segments = [
            {
                key: value
                for key, value in one.items()
                if key != "designs" or one["name"] not in names
            }
            for one in document["segments"]
        ]
        return unpacked({**document, "segments": segments})

    return reduced(old), reduced(new)


def is_reference(value: object) -> bool:
    return isinstance(value, Reference)


def is_catalogue(value: object) -> bool:
    first = value[0] if isinstance(value, list) and value else None
    # A segment has both keys too, but its cost is a curve.
    return (
        isinstance(first, dict)
        and "reliability_index" in first
        and isinstance(first.get("cost"), int | float)
    )


def replaced(value: Any, matches: Callable[[Any], bool], by: Callable[[Any], Any]) -> Any:
    """A copy of JSON data, with something else for each part that matches."""
    if not isinstance(value, dict | list):
        return value
    if matches(value):
        return by(value)
    if is_reference(value) or is_catalogue(value):
        return value
    if isinstance(value, dict):
        return {key: replaced(inner, matches, by) for key, inner in value.items()}
    return [replaced(inner, matches, by) for inner in value]


def _looks_like_reference(value: object) -> bool:
    return isinstance(value, dict) and isinstance(value.get(KEY), str)


class _Unread:
    def __init__(self, content: Any) -> None:
        self.content = content

    @cached_property
    def in_full(self) -> Any:
        return unpacked(self.content)


class _OnFirstRead(DeferredAttribute):
    def __get__(self, instance: Any, cls: Any = None) -> Any:
        if instance is None:
            return self
        if self.field.attname not in vars(instance):
            as_stored(instance, self.field.attname)
        value = vars(instance)[self.field.attname]
        if not isinstance(value, _Unread):
            return value
        if isinstance(instance, AppendOnly):
            return value.in_full
        # The reader may change the designs, so the reference must not be saved again.
        value = vars(instance)[self.field.attname] = unpacked(value.content)
        return value

    def __set__(self, instance: Any, value: Any) -> None:
        vars(instance)[self.field.attname] = _Unread(value) if references_in(value) else value


class DesignsField(models.JSONField):
    """JSON that may hold lists of designs, at any depth. `values()` gives their references."""

    descriptor_class = _OnFirstRead

    def from_db_value(self, value: Any, expression: Any, connection: Any) -> Any:
        data = super().from_db_value(value, expression, connection)
        if isinstance(value, str) and KEY not in value:
            return data
        return replaced(data, _looks_like_reference, Reference)

    def pre_save(self, model_instance: models.Model, add: bool) -> Any:
        return as_stored(model_instance, self.attname)

    def get_db_prep_save(self, value: Any, connection: Any) -> Any:
        # Here, since `update()`, bulk writes and loaded dumps pass by no other hook.
        texts: dict[str, str] = {}
        value = packed(value, texts)
        if texts:
            rows = [Catalogue(sha256=key, designs=text) for key, text in sorted(texts.items())]
            Catalogue.objects.using(connection.alias).bulk_create(rows, ignore_conflicts=True)
        return super().get_db_prep_save(value, connection)
