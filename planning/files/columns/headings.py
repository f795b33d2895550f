"""Which table a row of headings starts, and which column and unit each heading names."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cache

from planning.files.column_choices import BRACKETS, ColumnChoice, choice_for, foreseen_column
from planning.files.columns.definitions import LAYOUTS, SEGMENTS, Layout
from planning.files.columns.reliability import LENGTH, LENGTH_UNITS, length_power, yearly_column
from planning.files.columns.units import Unit, read_unit
from planning.parameters.columns import Column

SEARCHED_ROWS = 60
CHECKED = "checked"
NUMERIC = ("whole", "number", "money", "fraction", "probability")
LONGEST_HEADING = 120
_PRICE_LEVEL = re.compile(r"[,; ]*(prijspeil|price level)? ?\b20\d\d\b", re.IGNORECASE)
_UNIT_SIGN = re.compile("[%‰€£$]")
_UNIT_IN_NAME = re.compile(r"[_ ](cm_per_year|per[_ ]cm2?|cm)$")


@dataclass(frozen=True)
class Heading:
    text: str
    column: Column
    unit: Unit
    checked: bool = False
    """Its author vouches for values that look implausible."""
    unknown_unit: str = ""


def fits(unit: Unit, column: Column) -> bool:
    return (
        unit.length in (0, column.length)
        and (unit.money is None or column.holds == "money")
        and not (unit.percent and (column.holds in ("money", "whole") or column.length > 0))
    )


def read_heading(text: str, layout: Layout) -> Heading | None:
    """None for a heading that names no column of this kind of table, or is to be passed over.

    The answer depends on the user's choices, so it must not be cached.
    """
    if len(text) > LONGEST_HEADING:
        return None
    named = _named_in_full(text, layout) or _named(BRACKETS.sub(" ", text), layout)
    if choice := choice_for(text, layout.title):
        if choice.column is None:
            return None
        if column := next((one for one in layout.columns if one.name == choice.column), None):
            unit = named[1] if named and named[0] == column else _closing_unit(text, column)
            return _as_chosen(_with_remarks(text, column, unit, layout), choice)
    return _with_remarks(text, *named, layout) if named else None


def _named_in_full(text: str, layout: Layout) -> tuple[Column, Unit] | None:
    if layout.yearly:
        column = yearly_column(BRACKETS.sub(" ", text))
        column = column or yearly_column(re.sub(r"[][()]", "", text))
        return (column, Unit()) if column else None
    power = length_power(text.removesuffix(f" ({CHECKED})")) if layout is SEGMENTS else None
    return None if power is None else (LENGTH, Unit(length_power=power))


def _closing_unit(text: str, column: Column) -> Unit:
    """The unit that ends a heading whose name is not known, as in Aanleg in k€."""
    words = re.findall(r"[^\s_,]+", re.sub("([%/])", r" \1", BRACKETS.sub(" ", text)))
    units = (read_unit(" ".join(words[cut:])) for cut in range(1, len(words)))
    return next(filter(None, units), Unit()) if column.holds in NUMERIC else Unit()


def _as_chosen(heading: Heading, choice: ColumnChoice) -> Heading:
    """A chosen unit replaces that of the heading it was chosen for, and of no other."""
    own = heading.unit if fits(heading.unit, heading.column) else None
    states_unit = heading.unit != Unit() or heading.unknown_unit
    if not choice.unit or (states_unit and not choice.is_for(heading.text)):
        return heading if own else replace(heading, unit=Unit(), unknown_unit=heading.text)
    chosen = read_unit(choice.unit)
    if not chosen or heading.column.holds not in NUMERIC or not fits(chosen, heading.column):
        return replace(heading, unit=Unit(), unknown_unit=choice.unit)
    kept = replace(own or Unit(), percent=False, time_power=0)
    return replace(heading, unit=chosen.over(kept), unknown_unit="")


def _with_remarks(text: str, column: Column, unit: Unit, layout: Layout) -> Heading:
    checked, unknown = False, ""
    for remark in BRACKETS.findall(text) if column.holds in NUMERIC else ():
        if _key(remark) in (CHECKED, "gecontroleerd"):
            checked = True
        elif column is LENGTH and _key(remark).removeprefix("in") in LENGTH_UNITS:
            unit = Unit(length_power=LENGTH_UNITS[_key(remark).removeprefix("in")])
        elif layout.yearly and yearly_column(remark) is column:
            continue
        elif (stated := read_unit(_PRICE_LEVEL.sub("", remark))) and fits(stated, column):
            unit = stated.over(unit)
        elif _names(layout.title).get(_key(remark)) != column:
            unknown = remark
    return Heading(" ".join(text.split()), column, unit, checked, unknown)


def columns_named(text: str) -> tuple[str, ...]:
    """The numeric columns, of any table, that go by exactly this name."""
    return _numeric_names().get(_key(text), ())


@cache
def _numeric_names() -> dict[str, tuple[str, ...]]:
    """A name that several tables know is that of the segments' column."""
    names: dict[str, tuple[str, ...]] = {}
    for layout in LAYOUTS:
        for key, column in _names(layout.title).items():
            # Van, tot, jaar and lengte are also plain words.
            if column.holds in NUMERIC and not re.search("^(from|to|length)_|^year$", column.name):
                names.setdefault(key, (column.name,))
    return names


def recognise(cells: Sequence[object]) -> tuple[int, Layout]:
    """The kind of table that these cells head best, and how many columns it knows; 0 if none."""
    texts = {cell for cell in cells if isinstance(cell, str) and re.search(r"[^\W\d]", cell)}
    best = (0, False), LAYOUTS[0]
    for layout in LAYOUTS:
        headings = (read_heading(text, layout) for text in texts)
        names = {heading.column.name for heading in headings if heading}
        foreseen = {foreseen_column(text, layout.title) for text in texts}
        names |= {column.name for column in layout.columns if column.name in foreseen}
        complete = bool(layout.required) and names >= set(layout.required)
        if layout.yearly and not complete and not names & {"mechanism", "design"}:
            continue
        # A sheet of notes may well have the headings Name and Source.
        of_rings = not layout.required and bool(names - {"ring_name", "source"})
        if len(names) >= (2 if complete or of_rings else 3):
            score = (len(names), complete)
            best = max(best, (score, layout), key=lambda pair: pair[0])
    return best[0][0], best[1]


def find_header(rows: Iterable[Sequence[object]]) -> tuple[int, int, Layout]:
    """The count of known columns, the position and the layout of the best header among rows."""
    best = (0, 0, LAYOUTS[0])
    for position, cells in enumerate(rows):
        count, layout = recognise(cells)
        if count > best[0]:
            best = (count, position, layout)
        if count >= 6:  # No title or legend names this many.
            break
    return best


def _named(text: str, layout: Layout) -> tuple[Column, Unit] | None:
    names = _names(layout.title)
    if not _UNIT_SIGN.search(text) and (column := names.get(_key(text))):
        return column, Unit()
    words = re.findall(r"[^\s_,]+", re.sub("([%/])", r" \1", text))
    for cut in range(min(len(words) - 1, 4), 0, -1):
        columns = _stems(layout.title).get(_key("".join(words[:cut])), [])
        if columns and (unit := read_unit(" ".join(words[cut:]))):
            for column in columns:
                if column.holds in NUMERIC and unit.length == column.length and fits(unit, column):
                    return column, unit
    # A name with its symbol, as in Vaste kosten c.
    for cut in range(1, len(words)) if not _UNIT_SIGN.search(text) else ():
        column = names.get(_key("".join(words[:cut])))
        if column and column is names.get(_key("".join(words[cut:]))):
            return column, Unit()
    return None


def _key(text: str) -> str:
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", text).casefold()))


def _spellings(title: str) -> list[tuple[str, Column]]:
    layout = next(layout for layout in LAYOUTS if layout.title == title)
    return [
        (name, column)
        for column in layout.columns
        for name in (column.name, *column.aliases.split(", "))
        if name
    ]


@cache
def _names(title: str) -> dict[str, Column]:
    return {_key(name): column for name, column in _spellings(title)}


@cache
def _stems(title: str) -> dict[str, list[Column]]:
    """Names that a unit may follow: cost_per_m starts as cost_per_cm does."""
    stems: dict[str, list[Column]] = {}
    for name, column in _spellings(title):
        for stem in {name, _UNIT_IN_NAME.sub("", name)}:
            stems.setdefault(_key(stem), []).append(column)
    return stems
