"""A binary workbook: the parts of an xlsx, with records in place of XML, as [MS-XLSB] sets out."""

from collections.abc import Iterator
from dataclasses import replace
from enum import IntEnum
from struct import iter_unpack, pack, unpack, unpack_from

from xlrd import error_text_from_code

from planning.files.cells.text_files import too_many_cells
from planning.files.cells.values import Unreadable, error_cause
from planning.files.cells.workbooks.archive import Archive
from planning.files.cells.workbooks.book import (
    LAST_COLUMN,
    PLAIN,
    Book,
    Style,
    Tab,
    format_code,
    never_calculated,
)


class Record(IntEnum):
    ROW = 0
    BLANK = 1
    SHORT_NUMBER = 2
    ERROR = 3
    FLAG = 4
    NUMBER = 5
    TEXT = 6
    SHARED_TEXT = 7
    FORMULA_TEXT = 8
    FORMULA_NUMBER = 9
    FORMULA_FLAG = 10
    FORMULA_ERROR = 11
    TEXT_ITEM = 19
    NAME = 39
    FONT = 43
    FORMAT = 44
    STYLE = 47
    COLUMNS = 60
    RICH_TEXT = 62
    END_OF_SHEET = 130
    SHEET = 156
    CALCULATION = 157
    MERGED = 176
    CELL_STYLES = 617


_CELLS = {*range(Record.BLANK, Record.FORMULA_ERROR + 1), Record.RICH_TEXT}
# Records 12 to 18 are 1 to 7 without their column, which is the next one.
_NEXT_CELLS = range(12, 19)
_STRUCK_FONT = 0x08
_HIDDEN_ROW = 0x10


def read_xlsb(archive: Archive, main: str, book: Book) -> None:
    _Reader(archive, book).read(main)


class _Reader:
    def __init__(self, archive: Archive, book: Book) -> None:
        self.archive, self.book = archive, book
        self.struck_fonts: set[int] = set()
        self.styles: dict[int, Style] = {}
        self.texts: list[tuple[str, bool]] = []
        self.uncalculated = False

    def read(self, main: str) -> None:
        sheets = []
        for kind, data in self._records(main):
            if kind == Record.SHEET:
                self.book.count("sheets")
                part, end = _text(data, 8)
                sheets.append((_text(data, end)[0], part, any(data[:4])))
            elif kind == Record.NAME:
                self.book.count("names")
            elif kind == Record.CALCULATION:
                self.uncalculated = bool(data[24] & 1)
        parts = self.archive.related(main)
        self._read_styles(self.archive.of_kind(parts, "styles"))
        for kind, data in self._records(self.archive.of_kind(parts, "sharedStrings")):
            if kind == Record.TEXT_ITEM:
                self.book.count("texts")
                self.texts.append(self._rich_text(data))
        for title, part, hidden in sheets:
            if hidden:
                self.book.leave_out_hidden(title)
            elif parts[part][0] == "worksheet":
                self._read_sheet(parts[part][1], Tab(self.book, title))

    def _records(self, path: str) -> Iterator[tuple[int, bytes]]:
        content = self.archive.read(path) if path else b""
        at = 0
        while at < len(content):
            # Records cannot be counted ahead, so each weighs as a cell with its value does in XML.
            self.book.count("elements", 2)
            kind, at = _varying(content, at, 2)
            size, at = _varying(content, at, 4)
            yield kind, content[at : at + size]
            at += size

    def _read_styles(self, path: str) -> None:
        codes: dict[int, str] = {}
        fonts, of_cells = 0, False
        for kind, data in self._records(path):
            if kind in (Record.FONT, Record.FORMAT, Record.STYLE):
                self.book.count("styles")
            if kind == Record.FONT:
                if data[2] & _STRUCK_FONT:
                    self.struck_fonts.add(fonts)
                fonts += 1
            elif kind == Record.FORMAT:
                codes[unpack_from("<H", data)[0]] = _text(data, 2)[0]
            elif kind == Record.STYLE and of_cells:
                number, font = unpack_from("<HH", data, 2)
                style = Style(format_code(number, codes), font in self.struck_fonts)
                self.styles[len(self.styles)] = style
            elif kind in (Record.CELL_STYLES, Record.CELL_STYLES + 1):
                of_cells = kind == Record.CELL_STYLES

    def _read_sheet(self, path: str, tab: Tab) -> None:
        row = column = 0
        struck_row = False
        for kind, data in self._records(path):
            if kind in _NEXT_CELLS:
                kind, data = kind - _NEXT_CELLS.start + 1, pack("<I", column) + data
            if kind in _CELLS:
                before, number = unpack_from("<IH", data)
                if (column := before + 1) > LAST_COLUMN:
                    raise too_many_cells(self.book.name)
                if kind != Record.BLANK:
                    value, struck = self._content(kind, data[8:])
                    style = self.styles.get(number, PLAIN)
                    style = replace(style, struck=True) if struck or struck_row else style
                    tab.put(row, column, value, style)
            elif kind == Record.ROW:
                before, number = unpack_from("<II", data)
                row, column, struck_row = before + 1, 0, self.styles.get(number, PLAIN).struck
                if data[11] & _HIDDEN_ROW:
                    tab.hidden_rows.add(row)
            elif kind == Record.COLUMNS and data[16] & 1:
                first, last = unpack_from("<II", data)
                tab.hide_columns(first + 1, last + 1)
            elif kind == Record.MERGED:
                tab.merge(*(edge + 1 for edge in unpack_from("<IIII", data)))
            elif kind == Record.END_OF_SHEET:
                return tab.close()
        raise EOFError(path)

    def _content(self, kind: int, data: bytes) -> tuple[str | float | Unreadable, bool]:
        """A cell's value, and whether its own text is struck out."""
        value: str | float | Unreadable
        match kind:
            case Record.SHARED_TEXT:
                return self.texts[int(unpack_from("<I", data)[0])]
            case Record.RICH_TEXT:
                return self._rich_text(data)
            case Record.SHORT_NUMBER:
                value = _short_number(unpack_from("<i", data)[0])
            case Record.NUMBER | Record.FORMULA_NUMBER:
                value = unpack_from("<d", data)[0]
            case Record.TEXT | Record.FORMULA_TEXT:
                value = _text(data, 0)[0]
            case Record.FLAG | Record.FORMULA_FLAG:
                value = str(bool(data[0]))
            case _:
                value = Unreadable(error_cause(error_text_from_code.get(data[0], "#N/A")))
        if self.uncalculated and kind >= Record.FORMULA_TEXT and not value:
            value = never_calculated()
        return value, False

    def _rich_text(self, data: bytes) -> tuple[str, bool]:
        text, end = _text(data, 1)
        count = unpack_from("<I", data, end)[0] if data[0] & 1 else 0
        self.book.count("elements", count)
        runs = iter_unpack("<HH", data[end + 4 : end + 4 + 4 * count])
        return text, any(font in self.struck_fonts for _start, font in runs)


def _varying(content: bytes, at: int, longest: int) -> tuple[int, int]:
    """A number with seven bits to a byte, where the eighth announces another, and its end."""
    if content[at] < 0x80:
        return content[at], at + 1
    number = 0
    for place in range(longest):
        number |= (content[at + place] & 0x7F) << 7 * place
        if content[at + place] < 0x80:
            return number, at + place + 1
    raise ValueError(at)


def _text(data: bytes, at: int) -> tuple[str, int]:
    end = at + 4 + 2 * unpack_from("<I", data, at)[0]
    if end > len(data):
        raise EOFError(at)
    return data[at + 4 : end].decode("utf-16-le", errors="replace"), end


def _short_number(bits: int) -> float:
    """Thirty bits of an integer or of a float, and a mark for hundredths."""
    number: float = bits >> 2 if bits & 2 else unpack("<d", pack("<ii", 0, bits & ~3))[0]
    return number / 100 if bits & 1 else float(number)
