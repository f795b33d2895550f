"""Tables as CSV and xlsx downloads, in which text stays text and never becomes a formula."""

import csv
import io
import math
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from itertools import chain, islice
from textwrap import wrap
from typing import Any, TypeAlias

from django.http import HttpResponse, HttpResponseBase, StreamingHttpResponse
from django.utils import timezone
from django.utils.formats import get_format
from django.utils.http import content_disposition_header
from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.worksheet import Worksheet

from planning.files.cells.workbooks import REPORT

FORMATS = ("xlsx", "csv")
XLSX_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
LONGEST_TEXT = 32_767
LONGEST_NAME_BYTES = 150
WIDEST_COLUMN, WIDEST_HEADING = 66, 12
MOST_COLUMNS_ON_A_PAGE, MOST_LINES = 16, 12
HEADING_FONT = Font(name="Calibri", size=11, bold=True, color="FFFFFF")
HEADING_FILL = PatternFill("solid", fgColor="14303F")
LEFT = Alignment(wrap_text=True, vertical="top", horizontal="left", indent=1)
RIGHT = Alignment(wrap_text=True, vertical="top", horizontal="right")
NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
NOT_IN_CSV = re.compile("[\x00\ud800-\udfff]")
# At the start of a cell, and where a program that expects another delimiter would start one.
FORMULA_START = re.compile(r'^(?=\s*[=+\-@＝＋－＠]|[\t\r])|(?<=[,;\t\r\n])(?="*[=+\-@])')


@dataclass(frozen=True)
class Shown:
    """A number with the format in which Excel shows it. The file keeps all its digits."""

    value: float | None
    number_format: str


Cell: TypeAlias = str | float | datetime | Shown | None


@dataclass(frozen=True)
class Sheet:
    headings: Sequence[str]
    rows: Iterable[Sequence[Cell]]


def download(name: str, file_format: str, sheet: Sheet) -> HttpResponseBase:
    """One table as `name.xlsx` or `name.csv`. CSV is streamed, so it may be of any length."""
    if file_format != "csv":
        return download_workbook(name, {name: sheet})
    response = StreamingHttpResponse(write_csv(sheet), content_type="text/csv; charset=utf-8")
    response["Content-Disposition"] = attachment(name, "csv")
    return response


def download_workbook(name: str, sheets: Mapping[str, Sheet]) -> HttpResponse:
    return download_xlsx(name, write_xlsx(sheets, category=REPORT))


def download_xlsx(name: str, content: bytes) -> HttpResponse:
    headers = {"Content-Disposition": attachment(name, "xlsx")}
    return HttpResponse(content, content_type=XLSX_TYPE, headers=headers)


def attachment(name: str, extension: str) -> str:
    """The Content-Disposition of a file that any system can save, whatever its name holds."""
    stem = re.sub(r"[^\w.]+", "-", name).encode()[:LONGEST_NAME_BYTES].decode(errors="ignore")
    return str(content_disposition_header(True, f"{stem.strip('.-') or 'dikesite'}.{extension}"))


def write_csv(sheet: Sheet) -> Iterator[str]:
    """As Excel expects it in the active language: with decimal commas come semicolons."""
    decimal = get_format("DECIMAL_SEPARATOR")
    rows = chain([sheet.headings], sheet.rows)
    yield "\ufeff"
    while batch := list(islice(rows, 500)):
        text = io.StringIO()
        writer = csv.writer(text, delimiter=";" if decimal == "," else ",")
        writer.writerows([_csv_cell(value, decimal) for value in row] for row in batch)
        yield text.getvalue()


def _csv_cell(value: Cell, decimal: str) -> str:
    if isinstance(value, Shown):
        value = value.value
    if isinstance(value, datetime):
        return timezone.localtime(value).isoformat(" ", "seconds")
    if isinstance(value, int | float):
        return str(value).replace(".", decimal)
    return FORMULA_START.sub("'", NOT_IN_CSV.sub("\ufffd", str(value or "")))


def write_xlsx(sheets: Mapping[str, Sheet], *, category: str | None = None) -> bytes:
    """A tab for each title, with a frozen heading and a filter. Times are in the active zone."""
    book = Workbook(write_only=True)
    book.properties.category = category
    for title, sheet in sheets.items():
        tab = book.create_sheet(re.sub(r"[^\w .,()-]", " ", title)[:31])
        rows = iter(sheet.rows)
        first = list(islice(rows, 100))
        columns = [
            _column(heading, [row[index] for row in first if index < len(row)])
            for index, heading in enumerate(sheet.headings)
        ]
        _lay_out(tab, columns)
        last = 0
        for last, row in enumerate(chain([sheet.headings], first, rows), start=1):
            cells = [_xlsx_cell(tab, value) for value in row]
            _dress(tab, cells, columns, row_number=last)
            tab.append(cells)
        tab.auto_filter.ref = f"A1:{get_column_letter(len(columns))}{last}"
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


@dataclass(frozen=True)
class _Column:
    letters: int
    is_numeric: bool


def _column(heading: str, values: Sequence[Cell]) -> _Column:
    """Wide enough for its first values, and for its heading on a few lines."""
    words = map(len, heading.split())
    letters = max(
        min(len(heading), WIDEST_HEADING), len(heading) // 3, *words, *map(_width, values)
    )
    is_numeric = all(isinstance(value, int | float | Shown | None) for value in values)
    return _Column(min(letters, WIDEST_COLUMN), is_numeric and any(v is not None for v in values))


def _dress(tab: Any, cells: Sequence[Any], columns: Sequence[_Column], *, row_number: int) -> None:
    """Not every program makes a row taller for text that wraps, so its height is set here."""
    lines = 1
    for cell, column in zip(cells, columns, strict=False):
        if row_number == 1:
            cell.font, cell.fill = HEADING_FONT, HEADING_FILL
        if cell.value is not None:
            cell.alignment = RIGHT if column.is_numeric else LEFT
        if isinstance(cell.value, str) and len(cell.value) > column.letters:
            lines = max(lines, len(wrap(cell.value[:2000], column.letters + 2)))
    if row_number == 1:
        # The filter buttons would hide the last line of a heading.
        lines += 1
    if lines > 1:
        tab.row_dimensions[row_number].height = 15 * min(lines, MOST_LINES)


def _lay_out(tab: Any, columns: Sequence[_Column]) -> None:
    """The heading stays in view, and is printed on each page."""
    for number, column in enumerate(columns, start=1):
        tab.column_dimensions[get_column_letter(number)].width = column.letters + 5
    wide = len(columns) > MOST_COLUMNS_ON_A_PAGE
    tab.freeze_panes = "B2" if wide else "A2"
    tab.print_title_rows = "1:1"
    tab.sheet_properties.pageSetUpPr.fitToPage = not wide
    tab.page_setup.orientation, tab.page_setup.fitToHeight = "landscape", 0
    tab.page_setup.paperSize = Worksheet.PAPERSIZE_A4


def _width(value: Cell) -> int:
    if isinstance(value, Shown):
        return 11
    return 19 if isinstance(value, datetime) else len(str(value or ""))


def _xlsx_cell(tab: Any, value: Cell) -> Any:
    if isinstance(value, Shown):
        cell = _xlsx_cell(tab, value.value)
        cell.number_format = value.number_format
        return cell
    if isinstance(value, datetime):
        return WriteOnlyCell(tab, timezone.make_naive(value).replace(microsecond=0))
    if isinstance(value, float) and math.isfinite(value) and float(f"{value:.16g}") != value:
        # openpyxl writes 16 digits, and this number needs 17 to be read back the same.
        cell = WriteOnlyCell(tab, repr(float(value)))
        cell.data_type = "n"
        return cell
    if value is None or (isinstance(value, int | float) and math.isfinite(value)):
        return WriteOnlyCell(tab, value)
    text = NOT_IN_XML.sub("\ufffd", str(value))
    cell = WriteOnlyCell(tab, text if len(text) <= LONGEST_TEXT else f"{text[: LONGEST_TEXT - 1]}…")
    # openpyxl takes text that starts with = for a formula, and #N/A for an error.
    cell.data_type = "s"
    return cell
