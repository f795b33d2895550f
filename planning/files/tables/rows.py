"""A table that has been read, whose rows know where they stood in the file."""

from dataclasses import dataclass, field
from typing import Any, TypeAlias

from django.utils.translation import gettext as _
from openpyxl.utils import get_column_letter

from planning.files.columns.definitions import Layout
from planning.files.contents import FileFault
from planning.files.fault_log import quoted


@dataclass(frozen=True, eq=False)
class Table:
    file: str
    sheet: str
    header_row: int
    layout: Layout
    headings: dict[str, str]
    """Each column's heading as it is written."""
    rows: list["Row"] = field(default_factory=list)
    unknown: list[str] = field(default_factory=list)
    """The headings that name no column."""
    settings: list["Row"] = field(default_factory=list)
    """What stands around the table and holds for all its rows, each in a table of its own."""
    held_back: list[FileFault] = field(default_factory=list)
    """Of such a setting, the faults that count once it is used."""
    turned: dict[str, int] = field(default_factory=dict)
    """Of a transposed table, the row of each heading. Its own rows count the sheet's columns."""

    def lacks(self, column: str) -> FileFault:
        cause = _("This column is missing.")
        if self.unknown:
            hint = _("If it stands under one of these unknown headings, say which: %(headings)s.")
            cause += " " + hint % {"headings": ", ".join(map(quoted, self.unknown[:12]))}
        return self.fault(cause, column=column)

    def fault(self, cause: str, row: int | None = None, column: str = "") -> FileFault:
        heading = self.headings.get(column, column)
        if self.turned:
            letter = get_column_letter(row or self.header_row)
            number = self.turned.get(heading.strip("“”"))
            cause = f"{heading}: {cause}" if heading and not number else cause
            return FileFault(self.file, cause, self.sheet, number, letter)
        return FileFault(self.file, cause, self.sheet, row or self.header_row, heading)


@dataclass(frozen=True, eq=False)
class Row:
    table: Table
    number: int
    values: dict[str, Any]
    """By column, without empty cells. A cell that was refused holds None."""

    def fault(self, cause: str, column: str = "") -> FileFault:
        return self.table.fault(cause, self.number, column)


Place: TypeAlias = tuple[str | int, ...]
"""In a document."""
Origins: TypeAlias = dict[Place, tuple[Row, str]]
"""The row and the column that each field came from."""
