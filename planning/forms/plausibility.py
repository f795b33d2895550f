"""Typed values that are allowed, and that yet suggest a wrong unit. The bounds are an import's."""

import re
from collections.abc import Iterator

from django import forms
from django.utils.translation import gettext as _

from planning.files.columns.definitions import CLIMATES, MEASURES, SEGMENTS
from planning.formatting import significant
from planning.forms.editor import Sheet, place_of
from planning.forms.fields import IndexListField
from planning.parameters import PARAMETERS
from planning.parameters.numbers import other_reading, read_number, write_one_way

MOST_NAMED = 5
_COLUMNS = {
    **{one.name: one for layout in (SEGMENTS, MEASURES, CLIMATES) for one in layout.columns},
    **{name: each.column for name, each in PARAMETERS.items() if each.column},
}


def doubts(sheet: Sheet) -> str:
    """A warning about what was changed in a valid sheet, or nothing."""
    return " ".join(filter(None, [_wrong_units(sheet), *list(_two_ways(sheet))[:MOST_NAMED]]))


def _two_ways(sheet: Sheet) -> Iterator[str]:
    """23.125 is read in the form's language, and its writer may have meant the other."""
    for form in (sheet.form, *(row for table in sheet.tables for row in table.kept)):
        for name in form.changed_data:
            if isinstance(form.fields[name], IndexListField):
                continue
            # Years and return periods have thousands in any language, and are not among these.
            decimals = set(_decimals(form.cleaned_data.get(name)))
            for typed in re.split(r"[;\s]+", str(form[name].data)):
                if (other := other_reading(typed)) and read_number(typed) in decimals:
                    remark = _("%(field)s: “%(text)s” was read as %(value)s, not as %(other)s.")
                    yield remark % {
                        "field": form[name].label,
                        "text": typed,
                        "value": write_one_way(read_number(typed)),
                        "other": write_one_way(other),
                    }


def _decimals(value: object) -> Iterator[float]:
    if isinstance(value, float):
        yield value
    elif isinstance(value, list | dict):
        for part in value.values() if isinstance(value, dict) else value:
            yield from _decimals(part)


def _wrong_units(sheet: Sheet) -> str:
    found = [f"{bound.label}: {value}" for bound, value in _unusual(sheet.form)]
    for table in sheet.tables:
        for row in table.kept:
            title = table.title(row)
            found += [f"{place_of(title, bound)}: {value}" for bound, value in _unusual(row)]
    if not found:
        return ""
    named = [*found[:MOST_NAMED], "…"] if len(found) > MOST_NAMED else found
    return _(
        "Check the unit of what is unusually large or small. Amounts are in millions, and lengths "
        "in cm. %(values)s"
    ) % {"values": "; ".join(named)}


def _unusual(form: forms.BaseForm) -> Iterator[tuple[forms.BoundField, str]]:
    for name in form.changed_data:
        value = form.cleaned_data.get(name)
        # The row of an override names its parameter in another field.
        parameter = form.cleaned_data.get("parameter", name) if name == "value" else name
        column = _COLUMNS.get(parameter)
        if column and isinstance(value, float) and column.doubts(value):
            yield form[name], significant(value)
