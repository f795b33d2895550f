"""Finding the table on a sheet: its headings, and which rows hold data."""

import difflib
import re
from collections.abc import Iterator
from dataclasses import replace

from django.utils.translation import gettext as _
from openpyxl.utils import get_column_letter

from planning.files.cells.values import Cell, RawSheet, shown
from planning.files.column_choices import passed_over
from planning.files.columns.definitions import SEGMENTS, TRAJECTORY
from planning.files.columns.headings import SEARCHED_ROWS, Heading, find_header, read_heading
from planning.files.columns.trajectories import trajectory_position
from planning.files.columns.units import read_unit
from planning.files.fault_log import Findings, quoted
from planning.files.tables.row_values import CHANCE_NAMES, TOTAL, fill_rows
from planning.files.tables.rows import Table
from planning.files.tables.understanding import account_for

_CURVES = {*CHANCE_NAMES, "alpha", "lambda", "cost_per_cm2"}
_FOOTNOTE = re.compile(
    r"(bron(nen)?|sources?|notes?|noot|opmerking(en)?|toelichting|n\.?b\.?) ?:", re.IGNORECASE
)


def read_table(sheet: RawSheet, findings: Findings) -> Table | None:
    """None for a sheet without a known header, such as one with notes."""
    count, position, layout = find_header(cells for _number, cells in sheet.rows[:SEARCHED_ROWS])
    if not count:
        return None
    (header_row, header), *body = sheet.rows[position:]
    texts = [shown(cell) for cell in header]
    if body and _holds_units(body[0][1], texts):
        units = [shown(cell) for cell in body.pop(0)[1]] + [""] * len(texts)
        texts = [
            f"{text} [{unit.strip('[]()')}]" if unit not in ("", text) else text
            for text, unit in zip(texts, units, strict=False)
        ]
    table = Table(sheet.file, sheet.title, header_row, layout, {})
    headings = _headings(table, texts, findings)
    body = [(number, cells) for number, cells in body if cells != header]
    body = list(_data_rows(table, headings, body, findings))
    _check_widths(table, sheet, texts, body, findings)
    try:
        fill_rows(table, headings, body, findings)
    finally:  # A wrong unit faults every row, and so many faults end the reading.
        account_for(table, texts, headings, body, findings)
    return table


def _holds_units(cells: list[Cell], texts: list[str]) -> bool:
    own = [cell for cell, text in zip(cells, texts, strict=False) if cell and cell != text]
    if not all(isinstance(cell, str) for cell in own):
        return False
    units = [shown(cell).strip("[]()") for cell in own if cell != "1"]
    known = sum(read_unit(unit) is not None for unit in units)
    return known > len(own) / 2 and not any(re.fullmatch(r"[\d.,]+", unit) for unit in units)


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
    for name in CHANCE_NAMES & set(table.headings):
        table.headings.setdefault("probability", table.headings[name])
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
    for index, (number, cells) in enumerate(body):
        first = shown(filled[index][0])
        comment = re.match(r"#(\s|$)", first) if not table.sheet else None
        remark = index > last and table.layout is SEGMENTS and re.search(r"[\s:]", first)
        total = table.layout is SEGMENTS and _is_total(headings, cells, closes=index == last > 0)
        if comment or remark or total or re.fullmatch(r":?[-=_ ]{3,}:?", first):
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
    texts: list[str],
    body: list[tuple[int, list[Cell]]],
    findings: Findings,
) -> None:
    width = max(index for index, text in enumerate(texts, start=1) if text)
    headless = set()
    for number, cells in body:
        if not sheet.title and any(cells[width:]):
            cause = _(
                "This row has more cells than the header. Put quotation marks round a value that "
                "holds the separator, or give the last column a heading."
            )
            findings.refuse(table.fault(cause, number))
        else:
            headless |= {
                at for at, cell in enumerate(cells) if cell and not any(texts[at : at + 1])
            }
    for index in sorted(headless):
        remark = _("This column has no heading, and is left out.")
        findings.note(table.fault(remark, column=get_column_letter(index + 1)))
    # Some programs drop the empty cells that end a row. Among full rows, a short one lost a cell.
    short = [number for number, cells in body if len(cells) < width]
    if not sheet.title and len(short) == 1 and len(body) > (1 if sheet.ends_mid_line else 2):
        cause = _("This row has fewer cells than the others. A cell is lost, or the file cut off.")
        findings.refuse(table.fault(cause, short[0]))
