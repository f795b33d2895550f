"""From the cells of a table's body to checked values, in the document's units."""

import math
import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, TypeAlias

from django.utils.translation import gettext as _

import solver
from planning.files.cells.values import Cell, RareValueError, Stored, read_cell, shown
from planning.files.columns.definitions import (
    CHANCES,
    DECIMATION,
    POINTS,
    RINGS,
    SEGMENTS,
    seems_per_metre,
)
from planning.files.columns.headings import NUMERIC, Heading
from planning.files.columns.numerals import decimal_marks
from planning.files.columns.reliability import INDEX
from planning.files.columns.units import Unit
from planning.files.fault_log import Findings, quoted
from planning.files.tables.counting import DITTO, check_counts
from planning.files.tables.rows import Row, Table
from planning.files.tables.thousands import check_thousands

Rare: TypeAlias = list[tuple[Row, str, RareValueError]]
"""Cells, by row and column, that are judged once the whole column has been read."""

CHANCE_NAMES = {column.name for column in CHANCES}
STANDS_FOR = {**dict.fromkeys(CHANCE_NAMES, "probability"), DECIMATION.name: "alpha"}
"""The columns that give another's value in their own way."""
_RING_NAMES = {column.name for column in RINGS.columns}
# Excel takes 1:1250 for an hour and 1250 minutes, which is 0.91 days: a valid probability.
_PERIODS_AS_TIME = (200, 250, 500, 1000, 1250)
# What people, R and databases write for a value that does not apply.
_NOTHING = re.compile(r"[-–—]|n\.?v\.?t\.?|n[./]?a\.?|null", re.IGNORECASE)
TOTAL = re.compile(
    r"(sub|eind|grand )?(totals?|totaal|som|sum|gemiddelde?|average|mean)(:| .*)?", re.IGNORECASE
)


def fill_rows(
    table: Table,
    headings: dict[int, Heading],
    body: list[tuple[int, list[Cell]]],
    findings: Findings,
    units: Mapping[tuple[int, int], Unit] | None = None,
) -> None:
    """`units` are those of single cells, by row and column."""
    check_counts(table, headings, body, findings)
    marks = _marks(headings, body)
    rare: Rare = []
    for number, cells in body:
        row = Row(table, number, {})
        for index, heading in headings.items():
            if index < len(cells) and (cell := cells[index]):
                if units and (unit := units.get((number, index))):
                    heading = replace(heading, unit=unit.over(heading.unit))
                _take(row, cell, heading, marks[index], findings, rare)
        table.rows.append(row)
        _note_doubts(row, headings, findings)
    _settle(rare, table, findings)
    for index, heading in headings.items():
        if heading.column.holds == "money":
            pairs = zip(table.rows, body, strict=True)
            column = [(row, line[1][index]) for row, line in pairs if index < len(line[1])]
            check_thousands(heading, column, marks[index], findings)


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


def _take(
    row: Row, cell: Cell, heading: Heading, mark: str, findings: Findings, rare: Rare
) -> None:
    column, table = heading.column, row.table
    if isinstance(cell, str) and column.holds not in ("name", "text") and _NOTHING.fullmatch(cell):
        return
    may_repeat = column.name in _RING_NAMES and table.layout is SEGMENTS and table.rows
    if may_repeat and DITTO.fullmatch(shown(cell)):
        return
    key = column.name if column is INDEX else STANDS_FOR.get(column.name, column.name)
    try:
        value: Any = read_cell(cell, heading, mark, typed=bool(table.sheet))
        if key == "probability" or column.holds == "probability":
            value = _probability(value, column.name, cell, frequency=table.layout is POINTS)
        elif column.name == "ring" and not table.sheet:
            # pandas writes 901.0 in a column of whole numbers that has empty cells.
            value = re.sub(r"^(\d+)\.0$", r"\1", value)
        elif column is DECIMATION:
            value = _alpha(value)
        earlier = row.values.get(key)
        if earlier and not math.isclose(earlier, value, rel_tol=0.05):
            if key == "alpha":
                raise ValueError(_("Alpha is not ln 10 over the decimation height. Keep one."))
            raise ValueError(_("This row gives two probabilities that differ. Keep one."))
        # Where columns agree, the probability itself is the least rounded.
        row.values[key] = earlier if earlier and column.name != key else value
    except RareValueError as error:
        rare.append((row, column.name, error))
        return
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


def _alpha(decimation_height_cm: float) -> float:
    if not decimation_height_cm:
        raise ValueError(_("A decimation height is above 0."))
    return math.log(10) / decimation_height_cm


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


def _settle(rare: Rare, table: Table, findings: Findings) -> None:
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
    if fixed and TOTAL.fullmatch(name):
        ring = (None, row.values.get("ring"))
        earlier = row.table.rows[-solver.MAX_SEGMENTS : -1]
        above = (each.values for each in earlier if each.values.get("ring") in ring)
        costs = [cost for values in above if (cost := values.get("fixed_cost"))]
        if len(costs) > 1 and math.isclose(sum(costs), fixed):
            remark = _("%(name)s is read as a segment. If this row is a total, remove it.")
            findings.note(row.fault(remark % {"name": quoted(name)}, "segment"))
