"""A workbook of any kind while it is read: its cells, what is hidden, and the room that is left."""

import re
from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import groupby

from django.utils.translation import gettext as _
from openpyxl.styles.numbers import BUILTIN_FORMATS
from openpyxl.utils import get_column_letter
from openpyxl.utils.datetime import from_excel

from planning.files import limits
from planning.files.cells.number_formats import is_date, with_unit
from planning.files.cells.text_files import cleaned, too_many_cells, too_many_rows
from planning.files.cells.values import Cell, RawSheet, Stored, Unreadable, date_cause, struck_cause
from planning.files.columns.units import Unit, read_unit
from planning.files.contents import FileError, FileFault
from planning.files.fault_log import Findings, quoted, refusal

MOST = {
    "parts": 10_000,
    "sheets": 250,
    "styles": 200_000,  # With fonts and number formats. Excel stops at 65,490 cell styles.
    "texts": 500_000,
    "names": 100_000,
    "merged": 100_000,
    "elements": 2_000_000,  # XML elements or binary records. A filled cell takes up to three.
    "characters": 50_000_000,
}
LONGEST_TEXT = 32_767  # As in Excel.
LAST_COLUMN = 16_384  # As in Excel.
_LONGEST_UNIT = 40
_LONGEST_FORMAT = 1_000
_LISTED_SPANS = 50
_ASIAN_DATES = (*range(27, 37), *range(50, 59))
_CONTROL = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f]")


@dataclass(frozen=True, slots=True)
class Style:
    number_format: str = "General"
    struck: bool = False


PLAIN = Style()


def format_code(number: int, own: dict[int, str]) -> str:
    """A workbook spells out only the formats that Excel does not know by their number."""
    known = "yyyy-mm-dd" if number in _ASIAN_DATES else BUILTIN_FORMATS.get(number, "General")
    return own.get(number) or known


def never_calculated() -> Unreadable:
    return Unreadable(
        _("This formula was never calculated. Open the workbook in Excel, and save it.")
    )


class Book:
    def __init__(self, name: str, findings: Findings) -> None:
        self.name = name
        self.findings = findings
        self.sheets: list[RawSheet] = []
        self._counts: Counter[str] = Counter()
        self._cells = 0

    def count(self, what: str, amount: int = 1) -> None:
        """Refuses the workbook once it has too many of something in `MOST`."""
        self._counts[what] += amount
        if self._counts[what] > MOST[what]:
            raise self.too_many(what)

    def count_cells(self, amount: int) -> None:
        self._cells += amount
        if self._cells > limits.MAX_CELLS:
            raise too_many_cells(self.name)

    def too_many(self, what: str) -> FileError:
        things = {
            "parts": _("parts in its archive"),
            "sheets": _("sheets"),
            "styles": _("styles"),
            "texts": _("different texts"),
            "names": _("named ranges"),
            "merged": _("merged ranges"),
            "elements": _("cells, values and other elements, empty cells included"),
            "characters": _("characters of text"),
        }
        cause = _(
            "This workbook has more than %(limit)s %(things)s. Copy only the table's values to a "
            "new workbook, or save it as CSV."
        )
        return refusal(self.name, cause % {"limit": MOST[what], "things": things[what]})

    def too_long(self) -> FileError:
        cause = _("A text in this workbook is longer than the limit of %(limit)s characters.")
        return refusal(self.name, cause % {"limit": LONGEST_TEXT})

    def leave_out_hidden(self, title: str) -> None:
        self.findings.note(FileFault(self.name, _("This sheet is hidden, and is left out."), title))


class Tab:
    """One sheet. Rows and columns count from 1."""

    def __init__(self, book: Book, title: str) -> None:
        self.book = book
        self.title = title
        self.hidden_rows: set[int] = set()
        self._hidden_columns: set[int] = set()
        self._struck_rows: set[int] = set()
        self._rows: dict[int, list[Cell]] = {}
        self._merged: list[tuple[int, int, int, int]] = []
        self._struck = Unreadable(struck_cause())

    def put(self, row: int, column: int, value: str | float | Unreadable, style: Style) -> None:
        if not (cell := self._cell(value, style.number_format)):
            return
        if column > limits.MAX_COLUMNS:
            cause = _("This cell lies beyond the limit of %(limit)s columns. Split the file.")
            cause %= {"limit": limits.MAX_COLUMNS}
            letter = get_column_letter(min(column, LAST_COLUMN))
            raise FileError([FileFault(self.book.name, cause, self.title, row, letter)])
        if style.struck:
            self._struck_rows.add(row)
        if row not in self._rows:
            if len(self._rows) >= limits.MAX_ROWS:
                raise too_many_rows(self.book.name)
            self._rows[row] = []
        self._set(self._rows[row], column, self._struck if style.struck else cell)

    def hide_columns(self, first: int, last: int) -> None:
        columns = range(max(first, 1), min(last, limits.MAX_COLUMNS) + 1)
        self.book.count_cells(len(columns))
        self._hidden_columns.update(columns)

    def merge(self, top: int, bottom: int, left: int, right: int) -> None:
        self.book.count("merged")
        self._merged.append((top, bottom, left, right))

    def note(self, remark: str) -> None:
        self.book.findings.note(FileFault(self.book.name, remark, self.title))

    def note_conditional_strike(self) -> None:
        self.note(
            _(
                "A conditional format may strike out cells here. They are read like any other: "
                "delete the rows that should not count."
            )
        )

    def close(self) -> None:
        numbers = sorted(self._rows)
        self._fill_merged(numbers)
        if hidden := self.hidden_rows & self._rows.keys():
            remark = _("Hidden rows are read like any other: %(rows)s.")
            self.note(remark % {"rows": _spans(hidden, str)})
        width = max(map(len, self._rows.values()), default=0)
        if hidden := {column for column in self._hidden_columns if column <= width}:
            remark = _("Hidden columns are read like any other: %(columns)s.")
            self.note(remark % {"columns": _spans(hidden, get_column_letter)})
        # A struck cell that would be used is refused, so this tells of the others.
        if self._struck_rows:
            remark = _("Struck-out cells are left out, and the rest of their rows read: %(rows)s.")
            self.note(remark % {"rows": _spans(self._struck_rows, str)})
        rows = [(number, self._rows[number]) for number in numbers]
        self.book.sheets.append(RawSheet(self.book.name, self.title, rows))

    def _cell(self, value: str | float | Unreadable, code: str) -> Cell:
        if isinstance(value, Unreadable):
            return value
        if len(code) > _LONGEST_FORMAT:
            raise ValueError(code)
        if isinstance(value, str):
            if len(value) > LONGEST_TEXT:
                raise self.book.too_long()
            self.book.count("characters", len(value))
            value = cleaned(value)
            if not value.isprintable():
                value = _CONTROL.sub("", re.sub(r"\r+\n?", "\n", value))
            return with_unit(value.strip(), code) if "@" in code else value.strip()
        if not is_date(code):
            return Stored(value, code)
        try:
            moment = str(from_excel(value)).removesuffix(" 00:00:00")
        except (OverflowError, ValueError):
            moment = quoted(value).strip("“”")
        return Unreadable(date_cause(moment))

    def _set(self, cells: list[Cell], column: int, cell: Cell) -> None:
        if column < 1:
            raise ValueError(column)
        self.book.count_cells(max(column - len(cells), 1))
        cells += [""] * (column - len(cells))
        cells[column - 1] = cell

    def _fill_merged(self, numbers: list[int]) -> None:
        """A cell that is merged down over rows counts for each, and so does a unit over columns."""
        fills = []
        for top, bottom, left, right in self._merged:
            if 0 < left <= len(self._rows.get(top, ())):
                below = range(bisect_left(numbers, top) + 1, bisect_right(numbers, bottom))
                self.book.count("elements", len(below))
                cell = self._rows[top][left - 1]
                fills.append((below, left, cell))
                if right > left and self._heads_columns(cell, top, left, bottom):
                    row = range(below.start - 1, below.start)
                    last = min(right, len(self._rows.get(bottom + 1) or self._rows[top - 1]))
                    self.book.count("elements", max(last - left, 0))
                    fills += ((row, column, cell) for column in range(left + 1, last + 1))
        for below, left, cell in fills:
            for at in below:
                self._set(self._rows[numbers[at]], left, cell)

    def _heads_columns(self, cell: Cell, top: int, left: int, bottom: int) -> bool:
        """A unit from the first column on is a title, which is about the whole table."""
        if left == 1 or not isinstance(cell, str) or len(cell) > _LONGEST_UNIT:
            return False
        touches = bottom + 1 in self._rows or top - 1 in self._rows
        return touches and read_unit(cell.strip("[]()")) not in (None, Unit())


def _spans(numbers: Iterable[int], label: Callable[[int], str]) -> str:
    """As 3, 5–8."""
    runs = groupby(enumerate(sorted(numbers)), key=lambda pair: pair[1] - pair[0])
    spans = []
    for _offset, pairs in runs:
        first, *others = (number for _position, number in pairs)
        spans.append(f"{label(first)}–{label(others[-1])}" if others else label(first))
    return ", ".join(spans[:_LISTED_SPANS] + ["…"] * (len(spans) > _LISTED_SPANS))
