"""Lines of the audit trail in the user's words, with units. No digit that was typed is dropped."""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from functools import cache
from typing import Any

from django.db import models
from django.utils import timezone
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from planning import formatting
from planning.models import validators
from planning.models.change import Action, Change
from planning.models.override import OF_RING, OF_SEGMENT, parameter_field
from planning.operations.audit import audited_models
from planning.operations.audit.row_values import SECRET, audited_fields
from planning.parameters.numbers import write_percentage, write_probability
from planning.parameters.tables import TABLES
from planning.presentation.design_values import WRITERS


@dataclass(frozen=True)
class Value:
    label: str
    text: str


@dataclass(frozen=True)
class Wording:
    """A changed field has `old` and `new`. A row that came or went has `values` instead."""

    kind: str
    field: str = ""
    old: str = ""
    new: str = ""
    values: tuple[Value, ...] = ()


def wording(change: Change, only: str = "") -> Wording:
    """`only` narrows a row that came or went to the one field that was searched for."""
    model = _models().get(change.kind)
    kind = str(capfirst(model._meta.verbose_name)) if model else change.kind
    name, old, new = change.field, change.old, change.new
    if change.action != Action.CHANGED:
        if not only:
            return Wording(kind, values=in_words(change.kind, old or new or {}))
        name, old, new = only, (old or {}).get(only), (new or {}).get(only)
    field = _fields(change.kind).get(name)
    if name in SECRET:
        return Wording(kind, _label(field, name), _("not kept"), _("not kept"))
    return Wording(kind, _label(field, name), _text(field, old), _text(field, new))


def in_words(kind: str, values: Mapping[str, Any]) -> tuple[Value, ...]:
    """In the order of the model's fields, since PostgreSQL does not keep that of JSON."""
    fields = _fields(kind)
    names = [*(name for name in fields if name in values), *(values.keys() - fields.keys())]
    return tuple(
        Value(_label(fields.get(name), name), _text(fields.get(name), values[name]))
        for name in names
    )


def field_choices() -> list[tuple[str, str]]:
    """Every field that the trail follows, once. Where labels are alike, the owner tells which."""
    owners: dict[str, dict[str, object]] = {}
    for kind, model in _models().items():
        for name, field in _fields(kind).items():
            label = str(capfirst(field.verbose_name))
            owners.setdefault(name, {}).setdefault(label, model._meta.verbose_name)
    uses = Counter(label for labels in owners.values() for label in labels)
    choices = {
        name: " / ".join(
            f"{label}: {owner}" if uses[label] > 1 else label for label, owner in labels.items()
        )
        for name, labels in owners.items()
    }
    return sorted(choices.items(), key=lambda choice: choice[1])


@cache
def _models() -> dict[str, type[models.Model]]:
    return {str(model._meta.model_name): model for model in audited_models()}


@cache
def _fields(kind: str) -> dict[str, Any]:
    fields = {f.name: f for f in audited_fields(_models()[kind])} if kind in _models() else {}
    if kind == "override":
        del fields["parameter"], fields["value"]
        fields |= {name: parameter_field(name) for name in (*OF_RING, *OF_SEGMENT)}
    if kind == "review":
        fields["state"] = _models()[kind]._meta.get_field("state")
    return fields


def _name_and_unit(field: Any) -> tuple[str, str]:
    label = str(field.verbose_name)
    found = re.fullmatch(r"(.+) \((.+)\)", label)
    return (found[1], found[2]) if found else (label, "")


def _label(field: Any, name: str) -> str:
    """A field that a later release has dropped goes by its stored name."""
    return str(capfirst(_name_and_unit(field)[0])) if field else name


def _text(field: Any, value: Any) -> str:
    if value in (None, "", [], {}):
        return formatting.MISSING
    if field is None or field.is_relation or isinstance(value, bool):
        return _plain(value)
    if field.name in WRITERS:
        return WRITERS[field.name](value)
    if isinstance(field, models.DateTimeField):
        return f"{timezone.localtime(datetime.fromisoformat(value)):%Y-%m-%d %H:%M}"
    if isinstance(value, str):
        return str(dict(field.flatchoices).get(value, value))
    if isinstance(value, list) and all(isinstance(row, dict) for row in value):
        return "; ".join(_row(field.name, row) for row in value)
    if isinstance(value, int | float) and validators.probability in field.validators:
        return f"{_probability(value)} {_name_and_unit(field)[1]}"
    if isinstance(value, int | float) and validators.yearly_rate in field.validators:
        return _("%(percentage)s per year") % {"percentage": write_percentage(value)}
    if isinstance(field, models.IntegerField) and validators.YEAR[0] in field.validators:
        return str(value)
    return f"{_plain(value)} {_name_and_unit(field)[1]}".strip()


def _plain(value: Any) -> str:
    if isinstance(value, bool):
        return _("Yes") if value else _("No")
    if isinstance(value, int | float):
        return formatting.significant(value, 15)
    if isinstance(value, list):
        return "; ".join(map(_plain, value))
    if isinstance(value, dict):
        given = sorted(key for key in value if value[key] is not None)
        return ", ".join(f"{key.replace('_', ' ')}: {_plain(value[key])}" for key in given)
    return str(value)


def _probability(value: float) -> str:
    exact = write_probability(value)
    rounded = formatting.probability(value)
    return f"{exact} (≈ {rounded})" if "/" in rounded and "/" not in exact else exact


def _row(table: str, row: dict[str, Any]) -> str:
    if table == "standards" and row.keys() - {"segments"} == {"from_year", "max_probability"}:
        standard = {**row, "probability": _probability(row["max_probability"])}
        where = f" ({', '.join(row['segments'])})" if "segments" in row else ""
        return _("%(probability)s per year from %(from_year)s") % standard + where
    if table == "budgets" and row.keys() == {"from_year", "to_year", "amount"}:
        budget = {**row, "amount": _plain(row["amount"])}
        return _("€%(amount)s million from %(from_year)s to %(to_year)s") % budget
    columns = TABLES.get(table, ())
    if not columns or row.keys() != {column.key for column in columns}:
        return _plain(row)
    sentence = {
        "probability_points": _("%(probability)s per year at %(height_cm)s cm in %(year)s"),
        "cost_steps": _("€%(cost)s million from %(from_cm)s to %(to_cm)s cm"),
        "rates": _("%(rate)s after %(after_years)s years"),
    }[table]
    return sentence % {column.key: column.notation.write(row[column.key]) for column in columns}
