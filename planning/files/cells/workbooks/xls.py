"""A workbook of Excel 97 to 2003. xlrd reads it, once its records have been counted."""

import io
from struct import unpack_from
from typing import Any

import olefile
import xlrd
from django.utils.translation import gettext as _

from planning.files.cells.values import Unreadable, error_cause
from planning.files.cells.workbooks.book import PLAIN, Book, Style, Tab, never_calculated
from planning.files.contents import FileError
from planning.files.fault_log import refusal

# Records, by their numbers in [MS-XLS].
_FORMULA, _PASSWORD, _SHEET, _TEXTS, _CALCULATED_BY = 0x06, 0x2F, 0x85, 0xFC, 0x1C1
_MERGED, _COLUMNS = 0xE5, 0x7D
_SEVERAL_CELLS = (0xBD, 0xBE)
_CELLS = {_FORMULA, 0xD6, 0xFD, 0x201, 0x203, 0x204, 0x205, 0x27E, *_SEVERAL_CELLS}
_COUNTED = {0x18: "names", 0x31: "styles", 0xE0: "styles", 0x41E: "styles", _SHEET: "sheets"}
# xlrd is slow enough that a record weighs as this many elements of XML.
_WEIGHT = 4


def read_xls(content: bytes, book: Book) -> None:
    stream = _stream(content, book)
    placeholders = _survey(stream, book)
    source = xlrd.open_workbook(
        file_contents=stream,
        formatting_info=True,
        on_demand=True,
        ragged_rows=True,
        logfile=io.StringIO(),
    )
    struck_fonts = {at for at, font in enumerate(source.font_list) if font.struck_out}
    codes = {key: each.format_str or "General" for key, each in source.format_map.items()}
    styles = {
        at: Style(codes.get(style.format_key, "General"), style.font_index in struck_fonts)
        for at, style in enumerate(source.xf_list)
    }
    for position in range(source.nsheets):
        sheet = source.sheet_by_index(position)
        book.count("elements", _WEIGHT * sheet.nrows)
        if sheet.visibility:
            book.leave_out_hidden(sheet.name)
        else:
            tab = Tab(book, sheet.name)
            _read_cells(sheet, tab, styles, struck_fonts)
            for row, column in placeholders[position]:
                tab.put(row + 1, column + 1, never_calculated(), PLAIN)
            _read_layout(sheet, tab)
            tab.close()
        source.unload_sheet(position)


def _stream(content: bytes, book: Book) -> bytes:
    """Unpacked by olefile, since xlrd follows a damaged chain of sectors for ever."""
    shift, small_shift, tables, small_tables = unpack_from("<30xHH10xI16xI", content)
    if shift not in (9, 12) or small_shift != 6:
        raise ValueError(shift)
    # A sector of either table covers at least 128 small sectors, and the header lists 109.
    if tables > len(content) // 2**16 + 110 or small_tables > len(content) // 2**13 + 1:
        raise ValueError(tables)
    with olefile.OleFileIO(io.BytesIO(content)) as container:
        if container.exists("EncryptedPackage"):
            raise _locked(book)
        if not (name := next(filter(container.exists, ("Workbook", "Book")), None)):
            raise refusal(book.name, _("This is an Office file, but not a workbook."))
        if max(container.get_size(name), container.root.size) > len(content):
            raise EOFError(name)
        stream: bytes = container.openstream(name).read()
    if stream[:1] != b"\x09":  # Anything but a first record could be another container.
        raise ValueError(name)
    return stream


def _locked(book: Book) -> FileError:
    return refusal(book.name, _("This workbook has a password. Save it without one."))


def _survey(stream: bytes, book: Book) -> list[list[tuple[int, int]]]:
    """Counts all that can grow. Gives each sheet's formulas that hold only a stand-in result."""
    sheets: dict[int, list[tuple[int, int]]] = {}
    empty: list[tuple[int, int]] = []
    widths: dict[int, int] = {}
    calculated, at = False, 0
    while at + 4 <= len(stream):
        if at in sheets:
            empty, widths = sheets[at], {}
        kind, size = unpack_from("<HH", stream, at)
        data, at = stream[at + 4 : at + 4 + size], at + 4 + size
        book.count("elements", _WEIGHT + (size // 2 if kind in _SEVERAL_CELLS else size // 16))
        if kind in _COUNTED:
            book.count(_COUNTED[kind])
        if kind in _CELLS:
            row, column = unpack_from("<HH", data)
            if column > widths.get(row, 0):  # xlrd fills a row up to its last cell.
                book.count_cells(column - widths.get(row, 0))
                widths[row] = column
            no_result = not any(data[6:14]) or (data[6:7], data[12:14]) == (b"\3", b"\xff\xff")
            if kind == _FORMULA and no_result and not calculated:
                empty.append((row, column))
        elif kind == _SHEET and not data[5]:
            if (start := unpack_from("<I", data)[0]) in sheets:
                raise ValueError(start)
            sheets[start] = []
        elif kind == _TEXTS:
            book.count("texts", unpack_from("<I", data, 4)[0])
        elif kind == _MERGED:
            book.count("elements", size)
        elif kind == _COLUMNS:
            first, last = unpack_from("<HH", data)
            book.count_cells(max(last - first, 0) % 257)
        elif kind == _PASSWORD:
            raise _locked(book)
        elif kind == _CALCULATED_BY:
            calculated = True
    return list(sheets.values())


def _read_cells(sheet: Any, tab: Tab, styles: dict[int, Style], struck_fonts: set[int]) -> None:
    for row in range(sheet.nrows):
        layout = sheet.rowinfo_map.get(row)
        struck_row = bool(layout) and styles.get(layout.xf_index, PLAIN).struck
        for column, kind in enumerate(sheet.row_types(row)):
            if kind in (xlrd.XL_CELL_EMPTY, xlrd.XL_CELL_BLANK):
                continue
            value = sheet.cell_value(row, column)
            if kind == xlrd.XL_CELL_ERROR:
                value = Unreadable(error_cause(xlrd.error_text_from_code.get(value, "#N/A")))
            elif kind == xlrd.XL_CELL_BOOLEAN:
                value = str(bool(value))
            style = styles.get(sheet.cell_xf_index(row, column), PLAIN)
            runs = sheet.rich_text_runlist_map.get((row, column), ())
            tab.book.count("elements", len(runs))
            if struck_row or any(font in struck_fonts for _start, font in runs):
                style = Style(style.number_format, struck=True)
            tab.put(row + 1, column + 1, value, style)


def _read_layout(sheet: Any, tab: Tab) -> None:
    tab.hidden_rows.update(row + 1 for row, layout in sheet.rowinfo_map.items() if layout.hidden)
    for column, layout in sheet.colinfo_map.items():
        if layout.hidden or not layout.width:
            tab.hide_columns(column + 1, column + 1)
    for top, bottom, left, right in sheet.merged_cells:
        tab.merge(top + 1, bottom, left + 1, right)
