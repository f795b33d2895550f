"""Which table a row of headings starts, and which column and unit each heading names."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache

from planning.files.columns.definitions import LAYOUTS, Layout
from planning.files.columns.units import Unit, read_unit
from planning.parameters.columns import Column

SEARCHED_ROWS = 60
CHECKED = "checked"
NUMERIC = ("whole", "number", "money", "fraction", "probability")
_LONGEST = 120
_BRACKETS = re.compile(r"[\[({]([^\])}]*)[\])}]")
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
    """None for a heading that names no column of this kind of table."""
    if len(text) > _LONGEST or not (named := _named(_BRACKETS.sub(" ", text), layout)):
        return None
    column, unit = named
    checked, unknown = False, ""
    for remark in _BRACKETS.findall(text) if column.holds in NUMERIC else ():
        if _key(remark) in (CHECKED, "gecontroleerd"):
            checked = True
        elif (stated := read_unit(_PRICE_LEVEL.sub("", remark))) and fits(stated, column):
            unit = stated.over(unit)
        elif _names(layout.title).get(_key(remark)) != column:
            unknown = remark
    return Heading(" ".join(text.split()), column, unit, checked, unknown)


def recognise(cells: Sequence[object]) -> tuple[int, Layout]:
    """The kind of table that these cells head best, and how many columns it knows; 0 if none."""
    texts = {cell for cell in cells if isinstance(cell, str) and re.search(r"[^\W\d]", cell)}
    best = (0, False), LAYOUTS[0]
    for layout in LAYOUTS:
        headings = (read_heading(text, layout) for text in texts)
        names = {heading.column.name for heading in headings if heading}
        complete = bool(layout.required) and names >= set(layout.required)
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
