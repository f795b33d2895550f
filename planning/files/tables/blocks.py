"""Cuts a sheet into its tables, each with one row of headings, and the text around them."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby, pairwise
from typing import TypeAlias

from planning.files.cells.values import Cell, Stored, shown
from planning.files.columns.definitions import MECHANISMS, SEGMENTS, Layout
from planning.files.columns.headings import (
    NUMERIC,
    SEARCHED_ROWS,
    find_header,
    fits,
    read_heading,
    recognise,
)
from planning.files.columns.reliability import yearly_column
from planning.files.columns.units import Unit, read_unit

Line: TypeAlias = tuple[int, list[Cell]]
"""A row's number, and its cells."""

_NUMBER = re.compile(r"[€£$\s+−-]*[.,]?\d")
_UNIT_WITH_DIGIT = re.compile(r"1 ?/ ?[^\W\d]|(1[.,]?000|10\^\d) ?(€|eur)", re.IGNORECASE)
# Further headers are sought among this many cells. One that is missed is refused as data.
_SEARCHED_CELLS = 10_000
_HEADER_ROWS = 3


@dataclass
class Block:
    layout: Layout
    header_row: int
    texts: list[str]
    """Each column's heading, with the unit that stands above or below it."""
    body: list[Line]
    margin: list[Line] = field(default_factory=list)
    """The rows around the table that are its own."""
    groups: list[tuple[int, str, range]] = field(default_factory=list)
    """Labels above the headings: the row, the text and the columns under it."""
    turned: Sequence[int] = ()
    """Of a transposed table, the row of each heading. Its rows are then the sheet's columns."""
    first_column: int = 0


def is_number(cell: Cell) -> bool:
    if isinstance(cell, str):
        return bool(_NUMBER.match(cell)) and not _UNIT_WITH_DIGIT.match(cell)
    return isinstance(cell, Stored)


def cell_at(cells: Sequence[Cell], index: int) -> Cell:
    return cells[index] if 0 <= index < len(cells) else ""


def find_blocks(rows: list[Line]) -> list[Block]:
    """From top to bottom, and from left to right."""
    bands = _bands(rows)
    blocks: list[Block] = []
    start = 0
    for index, (band, position) in enumerate(bands):
        end = len(rows)
        if index + 1 < len(bands):
            end = _end_of_body(rows, band.stop, bands[index + 1][0].start)
        block = _headed(rows[band.start : band.stop], position - band.start)
        header = [cells for _number, cells in rows[band.start : band.stop]]
        block.body = [line for line in rows[band.stop : end] if line[1] not in header]
        block.margin += rows[start : band.start]
        blocks += _side_by_side(block)
        start = end
    return blocks


def _bands(rows: list[Line]) -> list[tuple[range, int]]:
    """The positions of each header's rows, and of the one that names most columns."""
    count, best, _layout = find_header(cells for _number, cells in rows[:SEARCHED_ROWS])
    if not count:
        return []
    bands: list[tuple[range, int]] = []
    room, taken = _SEARCHED_CELLS, 0
    for position, (_number, cells) in enumerate(rows):
        if position < taken:
            continue
        if position != best:
            if room < 0 or sum(map(bool, cells)) < 2:
                continue
            if not (_is_text(cells) or has_years_as_headings(cells)):
                continue
            again = bool(bands) and cells == rows[bands[-1][1]][1]
            if again and not _follows_title(rows, position):
                continue
            room -= len(cells)
            # A row that leads into the best header is part of that.
            leads = position < best and all(_is_text(line[1]) for line in rows[position:best])
            count, layout = recognise(cells)
            if not count or (leads and layout is not MECHANISMS):
                continue
        # The rows of a table of mechanisms are all text, and yet no headings of the next table.
        after_text = bool(bands) and recognise(rows[bands[-1][1]][1])[1] is MECHANISMS
        band = _band(rows, position, position if after_text else taken)
        bands.append((band, position))
        taken = band.stop
    return bands


def _is_text(cells: list[Cell]) -> bool:
    return not any(map(is_number, cells))


def has_years_as_headings(cells: list[Cell]) -> bool:
    """Headings are text, but for the years over a table's reliability indices."""
    years = (yearly_column(shown(cell)) for cell in cells if is_number(cell))
    return not _is_text(cells) and all(years) and recognise(cells)[1].yearly


def _follows_title(rows: list[Line], position: int) -> bool:
    return sum(map(bool, rows[position - 1][1])) <= 2


def _band(rows: list[Line], position: int, earliest: int) -> range:
    header = rows[position][1]
    layout = recognise(header)[1]
    start, stop = position, position + 1
    while start > max(earliest, position - _HEADER_ROWS) and _stands_over(
        rows[start - 1][1], header, layout
    ):
        start -= 1
    while stop < min(len(rows), position + _HEADER_ROWS):
        cells = rows[stop][1]
        if not (_holds_units(cells, header) or _holds_headings(cells, header, layout)):
            break
        stop += 1
    return range(start, stop)


def _stands_over(cells: list[Cell], header: list[Cell], layout: Layout) -> bool:
    """Unlike a title or a setting, which is about the whole table."""
    filled = [at for at, cell in enumerate(cells) if cell and shown(cell) != "1"]
    if not filled or not _is_text([cells[at] for at in filled]):
        return False
    for at in filled:
        # As in a list of settings: a unit over the names is that of something else.
        if read_unit(_bare(shown(cells[at]))) not in (None, Unit()):
            below = read_heading(shown(cell_at(header, at)), layout)
            if below and below.column.holds not in NUMERIC:
                return False
    first = next(at for at, cell in enumerate(header) if cell)
    if len(filled) > 1 or filled[0] > first:
        return True
    text = shown(cells[filled[0]])
    if not (below := read_heading(shown(header[filled[0]]), layout)):
        heading = read_heading(text, layout)
        return filled[0] < first and heading is not None and heading.column.holds == "name"
    unit = read_unit(_bare(text))
    return unit is not None and below.column.holds in NUMERIC and fits(unit, below.column)


def _holds_units(cells: list[Cell], header: list[Cell]) -> bool:
    own = [cell for at, cell in enumerate(cells) if cell and cell != cell_at(header, at)]
    units = [_bare(shown(cell)) for cell in own if shown(cell) != "1"]
    units = [unit for unit in units if unit.casefold().strip("#: ") not in ("unit", "eenheid")]
    known = sum(read_unit(unit) is not None for unit in units)
    return known > len(units) / 2 and not any(re.fullmatch(r"[\d.,]*", unit) for unit in units)


def _holds_headings(cells: list[Cell], header: list[Cell], layout: Layout) -> bool:
    if not _is_text(cells) or cells == header:
        return False
    pairs = [(shown(cell_at(header, at)), shown(cell)) for at, cell in enumerate(cells) if cell]
    named = sum(
        bool(read_heading(lower, layout) or (upper and read_heading(f"{upper} {lower}", layout)))
        for upper, lower in pairs
    )
    return named >= len(pairs) / 2


def _bare(unit: str) -> str:
    return unit.strip("[]()")


def _headed(lines: list[Line], main: int) -> Block:
    """Makes one row of headings of these."""
    width = max(len(cells) for _number, cells in lines)
    levels = [[shown(cell_at(cells, at)) for at in range(width)] for _number, cells in lines]
    if len(levels) == 1:
        return Block(recognise(levels[0])[1], lines[0][0], levels[0], [])
    layout = recognise([text for level in levels for text in level])[1]
    block = Block(layout, lines[main][0], [], [])
    for at, stack in enumerate(zip(*levels, strict=True)):
        text, used = _name(stack, main, layout)
        known = read_heading(text, layout)
        for level, part in enumerate(stack):
            if not part or level in used or part == text:
                continue
            other = read_heading(part, layout)
            if other and known and other.column is known.column:
                text = part if other.unit.power and not known.unit.power else text
            elif level > min(used) or read_unit(_bare(part)) or part[0] in "[(":
                text += f" [{_bare(part)}]"
            else:
                later = (each for each in range(at + 1, width) if levels[level][each])
                block.groups.append((lines[level][0], part, range(at, next(later, width))))
        block.texts.append(text)
    block.layout = recognise(block.texts)[1]
    return block


def _name(stack: Sequence[str], main: int, layout: Layout) -> tuple[str, set[int]]:
    """A column's heading among the cells above each other, and the levels that it takes."""
    filled = [level for level, text in enumerate(stack) if text]
    words = [level for level in filled if not read_unit(_bare(stack[level]))]
    for upper, lower in pairwise(words):
        joined = f"{stack[upper]} {stack[lower]}"
        if "(" not in joined and "[" not in stack[upper] and read_heading(joined, layout):
            return joined, {upper, lower}
    for level in (*reversed([each for each in filled if each >= main]), *reversed(filled)):
        if read_heading(stack[level], layout):
            # Text over a heading that is unknown is only a label, as Schade over Slachtoffers.
            if level < main and main in words:
                break
            return stack[level], {level}
    level = main if stack[main] or not words else words[-1]
    return stack[level], {level}


def _end_of_body(rows: list[Line], start: int, stop: int) -> int:
    """Short rows before the next header are its title, unless they touch the table above alone."""
    end = stop
    while end > start and sum(map(bool, rows[end - 1][1])) <= 2:
        end -= 1
    gaps = (at for at in range(end, stop + 1) if rows[at][0] > rows[at - 1][0] + 1)
    texts = (at for at in range(end, stop) if sum(map(bool, rows[at][1])) == 1)
    return next(gaps, next(texts, stop))


def _side_by_side(block: Block) -> Iterator[Block]:
    """An empty column parts two tables, unless it only spaces the columns of one."""
    runs = [
        list(run)
        for filled, run in groupby(range(len(block.texts)), lambda at: bool(block.texts[at]))
        if filled
    ]
    cuts = [0]
    for run in runs[1:]:
        left, right = block.texts[cuts[-1] : run[0]], block.texts[run[0] : run[-1] + 1]
        if _are_two(left, right):
            cuts.append(run[0])
    if len(cuts) == 1:
        yield block
        return
    for start, stop in zip(cuts, [*cuts[1:], None], strict=True):
        texts = block.texts[start:stop]
        body = [(number, cells[start:stop]) for number, cells in block.body]
        yield replace(
            block,
            layout=recognise(texts)[1],
            texts=texts,
            body=[line for line in body if any(line[1])],
            margin=list(block.margin),
            groups=[
                (row, text, range(span.start - start, span.stop - start))
                for row, text, span in block.groups
                if 0 <= span.start - start < len(texts)
            ],
            first_column=start,
        )


def _are_two(left: list[str], right: list[str]) -> bool:
    names, layouts = [], []
    for texts in (left, right):
        count, layout = recognise(texts)
        if not count:
            return False
        headings = (read_heading(text, layout) for text in texts)
        names.append({heading.column.name for heading in headings if heading})
        layouts.append(layout)
    further = any(
        layout is not SEGMENTS and layout.required and own >= set(layout.required)
        for layout, own in zip(layouts, names, strict=True)
    )
    return further or bool(names[0] & names[1] & {"ring", "segment"})
