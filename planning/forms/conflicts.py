"""Two people edit the same thing: what the first one changed, merged with the second's input.

A page carries a signed snapshot of what it showed. If the stored values differ from that when
the page comes back, somebody else came first.
"""

from collections.abc import Iterator
from dataclasses import asdict, dataclass, field
from typing import Self

from django import forms
from django.core import signing
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from planning.forms.editor import Editor, place_of
from planning.forms.rows import REMOVE, Data


@dataclass(frozen=True)
class Snapshot:
    """The text of each input, and the title of each row, by their names in the page."""

    values: dict[str, str] = field(default_factory=dict)
    rows: dict[str, str] = field(default_factory=dict)

    @classmethod
    def of(cls, editor: Editor) -> Self:
        return cls(
            {bound.html_name: _text(bound) for bound in _inputs(editor)},
            {str(row.prefix): table.title(row) for table in editor.tables for row in table.stored},
        )

    def signed(self) -> str:
        return signing.dumps(asdict(self), salt=__name__, compress=True)

    @classmethod
    def from_signed(cls, text: str) -> Self:
        """An unreadable snapshot is empty, so that everything counts as changed since."""
        try:
            return cls(**signing.loads(text, salt=__name__))
        except signing.BadSignature:
            return cls()


@dataclass(frozen=True)
class Change:
    """`yours` is set where both people changed the value, each in their own way."""

    place: str
    before: str
    after: str
    yours: str | None = None


def merge(seen: Snapshot, stored: Snapshot, typed: Data) -> dict[str, str]:
    """All that this person changed, and the stored values for the rest."""
    edited = {key for key, text in seen.values.items() if typed.get(key, "") != text}
    gone = seen.rows.keys() - stored.rows.keys() - {_row_of(key) for key in edited}
    merged = {key: text for key, text in typed.items() if _row_of(key) not in gone}
    for key, text in stored.values.items():
        if typed.get(key, "") == seen.values.get(key, ""):
            merged[key] = text
    return merged


def changes(seen: Snapshot, editor: Editor, typed: Data) -> list[Change]:
    """What differs between the snapshot and the stored values, which `editor` shows."""
    if not seen.values and not seen.rows:
        return []
    stored = Snapshot.of(editor)
    found = []
    for bound in _inputs(editor):
        key = bound.html_name
        before, after, yours = seen.values.get(key), stored.values[key], typed.get(key, "")
        if before is not None and before != after:
            row = stored.rows.get(_row_of(key))
            place = place_of(row, bound) if row else bound.label
            clash = None if yours in (before, after) else _shown(bound, yours)
            found.append(Change(str(place), _shown(bound, before), _shown(bound, after), clash))
    for prefix, title in stored.rows.items():
        if prefix not in seen.rows:
            found.append(Change(title, "", _("added")))
    for prefix, title in seen.rows.items():
        if prefix not in stored.rows:
            found.append(Change(title, "", _("removed")))
    return found


def _inputs(editor: Editor) -> Iterator[forms.BoundField]:
    for form in (editor.form, *(row for table in editor.tables for row in table.stored)):
        yield from (bound for bound in form if bound.name != REMOVE and not bound.field.disabled)


def _row_of(key: str) -> str:
    return key.rpartition("-")[0]


def _text(bound: forms.BoundField) -> str:
    """What the browser sends for an input that is left alone."""
    value = bound.value()
    if isinstance(bound.field, forms.BooleanField):
        return "on" if value else ""
    return "" if value is None else str(value).replace("\r\n", "\n")


def _shown(bound: forms.BoundField, text: str) -> str:
    if isinstance(bound.field, forms.BooleanField):
        return capfirst(_("yes") if text else _("no"))
    choices = getattr(bound.field, "choices", ())
    return {str(value): str(label) for value, label in choices}.get(text, text) or _("empty")
