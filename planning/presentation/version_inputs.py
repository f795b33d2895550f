"""A version's inputs, under the labels of the fields in which they were typed."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import chain
from typing import Any

from django.db.models import Field, Model
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from planning import formatting
from planning.models import (
    SEGMENT_PARAMETERS,
    Compounding,
    Measure,
    ProbabilityKind,
    RiskRule,
    RiskSampling,
    ScenarioVersion,
    Segment,
)
from planning.operations.documents import MEASURE_FIELDS, document_of
from planning.operations.scenarios.from_document import segment_fields
from planning.parameters.tables import TABLES
from planning.presentation.charts import Table
from planning.presentation.design_inputs import design_tables
from planning.presentation.mechanisms import rules_in_words

Entries = Sequence[Mapping[str, Any]]
# A segment without a height curve has values for these too, which mean nothing.
OF_HEIGHTS = ("probability_kind", "cost_kind", "upkeep_per_cm")


def inputs_context(version: ScenarioVersion) -> dict[str, Any]:
    """What `scenarios/_inputs.html` and `scenarios/_segment_inputs.html` show."""
    document = document_of(version)
    segments = [segment_fields(entry) for entry in version.packed["segments"]]
    return {
        "version": version,
        "document": document,
        "risk_rule": RiskRule(document.failure_mechanisms[0].rule).label,
        "mechanisms": "" if document.heights_only else rules_in_words(document),
        "risk_sampling": RiskSampling(document.risk_sampling).label,
        "compounding": Compounding(document.discount.compounding).label,
        "reference_segment": document.segments[document.reference_index].name,
        "segments": _table(Segment, filled_columns(segments), segments),
        "details": chain(_detail_tables(version.packed["segments"]), design_tables(document)),
    }


def filled_columns(rows: Entries) -> list[str]:
    """The fields of Segment that hold a single value or list, unless no segment fills them."""
    no_heights = all(row["probability_kind"] == ProbabilityKind.NONE for row in rows)
    left_out = {*TABLES, *(OF_HEIGHTS if no_heights else ())}
    return [
        name
        for name in ("name", "length_m", *SEGMENT_PARAMETERS, "height_mechanism")
        if name not in left_out and any(row.get(name) not in (None, []) for row in rows)
    ]


def _detail_tables(entries: Entries) -> Iterator[tuple[str, Table]]:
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
