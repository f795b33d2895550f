"""Values that a scenario document may hold, and that yet suggest a wrong unit."""

from collections.abc import Iterator, Mapping
from typing import Any

from django.utils.translation import gettext as _

import solver
from planning.files.columns.definitions import MEASURES, SEGMENTS
from planning.formatting import significant
from planning.parameters import headings, in_part

_COLUMNS = {column.name: column for layout in (MEASURES, SEGMENTS) for column in layout.columns}


def doubts(document: solver.Document) -> Iterator[str]:
    """By the bounds that hold for a table's columns, and once for each kind of field."""
    seen = set()
    for path, column, value in _values(document):
        if column not in seen and _COLUMNS[column].doubts(value):
            seen.add(column)
            yield _(
                "%(field)s is %(value)s, which is unusual. Check its unit: a document holds "
                "millions, cm and fractions."
            ) % {"field": path, "value": significant(value)}


def _values(document: solver.Document) -> Iterator[tuple[str, str, float]]:
    """Each field's path, the column that would hold it, and its value."""
    content = document.to_json()
    yield from _numbers("damage", "damage", content["damage"])
    if heights := document.grid.heights_cm:
        yield f"grid.heights_cm[{len(heights) - 1}]", "grid_heights_cm", heights[-1]
    for kind in ("rates", "investment_rates"):
        for index, band in enumerate(getattr(document.discount, kind)):
            yield f"discount.{kind}[{index}].rate", "discount_rate", band.rate
    for index, segment in enumerate(content["segments"]):
        yield from _numbers(f"segments[{index}]", "segments", segment)
        for curve in ("probability", "cost"):
            path = f"segments[{index}].{curve}"
            yield from _numbers(path, f"segments.{curve}", segment.get(curve, {}))
        for position, measure in enumerate(segment.get("measures") or ()):
            path = f"segments[{index}].measures[{position}]"
            yield from _numbers(path, "segments.measures", measure)


def _numbers(path: str, part: str, values: Mapping[str, Any]) -> Iterator[tuple[str, str, float]]:
    for key, column in headings(in_part(part)).items():
        if isinstance(values.get(key), int | float):
            yield f"{path}.{key}", column, values[key]
