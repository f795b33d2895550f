"""What a study found, in the one form that its page, a review, a report and a workbook share."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from django.utils.translation import gettext as _

from planning import formatting
from planning.exports.spreadsheets import Sheet
from planning.presentation import PlanReport
from planning.presentation.charts import Chart

Value = float | str | None
COLUMNS_ON_PAPER = 8


@dataclass(frozen=True)
class KeyFigure:
    name: str
    value: str
    note: str = ""


@dataclass(frozen=True)
class Column:
    """Without a formatter it holds text. A text among numbers is shown as it is."""

    heading: str
    formatter: Callable[[Any], str] | None = None

    @property
    def is_number(self) -> bool:
        return self.formatter is not None

    def text(self, value: Value) -> str:
        if value is None:
            return formatting.MISSING
        return str(value) if isinstance(value, str) or not self.formatter else self.formatter(value)


@dataclass(frozen=True)
class DataTable:
    """Plain values, which pages format and downloads keep whole. A row starts with its heading."""

    key: str
    title: str
    columns: Sequence[Column]
    rows: Sequence[Sequence[Value]]
    description: str = ""
    download_only: bool = False

    @property
    def cells(self) -> list[list[tuple[str, bool]]]:
        """The text of each cell, and whether its column holds numbers."""
        return [
            [
                (column.text(value), column.is_number)
                for column, value in zip(self.columns, row, strict=True)
            ]
            for row in self.rows
        ]

    @property
    def page_wide_pieces(self) -> list["DataTable"]:
        """Paper does not scroll, so a wide table is cut, and each piece has the row headings."""
        continued = _("%(title)s, continued") % {"title": self.title}
        return [
            replace(
                self,
                title=self.title if start == 1 else continued,
                columns=[self.columns[0], *self.columns[start : start + COLUMNS_ON_PAPER]],
                rows=[[row[0], *row[start : start + COLUMNS_ON_PAPER]] for row in self.rows],
                description=self.description if start == 1 else "",
            )
            for start in range(1, len(self.columns), COLUMNS_ON_PAPER)
        ]

    @property
    def sheet(self) -> Sheet:
        return Sheet([column.heading for column in self.columns], self.rows)


@dataclass(frozen=True)
class Findings:
    """All text is plain. A review shows no tables, and only the first chart."""

    headline: str
    explanation: str = ""
    figures: Sequence[KeyFigure] = ()
    warnings: Sequence[str] = ()
    charts: Sequence[Chart] = ()
    tables: Sequence[DataTable] = ()
    assumptions: Sequence[tuple[str, str]] = ()
    """The settings, each as a name and a value."""
    plan: PlanReport | None = None
    """A plan of the study's own."""
    note: str = ""
    """What a term in the figures, charts or tables means."""

    @property
    def shown_tables(self) -> list[DataTable]:
        return [table for table in self.tables if not table.download_only]
