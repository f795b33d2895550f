"""The cells of an xlsx workbook, read as a stream and within limits."""

import io
import re
import warnings
import zipfile
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from typing import Any

from django.utils.translation import gettext as _
from openpyxl import load_workbook
from openpyxl.utils import range_boundaries

from planning.files import limits
from planning.files.cells.text_files import too_many_cells, too_many_rows
from planning.files.cells.values import Cell, RawSheet, Stored, Unreadable, date_cause, error_cause
from planning.files.contents import FileError, FileFault
from planning.files.fault_log import Findings, refusal

# The category, among its properties, of a workbook with results, which cannot be imported.
REPORT = "Dikesite report"
_MERGED = re.compile(rb"<(?:\w+:)?mergeCell\s+ref=[\"']([A-Z]+\d+:[A-Z]+\d+)")
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")


def read_workbook(name: str, content: bytes, findings: Findings) -> list[RawSheet]:
    try:
        with warnings.catch_warnings(action="ignore"), zipfile.ZipFile(io.BytesIO(content)) as zip_:
            _check_archive(name, zip_)
            return list(_sheets(name, content, zip_, findings))
    except FileError:
        raise
    except Exception as error:  # openpyxl lets through whatever a damaged part makes it raise.
        cause = _("This workbook is damaged or cut off. Open it in Excel, and save it again.")
        raise refusal(name, cause) from error


def _check_archive(name: str, archive: zipfile.ZipFile) -> None:
    # zipfile never unpacks more than an entry declares.
    if sum(entry.file_size for entry in archive.infolist()) > limits.MAX_UNPACKED_BYTES:
        cause = _("This file unpacks to more than the limit of %(limit)s MB. Split it.")
        raise refusal(name, cause % {"limit": limits.MAX_UNPACKED_BYTES // limits.MEGABYTE})
    if not any(re.fullmatch(r"xl/workbook\d*\.xml", entry) for entry in archive.namelist()):
        cause = _(
            "This is not an xlsx workbook. Save an .ods, .xlsb or Numbers file as xlsx or CSV, "
            "and unpack a zip archive first."
        )
        raise refusal(name, cause)


def _sheets(
    name: str, content: bytes, archive: zipfile.ZipFile, findings: Findings
) -> Iterator[RawSheet]:
    book: Any = load_workbook(io.BytesIO(content), read_only=True, data_only=True, keep_links=False)
    if book.properties.category == REPORT:
        findings.suspicions[name] = _(
            "This is a report from Dikesite, not a table to import. For a file that can be edited "
            "and imported again, press Workbook on the ring's page."
        )
    with_formulas: Any = None
    room = limits.MAX_CELLS
    for tab in book.worksheets:
        if tab.sheet_state != "visible":
            findings.note(FileFault(name, _("This sheet is hidden, and is left out."), tab.title))
            continue
        # A streamed sheet tells neither its merged cells nor whether it has formulas.
        xml = archive.read(tab._worksheet_path)
        formulas: set[tuple[int, int]] = set()
        if _FORMULA.search(xml):
            with_formulas = with_formulas or load_workbook(io.BytesIO(content), read_only=True)
            formulas = {
                (cell.row, cell.column)
                for _number, cells in _rows(name, with_formulas[tab.title])
                for cell in cells
                if cell.data_type == "f"
            }
        rows = []
        for number, cells in _rows(name, tab):
            if (room := room - len(cells)) < 0:
                raise too_many_cells(name)
            row = [_cell(cell, (number, at) in formulas) for at, cell in enumerate(cells, start=1)]
            if any(row):
                rows.append((number, row))
        room = _fill_merged(name, rows, _MERGED.findall(xml), room)
        yield RawSheet(name, tab.title, rows)


def _rows(name: str, tab: Any) -> Iterator[tuple[int, Any]]:
    tab.reset_dimensions()  # Some programs declare a size that is too small.
    filled = scanned = 0
    for number, cells in enumerate(tab.iter_rows(), start=1):
        filled += any(cell.value is not None for cell in cells)
        scanned += len(cells) + 1
        if filled > limits.MAX_ROWS:
            raise too_many_rows(name)
        beyond = cells[limits.MAX_COLUMNS :]
        if scanned > limits.MAX_CELLS or any(cell.value is not None for cell in beyond):
            raise too_many_cells(name)
        if cells:
            yield number, cells[: limits.MAX_COLUMNS]


def _cell(cell: Any, is_formula: bool) -> Cell:
    value = cell.value
    if value is None:
        if is_formula and cell.data_type == "n":
            return Unreadable(
                _("This formula was never calculated. Open the workbook in Excel, and save it.")
            )
        return ""
    if cell.data_type == "e":
        return Unreadable(error_cause(value))
    if isinstance(value, str | bool):
        return str(value).strip()
    if isinstance(value, int | float):
        return Stored(value, cell.number_format or "General")
    return Unreadable(date_cause(str(value).removesuffix(" 00:00:00")))


def _fill_merged(
    name: str, rows: list[tuple[int, list[Cell]]], ranges: list[bytes], room: int
) -> int:
    """A cell that is merged down over rows counts for each. Returns the room left for cells."""
    numbers = [number for number, _cells in rows]
    for reference in ranges:
        left, top, _right, bottom = (edge or 0 for edge in range_boundaries(reference.decode()))
        block = rows[bisect_left(numbers, top) : bisect_right(numbers, bottom)]
        if (room := room - len(block)) < 0:
            raise too_many_cells(name)
        if block and block[0][0] == top and left <= len(block[0][1]):
            for _number, cells in block[1:]:
                cells += [""] * (left - len(cells))
                cells[left - 1] = block[0][1][left - 1]
    return room
