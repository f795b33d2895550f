"""Tables that do not lie as rows of cells: whole lines in one column, and transposed ones."""

import csv
import re
from dataclasses import replace
from itertools import groupby

from django.utils.translation import gettext as _

from planning.files import limits
from planning.files.cells.text_files import too_many_cells, unwrapped
from planning.files.cells.values import Cell, RawSheet, shown
from planning.files.columns.definitions import RINGS
from planning.files.columns.headings import SEARCHED_ROWS, find_header, read_heading, recognise
from planning.files.contents import FileError, FileFault
from planning.files.tables.blocks import (
    Block,
    Line,
    cell_at,
    find_blocks,
    has_years_as_headings,
    is_number,
)

# No tabs: those of empty cells at the start of a line are lost, and the rest would shift.
_SEPARATORS = ";,|"
_CORNER = re.compile(r"|parameters?|variab(le|ele)|grootheid|kenmerk|item|veld|field", re.I)


def split_lines(sheet: RawSheet) -> RawSheet:
    """Excel leaves a CSV file in column A when it expects another separator."""
    sample = sheet.rows[:SEARCHED_ROWS]
    if all(sum(map(bool, cells)) > 1 for _number, cells in sample):
        return sheet
    counts = {
        each: _known([(number, _split(cells, each)) for number, cells in sample])
        for each in _SEPARATORS
    }
    separator = max(counts, key=counts.__getitem__)
    if counts[separator] <= _known(sample):
        return sheet
    rows, room = [], limits.MAX_CELLS
    for number, cells in sheet.rows:
        first, *others = (shown(cell) for cell in cells if cell)
        if others and first.count(separator) > 1:
            cause = _(
                "This line is partly in one cell and partly in the next, so digits may be lost. "
                "Give the original CSV file, without saving it in Excel."
            )
            raise FileError([FileFault(sheet.file, cause, sheet.title, number)])
        parts = _split(cells, separator)
        if (room := room - len(parts)) < 0 or len(parts) > limits.MAX_COLUMNS:
            raise too_many_cells(sheet.file)
        if any(parts):
            rows.append((number, parts))
    return replace(sheet, rows=rows)


def _split(cells: list[Cell], separator: str) -> list[Cell]:
    line, *others = (cell for cell in cells if cell)
    if others or not isinstance(line, str):
        return cells
    try:
        parts = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    except csv.Error:
        return cells
    return [unwrapped(part.strip()) for part in parts[: limits.MAX_COLUMNS + 1]]


def _known(rows: list[Line]) -> int:
    return max(find_header(cells for _number, cells in rows)[0], _labels(rows)[0])


def _labels(rows: list[Line]) -> tuple[int, int]:
    """How many headings stand below each other with numbers beside them, and in which column."""
    best = (0, 0)
    for at in range(3):
        labels = [cell_at(cells, at) for _number, cells in rows]
        valued = [
            label
            for label, (_number, cells) in zip(labels, rows, strict=True)
            if any(map(is_number, cells[at + 1 :]))
        ]
        count = recognise(labels)[0]
        if count > best[0] and recognise(valued)[0] >= count / 2:
            best = (count, at)
    return best


def _without_lone_pairs(lines: list[Line]) -> list[Line]:
    """A label and a value that empty rows part from the table are a setting."""
    runs = groupby(enumerate(lines), lambda pair: pair[1][0] - pair[0])
    parts = [[line for _position, line in run] for _offset, run in runs]
    wide = [part for part in parts if any(sum(map(bool, cells)) > 2 for _number, cells in part)]
    return [line for part in wide or parts for line in part]


def transposed(sheet: RawSheet) -> Block | None:
    """The table whose headings stand in a column, with a segment in each further column."""
    sample = sheet.rows[:SEARCHED_ROWS]
    count, at = _labels(sample)
    across = find_header(cells for _number, cells in sample if not any(map(is_number, cells)))[0]
    # Segments named B and C make a row look like a header, but never like a whole one.
    if count <= across or across > 4 or len(sheet.rows) > limits.MAX_COLUMNS:
        return None
    if any(has_years_as_headings(cells) for _number, cells in sample):
        return None
    layout = recognise([cell_at(cells, at) for _number, cells in sample])[1]
    lines = [(number, cells[at:]) for number, cells in sheet.rows]
    known = [bool(cells and read_heading(shown(cells[0]), layout)) for _number, cells in lines]
    first = known.index(True)
    corner = first > 0 and any(lines[first - 1][1][1:])
    corner = corner and bool(_CORNER.fullmatch(shown(lines[first - 1][1][0])))
    inside = [
        (number, cells)
        for position, (number, cells) in enumerate(lines)
        if any(cells[1:]) and (position >= first - corner or sum(map(bool, cells)) > 2)
    ]
    inside = _without_lone_pairs(inside)
    headings = [read_heading(shown(cells[0]), layout) for _number, cells in inside]
    names = {heading.column.name for heading in headings if heading}
    if corner and "segment" in layout.required and "segment" not in names:
        top = lines[first - 1][0]
        inside = [(row, ["segment", *cells[1:]] if row == top else cells) for row, cells in inside]
        names.add("segment")
    width = max((len(cells) for _number, cells in inside), default=0)
    columns = [
        (at + index + 1, [cell_at(cells, index) for _number, cells in inside])
        for index in range(width)
    ]
    columns = [column for column in columns if any(column[1])]
    # A list of settings has one column of values, and is read as settings.
    several = sum(any(map(is_number, cells)) for _number, cells in columns[1:]) > 1
    if not names >= set(layout.required) or (layout is RINGS and not (several and "ring" in names)):
        return None
    if len(blocks := find_blocks(columns)) != 1:
        return None
    numbers = [number for number, _cells in inside]
    margin = [line for line in sheet.rows if line[0] not in numbers]
    # What stands before the headings, such as the names of groups.
    margin += [(number, cells[:at]) for number, cells in sheet.rows if number in numbers and at]
    return replace(blocks[0], margin=margin, turned=numbers)
