"""Finds the units and settings that stand around a table."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from django.utils.translation import gettext as _

from planning.files.cells.values import Cell, RawSheet, Unreadable, shown
from planning.files.columns.definitions import RINGS, SEGMENTS
from planning.files.columns.doubts import Doubt
from planning.files.columns.headings import NUMERIC, Heading, read_heading
from planning.files.columns.prose import ASSUMPTIONS, SCALE, StatedUnit, StatedValue, read_prose
from planning.files.columns.units import Unit, read_unit
from planning.files.contents import FileFault
from planning.files.fault_log import Findings, quoted
from planning.files.tables.blocks import Block, Line, cell_at, is_number
from planning.files.tables.row_values import fill_rows
from planning.files.tables.rows import Row, Table

# After this many texts, only those that name a scale or a discount rate are studied.
_STUDIED = 2000
_DISCOUNT = re.compile("discont|discount", re.IGNORECASE)
_CHOICE = re.compile(r"[a-z]+([ _-][a-z]+)?", re.IGNORECASE)


@dataclass(frozen=True)
class Remark:
    """A unit in a text, and where that stands."""

    stated: StatedUnit
    text: str
    sheet: str
    row: int


@dataclass
class Margin:
    remarks: list[Remark] = field(default_factory=list)
    settings: list[Row] = field(default_factory=list)


def setting_at(cells: Sequence[Cell], at: int) -> tuple[Heading, Cell, int] | None:
    """A label with its value to the right, perhaps with a unit: also how many cells they take."""
    label = cells[at]
    if not isinstance(label, str) or not label or is_number(label):
        return None
    after = [(index, cell) for index, cell in enumerate(cells[at + 1 : at + 5], 2) if cell]
    after = [(index, cell) for index, cell in after if cell not in ("=", ":")][:2]
    units = [pair for pair in after if not is_number(pair[1]) and _unit(shown(pair[1]))]
    values = [pair for pair in after if pair not in units]
    if not values:
        return None
    size, value = values[0]
    if units and len(values) == 1:
        label, size = f"{label} [{shown(units[0][1]).strip('[]()')}]", after[-1][0]
    if not (heading := read_heading(label.lstrip("# "), SEGMENTS)):
        return None
    column = heading.column
    if column.holds in NUMERIC:
        valued = is_number(value) or isinstance(value, Unreadable) or shown(value)[:1] == "#"
    elif column.holds == "choice":
        valued = bool(_CHOICE.fullmatch(shown(value)))
    else:
        # A bare Name may be the author's, and a legend explains a ring in more words.
        own = "ring" in label.casefold() and (column.name != "ring" or " " not in shown(value))
        valued = own and column in RINGS.columns and len(shown(value).split()) < 4
    return (heading, value, size) if valued else None


def _unit(text: str) -> Unit | None:
    return read_unit(text.strip("[]()"))


def read_margin(sheet: RawSheet, lines: list[Line], findings: Findings) -> Margin:
    margin = Margin()
    seen: set[tuple[Cell, ...]] = set()
    for position, (number, cells) in enumerate(lines):
        texts = (cell for cell in cells if isinstance(cell, str))
        if len(seen) > _STUDIED and not any(map(_is_urgent, texts)):
            continue
        if not any(cells) or tuple(cells) in seen:
            continue
        seen.add(tuple(cells))
        below = lines[position + 1] if position + 1 < len(lines) else (0, [])
        words, at = [], 0
        while at < len(cells):
            found = setting_at(cells, at)
            if not found and below[0] == number + 1 and not cell_at(cells, at + 1):
                found = setting_at([cells[at], cell_at(below[1], at)], 0)
                found = found if found and found[0].column.name in ASSUMPTIONS else None
            if found:
                margin.settings.append(_setting(sheet, number, found[0], found[1], findings))
            elif cells[at]:
                words.append(shown(cells[at]))
            at += found[2] if found else 1
        text = _rejoined(words, typed=bool(sheet.title))
        for stated in read_prose(text):
            if not isinstance(stated, StatedValue):
                margin.remarks.append(Remark(stated, text, sheet.title, number))
            elif heading := read_heading(stated.column, SEGMENTS):
                margin.settings.append(_setting(sheet, number, heading, stated.value, findings))
    return margin


def _is_urgent(text: str) -> bool:
    return bool(SCALE.search(text) or _DISCOUNT.search(text))


def _rejoined(words: list[str], *, typed: bool) -> str:
    """In a text file, the comma of a title's 2,25% may have parted it."""
    text = "\t".join(words)
    return (text if typed else re.sub(r"(?<=\d)\t(?=\d)", ",", text)).replace("\t", " ")


def _setting(sheet: RawSheet, number: int, heading: Heading, cell: Cell, findings: Findings) -> Row:
    """A row of a table of its own, so that it is checked like any cell."""
    table = Table(sheet.file, sheet.title, number, RINGS, {heading.column.name: heading.text})
    own = Findings()
    if heading.unknown_unit and SCALE.search(heading.unknown_unit):
        own.refuse(unclear(table.file, Remark(StatedUnit(None), heading.text, sheet.title, number)))
    fill_rows(table, {0: heading}, [(number, [cell])], own)
    # On a sheet that is left out, a label may mean something else: only its use makes a fault.
    table.held_back.extend(own.faults)
    findings.notes |= own.notes
    return table.rows[0]


def unclear(file: str, remark: Remark) -> FileFault:
    cause = _(
        "%(text)s may give a unit, but it is not clear of what. Put the unit in the heading of "
        "each column that it is for, as in damage [k€], and remove it here."
    )
    if remark.stated.doubt is Doubt.PERCENTAGE:
        cause = _(
            "%(text)s holds a percentage, and it is not clear what it is for. If it is the "
            "discount rate, call it that. Otherwise work it into the table, and remove it here."
        )
    elif remark.stated.doubt is Doubt.PER_DIKE_LENGTH:
        cause = _(
            "%(text)s may give costs per length of dike. Give the cost of each whole segment, "
            "and remove this text."
        )
    return FileFault(file, cause % {"text": quoted(remark.text)}, remark.sheet, remark.row)


def set_aside(block: Block) -> tuple[list[str], list[Line], list[Line]]:
    """The headings and the body without the settings beside and below them, and those."""
    texts, header = list(block.texts), block.header_row
    side = range(0)
    for at in range(len(texts)):
        found = setting_at(texts, at)
        column = (cell_at(cells, at) for _number, cells in block.body)
        if found and is_number(found[1]) and not any(map(is_number, column)):
            side = range(at, at + found[2])
            break
    headless = {at for at, text in enumerate(texts) if not text} | set(side)
    aside: list[Line] = [(header, [texts[at] for at in side])] if side else []
    texts = ["" if at in side else text for at, text in enumerate(texts)]
    body = []
    for number, cells in block.body:
        if not headless and len(cells) <= len(texts) and sum(map(bool, cells)) > 4:
            body.append((number, cells))
            continue
        filled = [at for at, cell in enumerate(cells) if cell]
        found = setting_at(cells, filled[0]) if len(filled) <= 4 else None
        if found and len(shown(cells[filled[0]])) > 2 and found[0].column in RINGS.columns:
            aside.append((number, cells))
            continue
        beside = [at for at in filled if at in headless or at >= len(texts)]
        if any(isinstance(cells[at], str) and not is_number(cells[at]) for at in beside) or (
            beside and aside and aside[-1][0] == number - 1
        ):
            aside.append((number, [cell if at in beside else "" for at, cell in enumerate(cells)]))
        if side:
            cells = ["" if at in side else cell for at, cell in enumerate(cells)]
        if len(beside) < len(filled):
            body.append((number, cells))
    return texts, body, aside
