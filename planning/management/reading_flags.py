"""The flags with which commands read files, so that they and `dikesite.read_rings` read alike."""

import re
from argparse import ArgumentParser, ArgumentTypeError
from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any, TypeAlias

from django.core.exceptions import ValidationError
from django.core.management.base import CommandError

from planning.files.column_choices import ColumnChoice
from planning.files.columns.choosing import written_choice
from planning.files.contents import FileError, FileFault, Reading, ReadSettings, RingData
from planning.files.limits import (
    FIRST_YEAR,
    HIGHEST_TOP_CM,
    LAST_YEAR,
    LOWEST_TOP_CM,
    MAX_DATABASE_BYTES,
    MAX_FILE_BYTES,
)
from planning.files.optimalisering.access import is_database
from planning.files.reading import Frames, read_rings
from planning.files.sqlite_files import is_sqlite
from planning.files.tool_settings import (
    TOOL_AMOUNTS,
    TOOL_OPTIONS,
    TOOL_SETTINGS,
    ToolAmount,
    ToolSettings,
)
from planning.management.terminal import printable
from planning.parameters.numbers import read_rate

BAD_INPUT = 2

PathOrFrames: TypeAlias = Path | tuple[str, Frames]
"""Frames come with the name that messages call them by."""


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("reading files").add_argument
    add("--start-year", type=year, metavar="YEAR", help="the first year of the plan")
    add("--discount-rate", type=rate, metavar="RATE", help="a year, as 0.04 or 4%%")
    add(
        "--max-height",
        type=height,
        metavar="CM",
        help="the top of the grid (default: 380, or as much higher as the ring needs)",
    )
    add(
        "--ring",
        action="append",
        default=[],
        metavar="CODE",
        help="only this ring, such as 16/1; may be repeated",
    )
    add(
        "--column",
        action="append",
        type=column,
        default=[],
        metavar="HEADING=COLUMN",
        help="what a heading means, as 'Aanleg=fixed_cost [k€]', or 'Oud=-' to pass it over; "
        "may be repeated",
    )
    add = parser.add_argument_group("settings of OptimaliseRing, for its .mdb").add_argument
    for option in TOOL_OPTIONS:
        choices = "; ".join(f"{number}: {label}" for number, label in option.choices.items())
        add(
            option.flag,
            type=int,
            default=option.default,
            metavar="N",
            help=f"{option.label} (default: {option.default}). {choices}",
        )
    for each in TOOL_AMOUNTS:
        default = "" if each.default is None else f" (default: {each.default:g})"
        add(
            each.flag,
            type=partial(amount, each),
            default=each.default,
            metavar="X",
            help=f"{each.label}{default}. {each.hint}",
        )


def settings_from(flags: Mapping[str, Any]) -> ReadSettings:
    return ReadSettings(
        start_year=flags["start_year"],
        discount_rate=flags["discount_rate"],
        max_height_cm=flags["max_height"],
        tool=ToolSettings(**{one.name: flags[one.name] for one in TOOL_SETTINGS}),
        columns=tuple(
            one if isinstance(one, ColumnChoice) else column(one) for one in flags["column"]
        ),
    )


def read_paths(paths: Sequence[PathOrFrames], settings: ReadSettings) -> Reading:
    """Raises FileError with the faults of all the files."""
    files: list[tuple[str, bytes | Frames]] = []
    faults = []
    for path in paths:
        if isinstance(path, tuple):
            files.append(path)
            continue
        try:
            with path.open("rb") as file:
                # One byte more than the limit is enough for the readers to refuse the file.
                most = MAX_DATABASE_BYTES if is_sqlite(file.peek()) else MAX_FILE_BYTES
                files.append((str(path), file.read(most + 1)))
        except OSError as error:
            faults.append(FileFault(str(path), f"Cannot read the file: {error.strerror}."))
    contents = (content for _name, content in files if isinstance(content, bytes))
    if files and not any(map(is_database, contents)):
        faults += (
            FileFault("", f"{option.flag} is for OptimaliseRing's database, and none was given.")
            for option in TOOL_SETTINGS
            if getattr(settings.tool, option.name) != option.default
        )
    try:
        reading = read_rings(files, settings) if files else Reading(())
    except FileError as error:
        raise FileError([*faults, *error.faults]) from error
    if faults:
        raise FileError(faults)
    return reading


def chosen_rings(reading: Reading, codes: Sequence[str]) -> tuple[RingData, ...]:
    """The rings that `--ring` names, in that order, or all of them."""
    known = dict.fromkeys(ring.code for ring in reading.rings)
    if unknown := [code for code in codes if code not in known]:
        message = f"There is no ring {', '.join(unknown)}. The files hold: {', '.join(known)}."
        raise CommandError(printable(message), returncode=BAD_INPUT)
    chosen = (ring for code in dict.fromkeys(codes) for ring in reading.rings if ring.code == code)
    return tuple(chosen) or reading.rings


def column(text: str) -> ColumnChoice:
    heading, sign, meaning = text.rpartition("=")
    if not sign or not meaning.strip():
        raise ArgumentTypeError(f"{text!r} is not HEADING=COLUMN, such as 'Aanleg=fixed_cost'.")
    try:
        return written_choice(heading, meaning.strip())
    except ValueError as error:
        raise ArgumentTypeError(printable(str(error))) from None


def year(text: str) -> int:
    if not re.fullmatch(r"[0-9]{4}", text) or not FIRST_YEAR <= int(text) <= LAST_YEAR:
        raise ArgumentTypeError(f"{text!r} is not a year, such as 2030.")
    return int(text)


def rate(text: str) -> float:
    try:
        fraction = read_rate(text)
    except ValidationError:
        raise ArgumentTypeError(f"{text!r} is not a rate. Write 0.04 or 4%.") from None
    if 1 <= fraction < 100 and "%" not in text:
        raise ArgumentTypeError(
            f"{text} is {fraction:.0%} a year. Write {fraction / 100:g} or {text}%."
        )
    if not 0 < fraction < 1:
        raise ArgumentTypeError(f"{text} is not above 0 and below 100%.")
    return fraction


def amount(setting: ToolAmount, text: str) -> float:
    try:
        value = setting.notation.read(text)
        setting.check(value)
    except ValidationError as error:
        raise ArgumentTypeError(printable(" ".join(error.messages))) from None
    return value


def height(text: str) -> float:
    if not re.fullmatch(r"[0-9]+(\.[0-9]+)?", text) or not (
        LOWEST_TOP_CM <= float(text) <= HIGHEST_TOP_CM
    ):
        raise ArgumentTypeError(
            f"{text!r} is not a height in cm from {LOWEST_TOP_CM} to {HIGHEST_TOP_CM}, such as 380."
        )
    return float(text)
