"""From the cells of a sheet to rows of checked values, in the document's units."""

import difflib
import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from django.utils.translation import gettext as _
from openpyxl.utils import get_column_letter

from planning.files.cells import Cell, RareValueError, RawSheet, Stored, read_cell, shown
from planning.files.columns import CHANCES, POINTS, SEGMENTS, Layout, seems_per_metre
from planning.files.contents import FileFault
from planning.files.findings import Findings, quoted
from planning.files.headings import NUMERIC, SEARCHED_ROWS, Heading, find_header, read_heading
from planning.files.numerals import decimal_marks
from planning.files.units import read_unit

_CHANCES = {column.name for column in CHANCES}
# Excel takes 1:1250 for an hour and 1250 minutes, which is 0.91 days: a valid probability.
_PERIODS_AS_TIME = (200, 250, 500, 1000, 1250)
_CURVES = {*_CHANCES, "alpha", "lambda", "cost_per_cm2"}
# What people, R and databases write for a value that does not apply.
_NOTHING = re.compile(r"[-–—]|n\.?v\.?t\.?|n[./]?a\.?|null", re.IGNORECASE)
_TOTAL = re.compile(
    r"(sub|eind|grand )?(totals?|totaal|som|sum|gemiddelde?|average|mean)(:| .*)?", re.IGNORECASE
)
_FOOTNOTE = re.compile(
    r"(bron(nen)?|sources?|notes?|noot|opmerking(en)?|toelichting|n\.?b\.?) ?:", re.IGNORECASE
)


@dataclass(frozen=True, eq=False)
class Table:
    file: str
    sheet: str
    header_row: int
    layout: Layout
    headings: dict[str, str]
    """Each column's heading as it is written."""
    rows: list["Row"] = field(default_factory=list)
    unknown: list[str] = field(default_factory=list)
    """The headings that name no column."""

    def lacks(self, column: str) -> FileFault:
        cause = _("This column is missing.")
        if self.unknown:
            hint = _("If it stands under one of these unknown headings, rename that: %(headings)s.")
            cause += " " + hint % {"headings": ", ".join(map(quoted, self.unknown[:12]))}
        return self.fault(cause, column=column)

    def fault(self, cause: str, row: int | None = None, column: str = "") -> FileFault:
        heading = self.headings.get(column, column)
        return FileFault(self.file, cause, self.sheet, row or self.header_row, heading)


@dataclass(frozen=True, eq=False)
class Row:
    table: Table
    number: int
    values: dict[str, Any]
    """By column, without empty cells. A cell that was refused holds None."""

    def fault(self, cause: str, column: str = "") -> FileFault:
        return self.table.fault(cause, self.number, column)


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
    marks, rare = _marks(headings, body), []
    for number, cells in body:
        row = Row(table, number, {})
        for index, heading in headings.items():
            if index < len(cells) and (cell := cells[index]):
                try:
                    _take(row, cell, heading, marks[index], findings)
                except RareValueError as error:
                    rare.append((row, heading.column.name, error))
        table.rows.append(row)
        _note_doubts(row, headings, findings)
    _settle(rare, table, findings)
    return table


def _settle(rare: list[tuple[Row, str, RareValueError]], table: Table, findings: Findings) -> None:
    """A rare value stands, with a note, where its column also holds a plausible one."""
    columns = {name for _row, name, _error in rare}
    sound = {name for name in columns if any(row.values.get(name) for row in table.rows)}
    for row, name, error in rare:
        row.values[name] = error.value if name in sound else None
        (findings.note if name in sound else findings.refuse)(row.fault(str(error), name))


def _note_doubts(row: Row, headings: dict[int, Heading], findings: Findings) -> None:
    """What is possible, and yet more often a slip."""
    fixed, name = row.values.get("fixed_cost"), row.values.get("segment") or ""
    if seems_per_metre(row.values) and not any(
        each.checked for each in headings.values() if each.column.name == "cost_per_cm"
    ):
        remark = _("One cm costs more than the fixed cost. If this is per metre, add [M€/m].")
        findings.note(row.fault(remark, "cost_per_cm"))
    if fixed and _TOTAL.fullmatch(name):
        ring = (None, row.values.get("ring"))
        above = (each.values for each in row.table.rows[:-1] if each.values.get("ring") in ring)
        costs = [cost for values in above if (cost := values.get("fixed_cost"))]
        if len(costs) > 1 and math.isclose(sum(costs), fixed):
            remark = _("%(name)s is read as a segment. If this row is a total, remove it.")
            findings.note(row.fault(remark % {"name": quoted(name)}, "segment"))


def _holds_units(cells: list[Cell], texts: list[str]) -> bool:
    own = [cell for cell, text in zip(cells, texts, strict=False) if cell and cell != text]
    if not all(isinstance(cell, str) for cell in own):
        return False
    units = [shown(cell).strip("[]()") for cell in own if cell != "1"]
    known = sum(read_unit(unit) is not None for unit in units)
    return known > len(own) / 2 and not any(re.fullmatch(r"[\d.,]+", unit) for unit in units)


def _headings(table: Table, texts: list[str], findings: Findings) -> dict[int, Heading]:
    headings = {}
    for index, text in enumerate(texts):
        if not text:
            continue
        if not (heading := read_heading(text, table.layout)):
            names = [column.name for column in table.layout.columns]
            remark = _("This column is unknown, and is left out.")
            if close := difflib.get_close_matches(text.casefold(), names, n=1, cutoff=0.7):
                remark += " " + _("Did you mean %(column)s?") % {"column": close[0]}
            findings.note(table.fault(remark, column=quoted(text)))
            table.unknown.append(text)
            continue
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
    for name in _CHANCES & set(table.headings):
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
        if comment or remark or total or re.fullmatch(r"[-=_ ]{4,}", first):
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
        return bool(_TOTAL.fullmatch(first)) or (closes and prices_alone)
    at = next(at for at, heading in headings.items() if heading.column.name == "segment")
    return bool(_TOTAL.fullmatch(name)) and (prices_alone or (closes and not any(cells[:at])))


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


def _marks(headings: dict[int, Heading], body: list[tuple[int, list[Cell]]]) -> dict[int, str]:
    """Each column's decimal mark: its own, or else the table's. Empty where neither is clear."""
    proven: dict[int, set[str]] = {index: set() for index in headings}
    for index, heading in headings.items():
        if heading.column.holds in NUMERIC and not heading.column.many:
            cells = (row[index] for _number, row in body if index < len(row))
            proven[index] = decimal_marks({cell for cell in cells if isinstance(cell, str)})
    anywhere = set().union(*proven.values())
    chosen = {index: marks or anywhere for index, marks in proven.items()}
    return {index: min(marks) if len(marks) == 1 else "" for index, marks in chosen.items()}


def _take(row: Row, cell: Cell, heading: Heading, mark: str, findings: Findings) -> None:
    column, table = heading.column, row.table
    if isinstance(cell, str) and column.holds not in ("name", "text") and _NOTHING.fullmatch(cell):
        return
    key = "probability" if column.name in _CHANCES else column.name
    try:
        value: Any = read_cell(cell, heading, mark, typed=bool(table.sheet))
        if column.name in _CHANCES or column.holds == "probability":
            value = _probability(value, column.name, cell, frequency=table.layout is POINTS)
        earlier = row.values.get(key)
        if earlier and not math.isclose(earlier, value, rel_tol=0.05):
            raise ValueError(_("This row gives two probabilities that differ. Keep one."))
        # Where columns agree, the probability itself is the least rounded.
        row.values[key] = earlier if earlier and column.name != key else value
    except RareValueError:
        raise
    except ValueError as error:
        findings.refuse(row.fault(str(error), column.name))
        row.values[key] = None
        return
    numbered = isinstance(cell, Stored) and cell.value % 1 and cell.number_format == "General"
    if column.holds == "name" and numbered:
        remark = _(
            "Names here are stored as numbers, so 28.10 would read as 28.1. Check them, or format "
            "the column as text."
        )
        findings.note(table.fault(remark, column=column.name))


def _probability(value: float, name: str, cell: Cell, *, frequency: bool) -> float:
    written = {"value": quoted(shown(cell))}
    if name == "reliability_index" and value:
        value = math.erfc(value / math.sqrt(2)) / 2
    elif name == "return_period":
        if value < 1:
            raise ValueError(_("%(value)s is not a return period of a year or more.") % written)
        value = 1 / value
    if value == 0:
        raise ValueError(_("%(value)s gives no probability above 0.") % written)
    for years in _PERIODS_AS_TIME if name == "probability" else ():
        if math.isclose(value, (60 + years) / (24 * 60), rel_tol=1e-6):
            cause = _("%(value)s is what Excel makes of 1:%(years)s, as a time. Type '1/%(years)s.")
            raise ValueError(cause % {**written, "years": years})
    if value > 1 and not frequency:
        raise ValueError(
            _(
                "%(value)s is above 1, so it is not a probability. Write 0.0005 or 1/2000, or head "
                "the column reliability_index or return_period if it holds those."
            )
            % written
        )
    return value
