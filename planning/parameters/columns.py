"""A column of a file: its headings, what it holds and what is plausible in it."""

import math
from dataclasses import dataclass
from typing import Literal

Holds = Literal[
    "name", "text", "choice", "flag", "whole", "number", "money", "fraction", "probability"
]


@dataclass(frozen=True)
class Column:
    name: str
    holds: Holds
    aliases: str = ""
    """Other headings, apart by commas. Case, accents, spaces and punctuation do not count."""
    length: int = 0
    """The power of cm in its unit."""
    plausible: tuple[float, float] = (0, math.inf)
    """Bounds on its size, unless it is 0. Beyond them a wrong unit is the likelier cause."""
    signed: bool = False
    many: bool = False
    rare_from: float = math.inf
    """Too small to be plausible, and yet real: beside plausible values it only gets a note."""

    def doubts(self, value: float) -> bool:
        return value != 0 and not self.plausible[0] <= abs(value) <= self.plausible[1]


def height(name: str, aliases: str = "", *, signed: bool = False, many: bool = False) -> Column:
    return Column(name, "number", aliases, 1, (4, 5_000), signed, many)


def money(name: str, aliases: str = "", length: int = 0, most: float = 50_000) -> Column:
    # A thousand euros buys no works: such an amount is in millions under a heading in euros.
    return Column(name, "money", aliases, length, (0 if length else 0.001, most))


def rate(name: str, aliases: str = "", *, signed: bool = True) -> Column:
    return Column(name, "fraction", aliases, plausible=(0, 0.2), signed=signed)


def year(name: str, aliases: str = "", *, many: bool = False) -> Column:
    return Column(name, "whole", aliases, plausible=(1800, 3500), many=many)
