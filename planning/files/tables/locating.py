"""What the columns of a table are, and which of its rows hold data."""

import difflib
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from operator import itemgetter

from django.utils.translation import gettext as _
from openpyxl.utils import get_column_letter

from planning.files.cells.values import Cell, RawSheet, shown
from planning.files.column_choices import passed_over
from planning.files.columns.definitions import SEGMENTS, TRAJECTORY
from planning.files.columns.doubts import Doubt
from planning.files.columns.headings import SEARCHED_ROWS, Heading, read_heading
from planning.files.columns.prose import ASSUMPTIONS
from planning.files.columns.trajectories import trajectory_position
from planning.files.columns.units import Unit
from planning.files.contents import FileFault
from planning.files.fault_log import Findings, quoted
from planning.files.tables.blocks import Block, Line, cell_at
from planning.files.tables.margins import Margin, Remark, read_margin, set_aside
from planning.files.tables.row_values import STANDS_FOR, TOTAL, fill_rows
from planning.files.tables.rows import Table
from planning.files.tables.side_columns import (
    is_side_column,
    is_switch,
    rows_switched_on,
    units_by_row,
)
from planning.files.tables.stated import apply_settings, apply_units, group_remarks
from planning.files.tables.understanding import account_for

_CURVES = {*STANDS_FOR, "alpha", "lambda", "cost_per_cm2"}
# Unlike #N/A and #REF!.
_COMMENTED = re.compile(r"(#|//)(?![A-ZÉ/#]{2})")
_RULE = re.compile(r":?[-=_ ]{3,}:?|```\w*")
_FOOTNOTE = re.compile(
    r"(bron(nen)?|sources?|notes?|noot|opmerking(en)?|toelichting|n\.?b\.?) ?:", re.IGNORECASE
)


@dataclass(eq=False)
class Located:
    """A table whose values wait until all that the file says about them is known."""

    table: Table
    texts: list[str]
    headings: dict[int, Heading]
    body: list[Line]
    margin: Margin
    units: dict[tuple[int, int], Unit]
    """By row and column, where a column gives them."""
    unit_columns: set[int]
    labelled: list[Remark]
    """The units in labels above the headings."""


def locate(sheet: RawSheet, block: Block, findings: Findings) -> Located:
    texts, body, aside = set_aside(block)
    rows = dict(zip(texts, block.turned, strict=False))
    table = Table(sheet.file, sheet.title, block.header_row, block.layout, {}, turned=rows)
    headings = _headings(table, texts, findings)
    kept = list(_data_rows(table, headings, body, findings))
    numbers = {number for number, _cells in kept}
    aside += (line for line in body if line[0] not in numbers)
    _check_widths(table, sheet, block, texts, kept, findings)
    width = max((len(cells) for _number, cells in kept), default=0)
    others = {
        at: text
        for at, text in enumerate(texts + [""] * (width - len(texts)))
        if at not in headings and not (text and passed_over(text, table.layout.title))
        if text or any(cell_at(cells, at) for _number, cells in kept)
    }
    body = rows_switched_on(table, headings, others, kept, findings)
    units, of_units = units_by_row(table, headings, others, body, findings)
    unused = {at: text for at, text in others.items() if at not in of_units}
    for text in filter(is_side_column, unused.values()):
        if not is_switch(text):
            findings.note(
                table.fault(_("This column is unknown, and is left out."), None, quoted(text))
            )
    margin = read_margin(sheet, sorted([*block.margin, *aside], key=itemgetter(0)), findings)
    labels: list[Line] = [(row, [text]) for row, text, _span in block.groups]
    margin.settings += read_margin(sheet, labels, findings).settings
    _note_unused(table, block, margin, findings)
    _read_unused(sheet, table, unused, body, margin, findings)
    body = [line for line in body if any(cell_at(line[1], at) for at in headings)]
    labelled = list(group_remarks(sheet, block, headings))
    return Located(table, texts, headings, body, margin, units, of_units, labelled)


def read_values(located: Located, findings: Findings) -> Table:
    table, headings, body = located.table, located.headings, located.body
    apply_units(table, headings, [*located.labelled, *located.margin.remarks], findings)
    try:
        fill_rows(table, headings, body, findings, located.units)
    finally:  # A wrong unit faults every row, and so many faults end the reading.
        account_for(table, located.texts, headings, body, findings, located.unit_columns)
    apply_settings(table, findings)
    return table


def _note_unused(table: Table, block: Block, margin: Margin, findings: Findings) -> None:
    used = {each.row for each in margin.remarks} | {each.number for each in margin.settings}
    unused = [line for line in block.margin if line[0] not in used and any(line[1])]
    for number, cells in unused[:SEARCHED_ROWS]:
        text = quoted(" ".join(shown(cell) for cell in cells if cell))
        remark = _("This row, %(value)s, stands outside the table, and is left out.")
        findings.note(FileFault(table.file, remark % {"value": text}, table.sheet, number))


def _read_unused(
    sheet: RawSheet,
    table: Table,
    unused: dict[int, str],
    body: list[Line],
    margin: Margin,
    findings: Findings,
) -> None:
    """A remark in a row may be about that row alone, so its unit is not applied to the others."""
    if not unused:
        return
    lines = [(number, [cell_at(cells, at) for at in unused]) for number, cells in body]
    beside = read_margin(sheet, [(table.header_row, list(unused.values()))], findings)
    within = read_margin(sheet, lines, findings)
    margin.remarks += (remark for remark in beside.remarks if remark.stated.everywhere)
    for remark in within.remarks:
        stated, unit = remark.stated, remark.stated.unit
        named = stated.general or (stated.columns and not stated.guessed)
        if stated.everywhere:
            margin.remarks.append(remark)
        elif stated.doubt is Doubt.PERCENTAGE:
            continue  # As "20% dearer than in 2019": it explains the row's figures.
        elif (unit.power if unit else True) and (named or (unit and unit.money in (-3, 3))):
            margin.remarks.append(replace(remark, stated=replace(remark.stated, unit=None)))
    margin.settings += (row for row in within.settings if row.values.keys() & {*ASSUMPTIONS})


def _headings(table: Table, texts: list[str], findings: Findings) -> dict[int, Heading]:
    headings = {}
    trajectory_at = trajectory_position(texts, table.layout)
    for index, text in enumerate(texts):
        if not text:
            continue
        if passed_over(text, table.layout.title):
            findings.note(
                table.fault(_("This column is left out, as chosen."), column=quoted(text))
            )
            continue
        if not (heading := read_heading(text, table.layout)):
            if is_side_column(text):
                continue
            names = [column.name for column in table.layout.columns]
            remark = _("This column is unknown, and is left out.")
            if close := difflib.get_close_matches(text.casefold(), names, n=1, cutoff=0.7):
                remark += " " + _("Did you mean %(column)s?") % {"column": close[0]}
            findings.note(table.fault(remark, column=quoted(text)))
            table.unknown.append(text)
            continue
        if index == trajectory_at:
            heading = replace(heading, column=TRAJECTORY)
        name = heading.column.name
        # Ways to give a probability may stand side by side, with one of them filled in a row.
        if name in table.headings:
            cause = _("This column says the same as the column %(other)s. Remove one.")
            other = quoted(table.headings[name])
            findings.refuse(table.fault(cause % {"other": other}, column=heading.text))
            continue
        table.headings[name] = heading.text
        headings[index] = heading
        if heading.unknown_unit:
            cause = _("%(unit)s is not a unit of this column. Use one such as cm, 1/m, M€ or %%.")
            findings.refuse(table.fault(cause % {"unit": quoted(heading.unknown_unit)}, None, name))
    for name in STANDS_FOR.keys() & table.headings.keys():
        table.headings.setdefault(STANDS_FOR[name], table.headings[name])
    return headings


def _data_rows(
    table: Table,
    headings: dict[int, Heading],
    body: list[tuple[int, list[Cell]]],
    findings: Findings,
) -> Iterator[tuple[int, list[Cell]]]:
    """Without comments, totals, and remarks under the table."""
    filled = [[cell for cell in cells if cell] for _number, cells in body]
    wide = (
        index
        for index, cells in enumerate(filled)
        if len(cells) > 1 and not _FOOTNOTE.match(shown(cells[0]))
    )
    last = max(wide, default=len(body))
    named_at = next((at for at, each in headings.items() if each.column.name == "segment"), -1)
    all_marked = all(shown(cells[0]).startswith("#") for cells in filled if len(cells) > 1)
    for index, (number, cells) in enumerate(body):
        first = shown(filled[index][0])
        comment = bool(re.match(r"#(\s|$)", first)) and not table.sheet
        comment = comment or (not all_marked and bool(_COMMENTED.match(shown(cells[0]))))
        remark = index > last and table.layout is SEGMENTS and re.search(r"[\s:]", first)
        name = shown(cell_at(cells, named_at))
        total = table.layout is SEGMENTS and bool(not name or TOTAL.fullmatch(name))
        total = total and _is_total(headings, cells, closes=index == last > 0)
        if comment or remark or total or _RULE.fullmatch(first):
            text = _("This row, %(value)s, is taken for a remark or a total, and is left out.")
            findings.note(table.fault(text % {"value": quoted(first)}, number))
        else:
            yield number, cells


def _is_total(headings: dict[int, Heading], cells: list[Cell], *, closes: bool) -> bool:
    given = {headings[at].column.name: cell for at, cell in enumerate(cells) if at in headings}
    given = {name: cell for name, cell in given.items() if cell}
    first, name = next(shown(cell) for cell in cells if cell), shown(given.get("segment", ""))
    # No segment has prices alone, since its cost needs lambda or cost_per_cm2 too.
    prices_alone = "fixed_cost" in given and not given.keys() & _CURVES
    if not name:
        return bool(TOTAL.fullmatch(first)) or (closes and prices_alone)
    at = next(at for at, heading in headings.items() if heading.column.name == "segment")
    return bool(TOTAL.fullmatch(name)) and (prices_alone or (closes and not any(cells[:at])))


def _check_widths(
    table: Table,
    sheet: RawSheet,
    block: Block,
    texts: list[str],
    body: list[tuple[int, list[Cell]]],
    findings: Findings,
) -> None:
    width = max(index for index, text in enumerate(texts, start=1) if text)
    headless, gaps = set(), not all(texts)
    # Behind an empty column, cells stand beside the table and are not shifted out of it.
    gap = max(
        (at + 1 for at, text in enumerate(texts) if read_heading(text, table.layout)), default=0
    )
    apart = (
        len(texts) > gap + 1 and not texts[gap] and not any(cell_at(row, gap) for _at, row in body)
    )
    for number, cells in body:
        if not sheet.title and not block.turned and not apart and any(cells[width:]):
            cause = _(
                "This row has more cells than the header. Put quotation marks round a value that "
                "holds the separator, or give the last column a heading."
            )
            findings.refuse(table.fault(cause, number))
        elif gaps or len(cells) > len(texts):
            headless |= {
                at for at, cell in enumerate(cells) if cell and not any(texts[at : at + 1])
            }
    for index in sorted(headless):
        remark = _("This column has no heading, and is left out.")
        findings.note(table.fault(remark, column=get_column_letter(block.first_column + index + 1)))
    # Some programs drop the empty cells that end a row. Among full rows, a short one lost a cell.
    short = [number for number, cells in body if len(cells) < width]
    if not sheet.title and len(short) == 1 and len(body) > (1 if sheet.ends_mid_line else 2):
        cause = _("This row has fewer cells than the others. A cell is lost, or the file cut off.")
        findings.refuse(table.fault(cause, short[0]))
