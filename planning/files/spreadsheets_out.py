"""Tables as CSV and xlsx downloads, in which text stays text and never becomes a formula."""

import csv
import io
import math
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from itertools import chain, islice
from typing import Any, TypeAlias

from django.http import HttpResponse, HttpResponseBase, StreamingHttpResponse
from django.utils import timezone
from django.utils.formats import get_format
from django.utils.http import content_disposition_header
from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

Cell: TypeAlias = str | float | datetime | None

FORMATS = ("xlsx", "csv")
XLSX_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
LONGEST_TEXT = 32_767
NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
# At the start of a cell, and where a program that expects another delimiter would start one.
FORMULA_START = re.compile(r'^(?=\s*[=+\-@＝＋－＠]|[\t\r])|(?<=[,;\t\r\n])(?="*[=+\-@])')


@dataclass(frozen=True)
class Sheet:
    headings: Sequence[str]
    rows: Iterable[Sequence[Cell]]


def download(name: str, file_format: str, sheet: Sheet) -> HttpResponseBase:
    """One table as `name.xlsx` or `name.csv`. CSV is streamed, so it may be of any length."""
    response: HttpResponseBase
    if file_format == "csv":
        response = StreamingHttpResponse(write_csv(sheet), content_type="text/csv; charset=utf-8")
    else:
        response = HttpResponse(write_xlsx({name: sheet}), content_type=XLSX_TYPE)
    file_name = re.sub(r"[^\w.-]+", "-", name)
    disposition = content_disposition_header(True, f"{file_name}.{file_format}")
    response["Content-Disposition"] = str(disposition)
    return response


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
    if isinstance(value, datetime):
        return timezone.localtime(value).isoformat(" ", "seconds")
    if isinstance(value, int | float):
        return str(value).replace(".", decimal)
    return FORMULA_START.sub("'", str(value or ""))


def write_xlsx(sheets: Mapping[str, Sheet]) -> bytes:
    """A tab for each title, with a frozen heading and a filter. Times are in the active zone."""
    book = Workbook(write_only=True)
    for title, sheet in sheets.items():
        tab = book.create_sheet(re.sub(r"[^\w .,()-]", " ", title)[:31])
        rows = iter(sheet.rows)
        first = list(islice(rows, 100))
        for column, cells in enumerate(zip(sheet.headings, *first, strict=False), start=1):
            width = max(19 if isinstance(one, datetime) else len(str(one or "")) for one in cells)
            tab.column_dimensions[get_column_letter(column)].width = min(width, 56) + 4
        tab.freeze_panes = "A2"
        headings = [_xlsx_cell(tab, heading) for heading in sheet.headings]
        for cell in headings:
            cell.font = Font(bold=True)
        tab.append(headings)
        last = 1
        for row in chain(first, rows):
            tab.append([_xlsx_cell(tab, value) for value in row])
            last += 1
        tab.auto_filter.ref = f"A1:{get_column_letter(len(headings))}{last}"
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def _xlsx_cell(tab: Any, value: Cell) -> Any:
    if isinstance(value, datetime):
        return timezone.make_naive(value).replace(microsecond=0)
    if value is None or (isinstance(value, int | float) and math.isfinite(value)):
        return value
    text = NOT_IN_XML.sub("\ufffd", str(value))
    cell = WriteOnlyCell(tab, text if len(text) <= LONGEST_TEXT else f"{text[: LONGEST_TEXT - 1]}…")
    # openpyxl takes text that starts with = for a formula, and #N/A for an error.
    cell.data_type = "s"
    return cell
