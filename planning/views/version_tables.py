"""A document's segments as tables, under the labels of the fields in which they were typed."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from django.db.models import Field, Model
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from planning import formatting
from planning.charts import Table
from planning.forms.parameters import TABLES
from planning.models import SEGMENT_PARAMETERS, Measure, Segment
from planning.operations.adoption import segment_fields
from planning.operations.documents import MEASURE_FIELDS

Entries = Sequence[Mapping[str, Any]]


def segment_table(entries: Entries) -> Table:
    """A column that no segment fills is left out."""
    rows = [segment_fields(entry) for entry in entries]
    names = [
        name
        for name in ("name", *SEGMENT_PARAMETERS)
        if name not in TABLES and any(row.get(name) not in (None, []) for row in rows)
    ]
    return _table(Segment, names, rows)


def detail_tables(entries: Entries) -> Iterator[tuple[str, Table]]:
    """Each segment's measures and tabulated curves, with a title."""
    for entry in entries:
        if entry["measures"]:
            title = _("Measures of segment %(name)s") % entry
            yield title, _table(Measure, MEASURE_FIELDS, entry["measures"])
        for name, rows in segment_fields(entry).items():
            if name in TABLES:
                place = {"name": entry["name"], "table": _field(Segment, name).verbose_name}
                columns = TABLES[name]
                yield (
                    _("Segment %(name)s, %(table)s") % place,
                    Table(
                        [str(capfirst(column.label)) for column in columns],
                        [[c.notation.write(row[c.key]) for c in columns] for row in rows],
                    ),
                )


def _field(model: type[Model], name: str) -> Any:
    return model._meta.get_field(name)


def _table(model: type[Model], names: Sequence[str], rows: Entries) -> Table:
    fields = [_field(model, name) for name in names]
    return Table(
        [capfirst(field.verbose_name) for field in fields],
        [[_cell(field, row.get(field.name)) for field in fields] for row in rows],
    )


def _cell(field: "Field[Any, Any]", value: Any) -> str:
    if value in (None, []):
        return formatting.MISSING
    if isinstance(value, bool):
        return _("Yes") if value else _("No")
    if isinstance(value, list):
        return "; ".join(map(formatting.significant, value))
    if field.name == "initial_probability":
        return formatting.probability(value)
    if isinstance(value, float):
        return formatting.significant(value)
    return str(dict(field.flatchoices).get(value, value))
