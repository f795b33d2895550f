"""Limits on what people enter, whichever entrance they use.

They hold for new and changed values only, so a row from before a limit can still be edited.
"""

import re
from collections.abc import Callable, Collection
from datetime import date
from itertools import product
from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils.translation import gettext as _

import solver
from planning import formatting
from planning.models import validators
from planning.parameters.numbers import write_number

Table = list[dict[str, float]]
# A time zone cannot be applied to the calendar's very first and last day.
DAY = [MinValueValidator(date(1900, 1, 1)), MaxValueValidator(date(9000, 1, 1))]
# Also the marks that end a line, or that reverse the text after them.
CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]")

WITH_NAMES = ("mechanisms", "reliability_index", "designs", "known_plans", "section_norms")


class Limited(models.Model):
    """Cleaning a row also holds its fields to `check_value`."""

    class Meta:
        abstract = True

    def clean_fields(self, exclude: Collection[str] | None = None) -> None:
        faults: dict[str, list[ValidationError]] = {}
        try:
            super().clean_fields(exclude)
        except ValidationError as error:
            error.update_error_dict(faults)
        skipped = {*(exclude or ()), *faults}
        for field in (one for one in self._meta.fields if one.name not in skipped):
            value = getattr(self, field.attname)
            try:
                check_value(field, value)
            except ValidationError as error:
                stored = type(self)._base_manager.filter(pk=self.pk)
                if value not in stored.values_list(field.attname, flat=True):
                    faults[field.name] = [error]
        if faults:
            raise ValidationError(faults)


def check_value(field: "models.Field[Any, Any]", value: Any) -> None:
    """Of a value that has passed the field's own validators."""
    if not value:
        return
    if isinstance(field, models.CharField):
        _one_line(value)
    elif type(field) is models.DateField:
        for limit in DAY:
            limit(value)
    elif isinstance(field, models.JSONField) and field.name in TABLES:
        TABLES[field.name](value)
    elif field.name in WITH_NAMES:
        _names_on_one_line(value)


def check_segment_count(count: int) -> None:
    if count > solver.MAX_SEGMENTS:
        message = _("A ring has at most %(most)s segments, and this would make %(count)s.")
        raise _too_many(message, count, solver.MAX_SEGMENTS)


def check_measure_count(count: int) -> None:
    if count > solver.MAX_MEASURES:
        message = _("A segment has at most %(most)s measures, and this would make %(count)s.")
        raise _too_many(message, count, solver.MAX_MEASURES)


def check_budget_years(first: float, last: float) -> None:
    if last < first:
        raise ValidationError(_("A budget cannot end before it starts."))


def _too_many(message: str, count: int, most: int) -> ValidationError:
    numbers = {"count": formatting.number(count), "most": formatting.number(most)}
    return ValidationError(message % numbers, code="too_many")


def _one_line(text: str) -> None:
    if found := CONTROL.search(text):
        message = _("Leave out the line break, tab or other control character at position %(at)s.")
        raise ValidationError(message % {"at": found.start() + 1}, code="control_character")


def _names_on_one_line(value: Any) -> None:
    """Every text in JSON data, keys included."""
    if isinstance(value, str):
        try:
            _one_line(value)
        except ValidationError as error:
            name = _("“%(text)s”") % {"text": CONTROL.sub("�", value)}
            raise ValidationError(f"{name}: {error.messages[0]}", code=error.code) from error
    elif isinstance(value, dict | list):
        for inner in (*value, *value.values()) if isinstance(value, dict) else value:
            _names_on_one_line(inner)


def _full_grid(points: Table) -> None:
    given = {(point["year"], point["height_cm"]) for point in points}
    for year, height in product(*(sorted(set(axis)) for axis in zip(*given, strict=True))):
        if (year, height) not in given:
            message = _("The table lacks a probability for %(year)s at %(height)s cm.")
            raise ValidationError(message % {"year": year, "height": write_number(height)})


def _year(year: float) -> None:
    if year % 1:
        raise ValidationError(_("Enter a whole number."))
    for limit in validators.YEAR:
        limit(year)


def _standard(row: dict[str, float]) -> None:
    _year(row["from_year"])
    validators.probability(row["max_probability"])


def _budget(row: dict[str, float]) -> None:
    _year(row["from_year"])
    _year(row["to_year"])
    check_budget_years(row["from_year"], row["to_year"])
    validators.not_negative(row["amount"])


def _each_row(check: Callable[[dict[str, float]], None]) -> Callable[[Table], None]:
    def check_rows(rows: Table) -> None:
        for number, row in enumerate(rows, start=1):
            try:
                check(row)
            except ValidationError as error:
                place = {"row": number, "cause": error.messages[0]}
                raise ValidationError(_("Row %(row)s: %(cause)s") % place) from error

    return check_rows


TABLES: dict[str, Callable[[Table], None]] = {
    "probability_points": _full_grid,
    "standards": _each_row(_standard),
    "budgets": _each_row(_budget),
}
