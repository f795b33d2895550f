"""An xlsx workbook. Namespaces are passed over, so Strict Open XML reads as the usual kind does."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from django.utils.translation import gettext as _
from openpyxl.utils import column_index_from_string, range_boundaries

from planning.files.cells.text_files import too_many_cells
from planning.files.cells.values import Unreadable, date_cause, error_cause
from planning.files.cells.workbooks.archive import Archive, Attributes, Event, unprefixed
from planning.files.cells.workbooks.book import (
    LAST_COLUMN,
    PLAIN,
    Book,
    Style,
    Tab,
    format_code,
    never_calculated,
)

_ESCAPES = re.compile(r"(?:_x[0-9A-Fa-f]{4}_)++")
_TRUE = ("1", "true", "on")


@dataclass
class _Shared:
    """What the sheets of a workbook have in common."""

    styles: dict[str, Style] = field(default_factory=dict)
    striking_rules: set[str] = field(default_factory=set)
    """The formats that a conditional rule can strike out a cell with."""
    texts: dict[int, tuple[str, bool]] = field(default_factory=dict)
    """Each with whether any of it is struck out."""
    uncalculated: bool = False
    """The writer left the calculating to Excel."""


def read_xlsx(archive: Archive, main: str, book: Book) -> None:
    shared, sheets = _Shared(), []
    for tag, attributes, _text in archive.events(main, names=("definedName ",)):
        if tag == "sheet":
            book.count("sheets")
            sheets.append(unprefixed(attributes))
        elif tag == "calcPr":
            shared.uncalculated = attributes.get("fullCalcOnLoad") in _TRUE
    parts = archive.related(main)
    # Every part is counted before any is read.
    styles = archive.events(archive.of_kind(parts, "styles"), styles=("xf", "font", "numFmt"))
    texts = archive.events(archive.of_kind(parts, "sharedStrings"), texts=("si",))
    tabs = []
    for sheet in sheets:
        kind, path = parts[sheet["id"]]
        title = _unescaped(sheet["name"])
        if sheet.get("state", "visible") != "visible":
            book.leave_out_hidden(title)
        elif kind == "worksheet":
            tabs.append((title, archive.events(path)))
    _read_styles(styles, shared)
    for tag, _attributes, _text in texts:
        if tag == "si":
            shared.texts[len(shared.texts)] = _rich_text(texts, "/si")
    for title, events in tabs:
        _read_sheet(events, Tab(book, title), shared)


def _read_styles(events: Iterator[Event], shared: _Shared) -> None:
    """Only number formats and strikes, so that no odd colour or border keeps a workbook out."""
    codes: dict[int, str] = {}
    struck_fonts: set[str] = set()
    within, position = "", -1
    for tag, attributes, _text in events:
        if tag in ("numFmts", "fonts", "cellXfs", "dxfs"):
            within, position = tag, -1
        elif tag == f"/{within}":
            within = ""
        elif (within, tag) == ("numFmts", "numFmt"):
            codes[_whole(attributes.get("numFmtId"))] = attributes.get("formatCode", "")
        elif (within, tag) in (("fonts", "font"), ("dxfs", "dxf")):
            position += 1
        elif tag == "strike" and within and _is_on(attributes):
            (struck_fonts if within == "fonts" else shared.striking_rules).add(str(position))
        elif (within, tag) == ("cellXfs", "xf"):
            code = format_code(_whole(attributes.get("numFmtId")), codes)
            struck = attributes.get("fontId", "0") in struck_fonts
            shared.styles[str(len(shared.styles))] = Style(_unescaped(code), struck)


def _read_sheet(events: Iterator[Event], tab: Tab, shared: _Shared) -> None:
    row = column = 0
    struck_row = False
    for tag, attributes, _text in events:
        if tag == "c":
            letters = attributes.get("r", "").rstrip("0123456789")
            column = column_index_from_string(letters) if letters else column + 1
            if column > LAST_COLUMN:
                raise too_many_cells(tab.book.name)
            value, struck = _content(events, attributes.get("t", "n"), tab, shared)
            if value != "":
                style = shared.styles.get(attributes.get("s", "0"), PLAIN)
                if struck or struck_row:
                    style = replace(style, struck=True)
                tab.put(row, column, value, style)
        elif tag == "row":
            row, column = int(float(attributes.get("r", row + 1))), 0
            struck_row = shared.styles.get(attributes.get("s", ""), PLAIN).struck
            if _is_hidden(attributes, "ht"):
                tab.hidden_rows.add(row)
        elif tag == "col" and _is_hidden(attributes, "width"):
            tab.hide_columns(int(attributes["min"]), int(attributes["max"]))
        elif tag == "mergeCell":
            left, top, right, bottom = (edge or 0 for edge in range_boundaries(attributes["ref"]))
            tab.merge(top, bottom, left, right)
        elif tag == "cfRule" and attributes.get("dxfId") in shared.striking_rules:
            tab.note_conditional_strike()
    tab.close()


def _content(
    events: Iterator[Event], kind: str, tab: Tab, shared: _Shared
) -> tuple[str | float | Unreadable, bool]:
    """Reads on to the end of a cell. Gives its value, and whether its own text is struck out."""
    stored, formula, inline = None, False, None
    for tag, _attributes, text in events:
        if tag == "/c":
            break
        if tag == "/v":
            stored = text
        elif tag == "f":
            formula = True
        elif tag == "is":
            inline = _rich_text(events, "/is")
    if inline:
        return inline
    if formula and (stored is None or (not stored and kind != "str")):
        return never_calculated(), False
    if formula and shared.uncalculated:
        if kind != "s" and not (stored or "").strip("0."):
            return never_calculated(), False
        tab.note(
            _(
                "The program that wrote this sheet left its formulas for Excel to calculate. The "
                "stored results are read: to be sure of them, open it in Excel, and save it."
            )
        )
    if stored and kind == "s":
        return shared.texts[int(stored)]
    return _value(stored, kind) if stored else "", False


def _value(stored: str, kind: str) -> str | float | Unreadable:
    match kind:
        case "n":
            # A long code keeps digits that a float would drop.
            return int(stored) if stored.isdecimal() and len(stored) < 30 else float(stored)
        case "b":
            return str(stored in _TRUE)
        case "e":
            return Unreadable(error_cause(stored))
        case "d":
            return Unreadable(date_cause(stored.removesuffix("T00:00:00")))
    return _unescaped(stored)


def _rich_text(events: Iterator[Event], end: str) -> tuple[str, bool]:
    pieces = []
    struck = striking = phonetic = False
    for tag, attributes, text in events:
        if tag == end:
            break
        if tag == "/t" and not phonetic:
            pieces.append(text)
            struck = struck or (striking and bool(text.strip()))
        elif tag in ("strike", "/r"):
            striking = tag == "strike" and _is_on(attributes)
        elif tag in ("rPh", "/rPh"):
            phonetic = tag == "rPh"
    return _unescaped("".join(pieces)), struck


def _unescaped(text: str) -> str:
    """Excel writes a carriage return as _x000D_, and any other unit of UTF-16 may be written so."""
    if "_x" not in text:
        return text
    return _ESCAPES.sub(
        lambda run: bytes.fromhex(run[0].replace("_x", "").replace("_", "")).decode(
            "utf-16-be", errors="replace"
        ),
        text,
    )


def _is_on(attributes: Attributes) -> bool:
    return attributes.get("val", "1") in _TRUE


def _is_hidden(attributes: Attributes, size: str) -> bool:
    return attributes.get("hidden") in _TRUE or attributes.get(size) in ("0", "0.0")


def _whole(text: str | None) -> int:
    return int(text) if text and text.isdecimal() else 0
