"""The columns whose headings say more than a name: an index in one year, and a length."""

import re
from dataclasses import replace
from functools import cache

from planning.parameters.columns import Column

# Nearer to 0, the cell more likely holds a probability.
INDEX = Column(
    "reliability_index",
    "number",
    "beta, β, betrouwbaarheidsindex",
    plausible=(0.05, 40),
    signed=True,
)
LENGTH = Column("length_m", "number", "lengte m, vaklengte, section length", plausible=(5, 200_000))
# In metres, unlike the heights. As powers of ten.
LENGTH_UNITS = {"m": 0, "meter": 0, "metre": 0, "meters": 0, "metres": 0, "km": 3}

_IN_YEAR = re.compile(
    r"(?:(?:beta|bèta|β|reliability[ _]index|betrouwbaarheidsindex)[ _]?(?:in )?)?"
    r"([12]\d{3})(?:\.0)?",
    re.IGNORECASE,
)
# Without its unit, a length may as well be in km.
_LENGTH = re.compile(
    rf"(?:length|lengte|vaklengte)[ _]*[\[( _] ?(?:in )?({'|'.join(LENGTH_UNITS)})[\])]?",
    re.IGNORECASE,
)
_PREFIX = "beta_"


@cache
def index_in(year: int) -> Column:
    return replace(INDEX, name=f"{_PREFIX}{year}", aliases="")


def yearly_column(heading: str) -> Column | None:
    """For a heading such as beta 2050, or the year alone."""
    named = _IN_YEAR.fullmatch(heading.strip())
    return index_in(int(named[1])) if named and int(named[1]) >= 1800 else None


def year_of(column: str) -> int | None:
    return int(column.removeprefix(_PREFIX)) if column.startswith(_PREFIX) else None


def length_power(heading: str) -> int | None:
    """From the unit of a heading such as Lengte (km) to metres."""
    named = _LENGTH.fullmatch(heading.strip())
    return LENGTH_UNITS.get(named[1].lower()) if named else None
