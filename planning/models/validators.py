"""Checks of single fields. The solver's schema judges the scenario as a whole."""

import math
from itertools import pairwise

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.utils.deconstruct import deconstructible
from django.utils.translation import gettext as _

YEAR = [MinValueValidator(1000), MaxValueValidator(9999)]


def _is_number(value: object) -> bool:
    if isinstance(value, bool) or not isinstance(value, int | float):
        return False
    return abs(value) < math.inf


def not_negative(value: float) -> None:
    if not 0 <= value < math.inf:
        raise ValidationError(_("Enter a number of 0 or more."), code="negative")


def positive(value: float) -> None:
    if not 0 < value < math.inf:
        raise ValidationError(_("Enter a number above 0."), code="not_positive")


def probability(value: float) -> None:
    if not 0 < value <= 1:
        raise ValidationError(
            _("Enter a probability above 0 and at most 1, such as 0.0005 for 1/2,000."),
            code="not_a_probability",
        )


def yearly_rate(value: float) -> None:
    if not -1 < value < 1:
        raise ValidationError(
            _("Enter the rate as a fraction, such as 0.055 for 5.5 percent."), code="not_a_rate"
        )


def ascending_from_zero(values: object) -> None:
    if not isinstance(values, list) or not all(map(_is_number, values)):
        raise ValidationError(_("Enter a list of numbers, such as [0, 10, 20]."), code="invalid")
    if values and values[0] != 0:
        raise ValidationError(_("The list must start at 0."), code="start")
    for earlier, later in pairwise(values):
        if later <= earlier:
            raise ValidationError(
                _("The list must ascend, but %(later)s follows %(earlier)s."),
                code="order",
                params={"earlier": earlier, "later": later},
            )


@deconstructible
class Table:
    """A list of rows that each hold a number under exactly these columns."""

    def __init__(self, *columns: str) -> None:
        self.columns = columns

    def __call__(self, rows: object) -> None:
        if not isinstance(rows, list):
            raise ValidationError(_("Enter a list of rows."), code="invalid")
        for number, row in enumerate(rows, start=1):
            complete = isinstance(row, dict) and set(row) == set(self.columns)
            if not complete or not all(map(_is_number, row.values())):
                raise ValidationError(
                    _("Row %(row)s must hold a number for each of %(columns)s, and no more."),
                    code="row",
                    params={"row": number, "columns": ", ".join(self.columns)},
                )

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Table) and other.columns == self.columns

    def __hash__(self) -> int:
        return hash(self.columns)


def standards(rows: object) -> None:
    """Rows of a year and a probability. One that holds for some segments also names those."""
    if not isinstance(rows, list):
        raise ValidationError(_("Enter a list of rows."), code="invalid")
    figures = []
    for number, row in enumerate(rows, start=1):
        if isinstance(row, dict) and "segments" in row:
            row = dict(row)
            names = row.pop("segments")
            if not (isinstance(names, list) and names and all(isinstance(n, str) for n in names)):
                raise ValidationError(
                    _("Row %(row)s: segments must list names. Leave it out for the whole ring."),
                    code="row",
                    params={"row": number},
                )
        figures.append(row)
    Table("from_year", "max_probability")(figures)
