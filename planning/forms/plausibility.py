"""Typed values that are allowed, and that yet suggest a wrong unit. The bounds are an import's."""

from collections.abc import Iterator

from django import forms
from django.utils.translation import gettext as _

from planning.files.columns.definitions import CLIMATES, MEASURES, SEGMENTS
from planning.formatting import significant
from planning.forms.editor import Sheet, place_of
from planning.parameters import PARAMETERS

MOST_NAMED = 5
_COLUMNS = {
    **{one.name: one for layout in (SEGMENTS, MEASURES, CLIMATES) for one in layout.columns},
    **{name: each.column for name, each in PARAMETERS.items() if each.column},
}


def doubts(sheet: Sheet) -> str:
    """A warning about what was changed in a valid sheet, or nothing."""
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
