"""An OpenDocument spreadsheet, as LibreOffice saves it."""

from collections.abc import Iterator
from dataclasses import replace

from django.utils.translation import gettext as _

from planning.files import limits
from planning.files.cells.text_files import too_many_cells, too_many_rows
from planning.files.cells.values import Unreadable, date_cause, error_cause
from planning.files.cells.workbooks.archive import Archive, Attributes, Event, unprefixed
from planning.files.cells.workbooks.book import LAST_COLUMN, Book, Style, Tab, never_calculated
from planning.files.cells.workbooks.ods_styles import Styles
from planning.files.fault_log import refusal

_CELLS = ("table-cell", "covered-table-cell")
_SPACES = {"s": " ", "tab": "\t", "line-break": "\n", "/p": "\n"}
# Comments and drawings stand within a cell, and have paragraphs of their own.
_ASIDES = ("annotation", "frame", "custom-shape", "shapes", "g", "rect", "ellipse", "line")
# A cell in this form takes as long to read as this many elements of an xlsx.
_WEIGHT = 2


def read_ods(archive: Archive, book: Book) -> None:
    if (manifest := archive.find(r"meta-inf/manifest\.xml")) and (
        b"encryption-data" in archive.read(manifest)
    ):
        raise refusal(book.name, _("This workbook has a password. Save it without one."))
    styles = Styles(book)
    styles.read(archive.events(archive.find(r"styles\.xml")))
    events = archive.events("content.xml", names=("table:named-range ",))
    styles.read(events)
    if next(events)[0] != "spreadsheet":
        raise refusal(book.name, _("This is an Office file, but not a workbook."))
    for tag, prefixed, _text in events:
        if tag == "table":
            book.count("sheets")
            attributes = unprefixed(prefixed)
            title = attributes.get("name") or str(len(book.sheets) + 1)
            if styles.hides_sheet(attributes.get("style-name", "")):
                book.leave_out_hidden(title)
                _skip(events, tag)
            else:
                _Sheet(events, Tab(book, title), styles).read()
        elif tag in ("dde-links", "tracked-changes"):
            _skip(events, tag)


class _Sheet:
    def __init__(self, events: Iterator[Event], tab: Tab, styles: Styles) -> None:
        self.events, self.tab, self.styles = events, tab, styles
        self.column_styles: list[str] = []
        self.row = 1

    def read(self) -> None:
        for tag, prefixed, _text in self.events:
            if tag == "/table":
                break
            if tag == "table-column":
                self._read_columns(unprefixed(prefixed))
            elif tag == "table-row":
                self._read_rows(unprefixed(prefixed))
            elif tag in _ASIDES:
                _skip(self.events, tag)
        self.tab.close()

    def _read_columns(self, attributes: Attributes) -> None:
        before = len(self.column_styles)
        count = min(_repeats(attributes, "columns-repeated"), limits.MAX_COLUMNS - before)
        self.column_styles += [attributes.get("default-cell-style-name", "")] * count
        if attributes.get("visibility", "visible") != "visible":
            self.tab.hide_columns(before + 1, before + count)

    def _read_rows(self, attributes: Attributes) -> None:
        """One element can stand for a million rows, which mostly are empty."""
        book, count = self.tab.book, _repeats(attributes, "rows-repeated")
        book.count("elements", _WEIGHT)
        if cells := list(self._cells(attributes.get("default-cell-style-name", ""))):
            if count > limits.MAX_ROWS:
                raise too_many_rows(book.name)
            book.count("elements", _WEIGHT * len(cells) * (count - 1))
            for row in range(self.row, self.row + count):
                for column, value, style in cells:
                    self.tab.put(row, column, value, style)
                if attributes.get("visibility", "visible") != "visible":
                    self.tab.hidden_rows.add(row)
        self.row += count

    def _cells(self, row_style: str) -> Iterator[tuple[int, str | float | Unreadable, Style]]:
        column = 1
        for tag, prefixed, _text in self.events:
            if tag == "/table-row":
                return
            if tag not in _CELLS:
                continue
            attributes = unprefixed(prefixed)
            text, struck = self._text(f"/{tag}")
            value, count = _value(attributes, text), _repeats(attributes, "columns-repeated")
            if column + count - 1 > LAST_COLUMN:
                raise too_many_cells(self.tab.book.name)
            rows, columns = (_repeats(attributes, f"{way}-spanned") for way in ("rows", "columns"))
            if rows > 1 or columns > 1:
                self.tab.merge(self.row, self.row + rows - 1, column, column + columns - 1)
            filled = count if value != "" and tag == "table-cell" else 0
            self.tab.book.count("elements", _WEIGHT * max(filled, 1))
            for at in range(column, column + filled):
                name = attributes.get("style-name") or row_style
                name = name or "".join(self.column_styles[at - 1 : at])
                if self.styles.may_strike(name):
                    self.tab.note_conditional_strike()
                style = self.styles.of(name)
                if attributes.get("value-type") == "percentage" and "%" not in style.number_format:
                    style = replace(style, number_format="0%")
                yield at, value, replace(style, struck=True) if struck else style
            column += count

    def _text(self, end: str) -> tuple[str | None, bool]:
        """Reads on to the end of a cell. Gives its text, if any, and whether some is struck out."""
        pieces, struck, within = [], False, False
        for tag, prefixed, text in self.events:
            if tag == end:
                break
            if within:
                pieces.append(text)
            if tag in _ASIDES:
                _skip(self.events, tag)
            elif tag in ("p", "span") and prefixed:
                struck |= self.styles.of(unprefixed(prefixed).get("style-name", "")).struck
            if tag in _SPACES:
                pieces.append(_SPACES[tag])
            within = tag == "p" or (within and tag != "/p")
        return "".join(pieces).strip() if pieces else None, struck


def _value(attributes: Attributes, text: str | None) -> str | float | Unreadable:
    """A program that calculates also writes what a cell shows, even if that is empty text."""
    # LibreOffice gives an error as text, and then a second value-type that says what it is.
    kind, formula = attributes.get("value-type"), "formula" in attributes
    if kind == "error" or (formula and text and text.startswith(("#", "Err:"))):
        return Unreadable(error_cause(text or ""))
    if kind in ("float", "percentage", "currency") and "value" in attributes:
        number = float(attributes["value"])
        return never_calculated() if formula and not number and text is None else number
    if formula and text is None and "string-value" not in attributes:
        return never_calculated()
    text = text or ""
    if kind in ("date", "time"):
        return Unreadable(date_cause(text or attributes.get(f"{kind}-value", "")))
    if kind == "boolean":
        return str(attributes.get("boolean-value") in ("true", "1"))
    return attributes.get("string-value") or text


def _repeats(attributes: Attributes, what: str) -> int:
    return max(int(attributes.get(f"number-{what}", 1)), 1)


def _skip(events: Iterator[Event], opened: str) -> None:
    depth = 1
    for tag, _attributes, _text in events:
        depth += (tag == opened) - (tag == f"/{opened}")
        if not depth:
            return
