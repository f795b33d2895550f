"""The cells of pandas DataFrames, so that they pass the same checks as those of a file."""

import datetime
import re
from collections.abc import Hashable, Iterator, Mapping
from decimal import Decimal
from numbers import Integral, Real

import numpy as np
import pandas as pd
from django.utils.translation import gettext as _
from pandas.api.extensions import ExtensionArray

from planning.files import limits
from planning.files.cells.text_files import cleaned, too_many_cells, too_many_rows, unwrapped
from planning.files.cells.values import Cell, RawSheet, Stored, Unreadable, date_cause, shown
from planning.files.columns.headings import SEARCHED_ROWS, find_header, read_heading
from planning.files.columns.units import read_unit
from planning.files.contents import FileFault
from planning.files.fault_log import Findings, quoted

_TIMES = (
    datetime.date,
    datetime.time,
    datetime.timedelta,
    np.datetime64,
    np.timedelta64,
    pd.Period,
)
# How a number was written is lost in a frame.
_NO_FORMAT = ""


def read_frames(
    name: str, frames: Mapping[str, pd.DataFrame], findings: Findings
) -> list[RawSheet]:
    """By title, as the sheets of a workbook. A frame without a title is read as a text file is."""
    if sum(frame.size for frame in frames.values()) > limits.MAX_CELLS:
        raise too_many_cells(name)
    sheets = [RawSheet(name, title, _rows(name, frame)) for title, frame in frames.items()]
    for sheet in sheets:
        _note_numbered_names(sheet, findings)
    return sheets


def _rows(name: str, frame: pd.DataFrame) -> list[tuple[int, list[Cell]]]:
    """Numbered as in a spreadsheet, where the headings are row 1."""
    if len(frame) > limits.MAX_ROWS:
        raise too_many_rows(name)
    if len(frame.columns) > limits.MAX_COLUMNS:
        raise too_many_cells(name)
    columns = [
        [heading, *_cells(frame.iloc[:, position].array)]
        for position, heading in enumerate(_headings(frame.columns))
    ]
    columns = [
        *(column for column in _named_levels(frame.index) if column not in columns),
        *columns,
    ]
    rows = enumerate(map(list, zip(*columns, strict=True)), start=1)
    return [(number, cells) for number, cells in rows if any(cells)]


def _named_levels(index: "pd.Index[str]") -> Iterator[list[Cell]]:
    """An index with a name was a column once. One without only counts the rows."""
    for level, name in enumerate(index.names):
        if heading := _label(name[0] if isinstance(name, tuple) else name):
            yield [heading, *_cells(index.get_level_values(level).array)]


def _headings(labels: "pd.Index[str]") -> list[str]:
    """Of several levels, the one that names the columns counts, with the units from the others."""
    levels = [list(map(_label, labels.get_level_values(at))) for at in range(labels.nlevels)]
    naming = find_header(levels)[1]
    names = levels[naming]
    headings = []
    for position, name in enumerate(names):
        # pandas reads a second alpha as alpha.1, which would pass for an unknown column.
        repeat = re.fullmatch(r"(.+)\.\d+", name)
        heading = repeat[1] if repeat and repeat[1] in names[:position] else name
        for at, level in enumerate(levels):
            unit = level[position].strip("[]()")
            if unit and (at > naming or (at < naming and read_unit(unit))):
                heading += f" [{unit}]"
        headings.append(heading or f"Unnamed: {position}")
    return headings


def _label(label: Hashable) -> str:
    text = shown(_cell(label))
    return "" if re.fullmatch(r"Unnamed: \d+_level_\d+", text) else text


def _cells(values: ExtensionArray) -> Iterator[Cell]:
    # Iterating a Series or a Categorical widens a float32, and makes 0.03500000014 of 0.035.
    return map(_cell, np.asarray(values) if isinstance(values, pd.Categorical) else values)


def _cell(value: object) -> Cell:
    if isinstance(value, str):
        return unwrapped(cleaned(value).strip())
    if isinstance(value, list | tuple | range | np.ndarray) and np.iterable(value):
        return _several([_cell(item) for item in value])
    if pd.api.types.is_scalar(value) and pd.isna(value):
        return ""
    if isinstance(value, bool | np.bool_):
        return str(value)
    if isinstance(value, _TIMES):
        return Unreadable(date_cause(str(value).removesuffix(" 00:00:00")))
    if isinstance(value, Integral):
        return Stored(int(value), _NO_FORMAT)
    if isinstance(value, Real | Decimal):
        return Stored(float(str(value) if isinstance(value, np.floating) else value), _NO_FORMAT)
    cause = _("%(value)s is neither text nor a number.")
    return Unreadable(cause % {"value": quoted(value)})


def _several(cells: list[Cell]) -> Cell:
    """A list, as of heights. Its brackets keep it from passing for a single number."""
    for cell in cells:
        if isinstance(cell, Unreadable):
            return cell
    return f"[{'; '.join(map(shown, cells))}]" if any(cells) else ""


def _note_numbered_names(sheet: RawSheet, findings: Findings) -> None:
    count, position, layout = find_header(cells for _number, cells in sheet.rows[:SEARCHED_ROWS])
    if not count:
        return
    (header_row, header), *body = sheet.rows[position:]
    for at, text in enumerate(header):
        heading = read_heading(shown(text), layout)
        if not heading or heading.column.holds != "name":
            continue
        cells = (row[at] for _number, row in body)
        if not (numbers := [cell.value for cell in cells if isinstance(cell, Stored)]):
            continue
        fractions = [number for number in numbers if number % 1]
        loss = (
            _("pandas holds these names as numbers, so a name such as 28.10 has become 28.1.")
            if fractions
            else _("pandas holds these names as numbers, so a name such as 007 has become 7.")
        )
        remark = loss + " " + _("Check them, or read the table with dtype=str.")
        findings.note(FileFault(sheet.file, remark, sheet.title, header_row, heading.text))
        # Two names that became one are refused as a repeat, and a refusal carries no notes.
        if heading.column.name == "segment" and len(set(fractions)) < len(fractions):
            findings.suspicions[sheet.file] = f"{heading.text}: {remark}"
