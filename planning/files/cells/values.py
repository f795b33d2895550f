"""The cells of a sheet or a text file, and the value that a cell gives its column."""

import math
import re
from dataclasses import dataclass
from decimal import Decimal
from typing import TypeAlias

from django.utils.translation import gettext as _

from planning.files.cells.number_formats import is_one_in, stored_power
from planning.files.columns.headings import Heading, fits
from planning.files.columns.numerals import read_number, split_one_in
from planning.files.columns.units import Unit, read_unit
from planning.files.fault_log import quoted
from planning.formatting import significant


@dataclass(frozen=True, slots=True)
class Stored:
    """A number that a workbook holds as a number."""

    value: float
    number_format: str = "General"


@dataclass(frozen=True, slots=True)
class Unreadable:
    cause: str


class RareValueError(ValueError):
    """A value that is right if the rest of its column shows that the unit is."""

    def __init__(self, cause: str, value: float) -> None:
        super().__init__(cause)
        self.value = value


Cell: TypeAlias = str | Stored | Unreadable
Value: TypeAlias = str | float | bool | list[float]


@dataclass(frozen=True)
class RawSheet:
    file: str
    title: str
    """Empty for a text file."""
    rows: list[tuple[int, list[Cell]]]
    """The rows that hold anything, each with its number. An empty cell is empty text."""
    ends_mid_line: bool = False


_MONTH = "(?:jan|feb|mar|mrt|apr|may|mei|jun|jul|aug|sep|oct|okt|nov|dec)"
_DATE = re.compile(
    rf"\d\d?[-/ ]{_MONTH}\.?(?:[-/ ]\d{{2,4}})?|{_MONTH}[-/]\d{{2,4}}"
    r"|(?:\d\d?([-/.])\d\d?\1(?:19|20)\d\d|(?:19|20)\d\d-\d\d-\d\d)(?:[ T][\d:]+)?",
    re.IGNORECASE,
)
_ERROR = re.compile(r"#(?:[A-ZÉ/0_.]{3,}[!?]|N/[AB]|##+)|Err:\d+", re.IGNORECASE)
_EXPONENT = re.compile(r"\d[.,]\d+E\+\d\d")
_LEAST_PERCENTAGE = 0.001
_YES = ("true", "yes", "y", "ja", "j", "waar", "x", "1")
_NO = ("false", "no", "n", "nee", "onwaar", "0")


def error_cause(text: str) -> str:
    cause = _("The cell holds the spreadsheet error %(value)s. Mend its formula.")
    return cause % {"value": quoted(text)}


def struck_cause() -> str:
    return _(
        "This is struck out, so it is not clear whether it counts. Delete the row or the struck "
        "text, or remove the strikethrough."
    )


def date_cause(text: str) -> str:
    return _(
        "The cell holds the date or time %(value)s. Excel makes one of 16-1 or 1/2000: "
        "format the column as text, and type the value again."
    ) % {"value": quoted(text)}


def read_cell(cell: Cell, heading: Heading, mark: str, *, typed: bool) -> Value:
    """Raises ValueError with the cause. In a `typed` sheet, text is known to be meant as text."""
    column = heading.column
    if isinstance(cell, Unreadable):
        raise ValueError(cell.cause)
    if isinstance(cell, str) and not (typed and column.holds in ("name", "text")):
        if _ERROR.fullmatch(cell):
            raise ValueError(error_cause(cell))
        if column.holds != "text" and _DATE.fullmatch(cell):
            raise ValueError(date_cause(cell))
        if column.holds == "name" and _EXPONENT.fullmatch(cell):
            cause = _(
                "Excel made the number %(value)s of a name such as 1E5. Format the column as "
                "text, and type the name again."
            )
            raise ValueError(cause % {"value": quoted(cell)})
    match column.holds:
        case "name" | "text":
            return shown(cell)
        case "choice":
            return re.sub(r"[\s-]+", "_", shown(cell).casefold())
        case "flag" if shown(cell).casefold() in _YES + _NO:
            return shown(cell).casefold() in _YES
        case "flag":
            raise ValueError(_("%(value)s is neither yes nor no.") % {"value": quoted(shown(cell))})
    if not column.many:
        return _quantity(cell, heading, mark)
    if isinstance(cell, Stored):
        return [_quantity(cell, heading, mark)]
    parts = re.split(r",?\s+|\s*[;|]\s*", cell.strip("[]").replace(" ;", ";"))
    if len(parts) == 1:
        parts = parts[0].split(",")
    return [_quantity(part, heading, "," if "," in part else ".") for part in parts if part]


def shown(cell: Cell) -> str:
    """As a spreadsheet shows it, which tells the names 28.10 and 007 from 28.1 and 7."""
    if not isinstance(cell, Stored):
        return cell if isinstance(cell, str) else ""
    if digits := re.fullmatch(r"(0+)(?:\.(0+))?", cell.number_format):
        decimals = len(digits[2] or "")
        text = f"{cell.value:0{len(cell.number_format)}.{decimals}f}"
        if float(text) == cell.value:
            return text
    return repr(cell.value).removesuffix(".0")


def _quantity(cell: str | Stored, heading: Heading, mark: str) -> float:
    column, written = heading.column, {"value": quoted(shown(cell))}
    value = _in_own_unit(cell, heading, mark)
    if not math.isfinite(value):
        raise ValueError(_("%(value)s is too large.") % written)
    if value < 0 and not column.signed:
        raise ValueError(_("%(value)s is below 0.") % written)
    if column.holds == "whole" and not value.is_integer():
        raise ValueError(_("%(value)s is not a whole number.") % written)
    if column.doubts(value) and not heading.checked:
        cause = _doubt(heading, shown(cell), value)
        rare = column.rare_from <= abs(value) < column.plausible[0]
        raise RareValueError(cause, value) if rare else ValueError(cause)
    if _fraction_as_percentage(cell, heading, value) and not heading.checked:
        cause = _(
            "Under this heading %(value)s means %(value)s percent, which is implausibly small. "
            "Write 2 or 2%% for two percent. If it is right, add (checked) to the heading."
        )
        raise ValueError(cause % written)
    return int(value) if column.holds == "whole" else value


def _fraction_as_percentage(cell: str | Stored, heading: Heading, value: float) -> bool:
    """As 0.02 under Growth [%]."""
    own_sign = "%" in (cell.number_format if isinstance(cell, Stored) else cell)
    bare = heading.column.holds == "fraction" and heading.unit.percent and not own_sign
    return bare and 0 < abs(value) < _LEAST_PERCENTAGE


def _in_own_unit(cell: str | Stored, heading: Heading, mark: str) -> float:
    column, unit = heading.column, heading.unit
    if isinstance(cell, Stored):
        return _stored_in_own_unit(cell, heading)
    is_period = column.name == "return_period"
    period = split_one_in(cell) if is_period or column.holds == "probability" else None
    count = bool(period) or is_period or column.holds == "whole"
    number, suffix = read_number(period or cell, mark, count=count)
    # A currency format puts € beside any amount, so that sign alone says nothing of its scale.
    own = Unit() if suffix in ("", "€", "£", "$") else read_unit(suffix)
    if own is None or not fits(own, column) or (period and (own.power or not number)):
        raise ValueError(
            _("%(value)s is not a number in this column's unit.") % {"value": quoted(cell)}
        )
    if period and not is_period:
        return float(1 / number)
    return float(number.scaleb(own.over(unit).power))


def _stored_in_own_unit(cell: Stored, heading: Heading) -> float:
    column, code = heading.column, cell.number_format
    if is_one_in(code) and column.name == "return_period":
        return cell.value
    if is_one_in(code) and column.holds == "probability" and cell.value >= 1:
        return 1 / cell.value
    return float(Decimal(repr(cell.value)).scaleb(stored_power(cell.value, code, heading)))


def _doubt(heading: Heading, text: str, value: float) -> str:
    column = heading.column
    if column.holds == "money":
        hint = _("Amounts are in millions, and per cm; or name the unit in the heading, as [k€].")
    elif column.length:
        hint = _("Lengths are in cm, not in metres or mm; or name the unit in the heading.")
    elif column.holds == "fraction":
        hint = _("Write a fraction or a percentage: 0.02 or 2%.")
    elif column.holds == "whole":
        hint = _("Write the year in full.")
    else:
        hint = _("Check that the column holds what its heading says.")
    low, high = column.plausible
    bound = (
        _("%(value)s is implausibly large: %(column)s is seldom above %(limit)s.")
        if abs(value) > high
        else _("%(value)s is implausibly small: %(column)s is seldom below %(limit)s.")
    )
    limit = high if abs(value) > high else low
    filled = {
        "value": quoted(text),
        "column": column.name,
        "limit": limit if column.holds == "whole" else significant(limit),
    }
    return " ".join([bound % filled, hint, _("If it is right, add (checked) to the heading.")])
