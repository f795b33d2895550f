"""Rings for scripts and notebooks, read as `solve` reads them, from files or from DataFrames."""

import os
import warnings
from argparse import ArgumentTypeError
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias, TypeVar

import numpy as np
from django.core.management.base import CommandError

import solver
from dikesite.borrowed_settings import borrowed_settings
from planning.files.column_choices import ColumnChoice
from planning.files.columns.choosing import written_choices
from planning.files.contents import FileError, ReadSettings
from planning.files.tool_settings import TOOL_AMOUNTS, TOOL_SETTINGS, ToolSettings
from planning.management import reading_flags
from planning.management.terminal import printable

if TYPE_CHECKING:
    import pandas as pd

__all__ = ["FileError", "ReadingWarning", "read_rings"]

Source: TypeAlias = "str | os.PathLike[str] | pd.DataFrame | Mapping[Any, pd.DataFrame]"
Setting = TypeVar("Setting")

FRAME = "DataFrame"
ROWS_OF_FRAMES = "In a DataFrame the headings count as row 1, so row 2 is frame.iloc[0]."


class ReadingWarning(UserWarning):
    """What `solve` prints as a note: a default that was used, a column left out, a doubt."""


def read_rings(
    source: "Source | Iterable[Source]",
    *,
    start_year: int | str | None = None,
    discount_rate: float | str | None = None,
    max_height: float | str | None = None,
    ring: str | Iterable[str] | None = None,
    columns: Mapping[str, str | None] | None = None,
    **tool_settings: float | str,
) -> list[solver.Document]:
    """A document for each ring, ready for `solver.solve`. It needs no database and no set-up.

    `source` is the path of a table, a document or a database (VRTOOL's or OptimaliseRing's), a
    DataFrame with the columns of a table, a dict of such frames (read as the sheets of a
    workbook), or a list of any of these.

    The settings are the flags of `solve`: `discount_rate` is 0.04 or "4%", `max_height` is in cm,
    and `ring` names the ring or rings to keep. `climate`, `economy` and the other settings of
    OptimaliseRing go with its database. `columns` says what headings mean, or passes them over:
    `{"Aanleg": "fixed_cost [k€]", "Oud": None}`.

    Raises `FileError`, a ValueError whose `faults` name each place and cause, or a plain
    ValueError for a wrong setting. Each note is a `ReadingWarning`.
    """
    sources = _sources(source)
    with borrowed_settings():
        settings = ReadSettings(
            start_year=_setting("start_year", start_year, reading_flags.year),
            discount_rate=_setting("discount_rate", discount_rate, reading_flags.rate),
            max_height_cm=_setting("max_height", max_height, reading_flags.height),
            tool=_tool_settings(tool_settings),
            columns=_columns(columns),
        )
        try:
            reading = reading_flags.read_paths(sources, settings)
        except FileError as error:
            frames = {each[0] for each in sources if isinstance(each, tuple)}
            if any(fault.row and fault.file in frames for fault in error.faults):
                error.add_note(ROWS_OF_FRAMES)
            raise error.with_traceback(None) from None
    for note in reading.notes:
        warnings.warn(printable(note), ReadingWarning, stacklevel=2)
    try:
        return [each.document for each in reading_flags.chosen_rings(reading, _codes(ring))]
    except CommandError as error:
        raise ValueError(str(error)) from None


def _sources(source: object) -> list[reading_flags.PathOrFrames]:
    # A DataFrame is iterable too, and asking pandas would import it for a mere path.
    single = isinstance(source, str | bytes | Mapping) or hasattr(source, "iloc")
    listed = isinstance(source, Iterable) and not single and not hasattr(source, "read")
    given = list(source) if listed and isinstance(source, Iterable) else [source]
    if not given:
        raise ValueError("There is nothing to read: the list of sources is empty.")
    return [
        Path(each).expanduser()
        if isinstance(each, str | os.PathLike)
        else (f"{FRAME} {place}" if len(given) > 1 else FRAME, _frames(each))
        for place, each in enumerate(given, start=1)
    ]


def _frames(source: object) -> "dict[str, pd.DataFrame]":
    import pandas as pd

    if isinstance(source, pd.DataFrame):
        return {"": source}
    if not isinstance(source, Mapping):
        raise TypeError(
            f"Cannot read rings from {type(source).__name__}. Give a path, a DataFrame, a dict of "
            "DataFrames, or a list of those."
        )
    for title, frame in source.items():
        if not isinstance(frame, pd.DataFrame):
            raise TypeError(
                f"{title!r} holds {type(frame).__name__}, not a DataFrame. For a dict of columns, "
                "give pandas.DataFrame(columns)."
            )
    frames = {str(title): frame for title, frame in source.items()}
    if len(frames) < len(source):
        raise ValueError("Two keys of the dict are the same as text. Rename one.")
    return frames


def _setting(name: str, value: object, read: Callable[[str], Setting]) -> Setting | None:
    try:
        return None if value is None else read(_as_typed(value))
    except ArgumentTypeError as error:
        raise ValueError(f"{name}: {error}") from None


def _columns(given: object) -> tuple[ColumnChoice, ...]:
    if not isinstance(given, Mapping | None):
        raise TypeError("columns: give a dict, such as {'Aanleg': 'fixed_cost [k€]'}.")
    try:
        return written_choices({str(heading): meant for heading, meant in (given or {}).items()})
    except ValueError as error:
        raise ValueError(f"columns: {error}") from None


def _as_typed(value: object) -> str:
    """As on the command line. pandas gives a year as 2030.0 once its column has a gap."""
    if isinstance(value, float | np.floating):
        return np.format_float_positional(value, trim="-")
    return str(value)


def _tool_settings(given: Mapping[str, object]) -> ToolSettings:
    names = [option.name for option in TOOL_SETTINGS]
    amounts = {amount.name: amount for amount in TOOL_AMOUNTS}
    numbers: dict[str, Any] = {}
    for name, value in given.items():
        if name not in names:
            known = ", ".join(
                ["start_year", "discount_rate", "max_height", "ring", "columns", *names]
            )
            raise TypeError(f"read_rings() has no setting {name!r}. It takes: {known}.")
        if value is None:
            continue
        if name in amounts:
            numbers[name] = _setting(name, value, partial(reading_flags.amount, amounts[name]))
            continue
        if not (text := _as_typed(value)).isdecimal():
            raise ValueError(f"{name}: {text!r} is not the number of a choice, such as 1.")
        numbers[name] = int(text)
    return ToolSettings(**numbers)


def _codes(ring: object) -> list[str]:
    if ring is None:
        return []
    several = ring if isinstance(ring, Iterable) and not isinstance(ring, str) else [ring]
    return [_as_typed(code) for code in several]
