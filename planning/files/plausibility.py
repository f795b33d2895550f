"""Values that a scenario document may hold, and that yet suggest a wrong unit."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

import solver
from planning.files.columns.definitions import SEGMENTS
from planning.formatting import significant

_COLUMNS = {column.name: column for column in SEGMENTS.columns}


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
    yield "damage.initial", "damage", document.damage.initial
    yield "damage.growth", "growth", document.damage.growth
    yield "damage.per_cm", "damage_per_cm", document.damage.per_cm
    heights = document.grid.heights_cm
    yield f"grid.heights_cm[{len(heights) - 1}]", "grid_heights_cm", heights[-1]
    for index, band in enumerate(document.discount.rates):
        yield f"discount.rates[{index}].rate", "discount_rate", band.rate
    for index, segment in enumerate(document.segments):
        at, curve, cost = f"segments[{index}]", segment.probability, segment.cost
        yield f"{at}.upkeep_share", "upkeep_share", segment.upkeep_share
        if curve.kind == "exponential":
            yield f"{at}.probability.alpha", "alpha", curve.alpha
            yield f"{at}.probability.rise_cm_per_year", "rise_cm_per_year", curve.rise_cm_per_year
        if cost.kind != "table":
            yield f"{at}.cost.fixed", "fixed_cost", cost.fixed
            yield f"{at}.cost.per_cm", "cost_per_cm", cost.per_cm
        if cost.kind == "exponential":
            yield f"{at}.cost.lambda", "lambda", cost.lambda_
